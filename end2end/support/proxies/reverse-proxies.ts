// The reverse proxies nginx, Caddy and Traefik, each serving a block from `packaging/forward-auth/` over plain HTTP
// on loopback.

import { writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "@playwright/test";
import { Nginx } from "./nginx";
import { run } from "../process";

export type ProxyName = "nginx" | "caddy" | "traefik";

interface ReverseProxy {
  extension: string;
  /** `flags` are those that the block's comments ask for. */
  start(folder: string, port: number, block: string, flags: string[]): Promise<{ stop(): Promise<void> }>;
}

export const REVERSE_PROXIES: Record<ProxyName, ReverseProxy> = {
  nginx: {
    extension: "conf",
    async start(folder, port, block) {
      const nginx = await Nginx.reserve(folder, port);
      // Other sites on the same nginx may need this, and the block must hold all the same.
      await nginx.startPlain(block, "underscores_in_headers on; ignore_invalid_headers off;");
      return nginx;
    },
  },

  caddy: {
    extension: "conf",
    start(folder, port, block) {
      const file = path.join(folder, "Caddyfile");
      const site = `http://127.0.0.1:${port} {\nbind 127.0.0.1\n${block}\n}`;
      writeFileSync(file, `{\nadmin off\nauto_https off\n}\n${site}`);
      return run("caddy", ["run", "--config", file], { HOME: folder }, /serving initial configuration/);
    },
  },

  traefik: {
    extension: "yml",
    async start(folder, port, block, flags) {
      const file = path.join(folder, "picket.yml");
      writeFileSync(file, block);
      const args = [
        "--global.checkNewVersion=false",
        "--global.sendAnonymousUsage=false",
        "--log.level=INFO",
        `--entryPoints.websecure.address=127.0.0.1:${port}`,
        `--providers.file.filename=${file}`,
        ...flags,
      ];
      const traefik = await run("traefik", args, { HOME: folder }, /Starting provider \*file/, folder);
      // It listens before it has read its routes, and answers 404 until then.
      const status = async () =>
        (await fetch(`http://127.0.0.1:${port}/api/`, { redirect: "manual" })).status;
      try {
        await expect.poll(status, { intervals: [50] }).not.toBe(404);
      } catch (cause) {
        await traefik.stop();
        throw new Error(`Traefik did not take the block:\n${traefik.output()}`, { cause });
      }
      return traefik;
    },
  },
};
