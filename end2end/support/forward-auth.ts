// What signs people in at a proxy, and real nginx and Caddy that ask it, configured with the blocks that we ship.

import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { Nginx, packaged } from "./nginx";
import { run } from "./process";
import { freePort } from "./server";

/** It believes the name that is typed. Its port is another origin than the proxy's, but shares its cookies. */
export class Portal {
  /** Headers by name, besides `Remote-User`. */
  readonly people = new Map<string, Record<string, string>>();
  readonly signedIn = new Set<string>();
  /** How often it has shown its login page. */
  visits = 0;
  private readonly server = createServer((request, response) => this.answer(request, response));

  static async start(): Promise<Portal> {
    const portal = new Portal();
    await once(portal.server.listen(0, "127.0.0.1"), "listening");
    return portal;
  }

  get host(): string {
    return `127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  stop(): void {
    this.server.close().closeAllConnections();
  }

  private answer({ url = "", headers }: IncomingMessage, response: ServerResponse): void {
    const { pathname, searchParams } = new URL(url, "http://portal");
    const name = /\bportal=(\w+)/.exec(headers.cookie ?? "")?.[1] ?? "";
    const typed = searchParams.get("person");
    if (pathname === "/verify" && this.signedIn.has(name)) {
      response.writeHead(200, { "Remote-User": name, ...this.people.get(name) }).end();
    } else if (pathname === "/verify") {
      // nginx wants a 401, and makes the redirect itself.
      const back = `http://${String(headers["x-forwarded-host"])}${String(headers["x-forwarded-uri"])}`;
      const Location = `http://${this.host}/?rd=${encodeURIComponent(back)}`;
      response.writeHead(headers["x-original-url"] ? 401 : 302, { Location }).end();
    } else if (typed) {
      this.signedIn.add(typed);
      response
        .writeHead(302, { "Set-Cookie": `portal=${typed}`, Location: searchParams.get("rd") ?? "" })
        .end();
    } else {
      if (pathname === "/logout") this.signedIn.delete(name);
      if (headers["sec-fetch-mode"] === "navigate") this.visits++;
      const back = `<input type="hidden" name="rd" value="${encodeURI(searchParams.get("rd") ?? "")}">`;
      const form = `<form>${back}<label>Person <input name="person"></label><button>Allow</button></form>`;
      response.writeHead(200, { "Content-Type": "text/html" }).end(`<h1>Portal</h1>${form}`);
    }
  }
}

export interface Front {
  url: string;
  stop(): Promise<void>;
}

const block = (name: string, portal: Portal, port: string) =>
  packaged(`${name}-forward-auth.conf`)
    .replaceAll("127.0.0.1:8321", `127.0.0.1:${port}`)
    .replace("127.0.0.1:9091", portal.host)
    .replace("https://auth.example.org", `http://${portal.host}`);

/** Each starts in front of the Picket on `port`. */
export const FRONTS: Record<string, (folder: string, portal: Portal, port: string) => Promise<Front>> = {
  async nginx(folder, portal, port) {
    const nginx = await Nginx.reserve(folder);
    await nginx.startPlain(block("nginx", portal, port));
    return { url: `http://127.0.0.1:${nginx.port}`, stop: () => nginx.stop() };
  },

  async Caddy(folder, portal, port) {
    const url = `http://127.0.0.1:${await freePort()}`;
    const file = path.join(folder, "Caddyfile");
    writeFileSync(
      file,
      `{\nadmin off\nauto_https off\n}\n${url} {\nbind 127.0.0.1\n${block("caddy", portal, port)}\n}`,
    );
    const caddy = await run(
      "caddy",
      ["run", "--config", file],
      { HOME: folder },
      /serving initial configuration/,
    );
    return { url, stop: () => caddy.stop() };
  },
};
