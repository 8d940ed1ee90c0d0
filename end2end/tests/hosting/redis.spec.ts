// Redis as managed services offer it: over TLS, and with a restricted user.

import { spawnSync } from "node:child_process";
import { expect } from "@playwright/test";
import { PASSWORD } from "../../support/accounts";
import { Caller } from "../../support/caller";
import { issueCertificate } from "../../support/certificate";
import { run } from "../../support/process";
import { BINARY, freePort, Picket, type Settings } from "../../support/server";
import { Redis } from "../../support/services";
import { test } from "../../support/resources";

const MODE = { AUTH_MODE: "access-key", BOOTSTRAP_PASSWORD: PASSWORD };
const COMMANDS = ["get", "set", "mget", "del", "scan", "eval", "exists", "decrby"];

const check = (env: Settings) =>
  /^Redis: .*/m.exec(spawnSync(BINARY, ["check"], { env, encoding: "utf8" }).stdout)?.[0];

async function expectSignIn(picket: Picket): Promise<void> {
  const caller = await new Caller(picket.url).signIn("", PASSWORD);
  expect(await caller.status("GET trash")).toBe(200);
}

test("rediss:// works, with a certificate that is trusted", async ({ resources }) => {
  const [folder, port] = [await resources.folder(), String(await freePort())];
  const { authority, certificate, key } = issueCertificate(folder, "localhost");
  const tls = [
    "--tls-port",
    port,
    "--tls-cert-file",
    certificate,
    "--tls-key-file",
    key,
    "--tls-auth-clients",
    "no",
  ];
  await resources.keep(
    run(
      "redis-server",
      ["--bind", "127.0.0.1", "--port", "0", "--save", "", ...tls],
      {},
      /Ready to accept/,
      folder,
    ),
  );
  const settings = { ...MODE, DATA_DIR: await resources.folder(), REDIS_URL: `rediss://localhost:${port}` };
  expect(check(settings)).toMatch(/FAILED.*certificate/);
  await expectSignIn(await resources.keep(Picket.start({ ...settings, SSL_CERT_FILE: authority })));
});

test("check finds each command that an ACL forbids, and those that it names are enough", async ({
  resources,
}) => {
  const redis = await resources.keep(Redis.start());
  const settings = {
    ...MODE,
    DATA_DIR: await resources.folder(),
    REDIS_URL: redis.url.replace("//", "//picket:secret@"),
  };
  const allow = (keys: string, commands: string[]) =>
    redis.command(
      "ACL",
      "SETUSER",
      "picket",
      "reset",
      "on",
      ">secret",
      keys,
      ...commands.map((name) => `+${name}`),
    );
  for (const missing of COMMANDS) {
    allow(
      "~auth:*",
      COMMANDS.filter((name) => name !== missing),
    );
    expect(check(settings), missing).toContain(`needs ~auth:* +${COMMANDS.join(" +")}`);
  }
  allow("~other:*", COMMANDS);
  expect(check(settings)).toContain("FAILED");
  allow("~auth:*", COMMANDS);
  expect(check(settings)).toBe("Redis: ok");
  await expectSignIn(await resources.keep(Picket.start(settings)));
});
