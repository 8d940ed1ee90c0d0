// What real providers do beside the standard, imitated.

import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import type { Page } from "@playwright/test";
import type { JWTPayload } from "jose";
import { button } from "../../support/app";
import { Caller } from "../../support/caller";
import { issueCertificate } from "../../support/certificate";
import { expect } from "../../support/fixtures";
import { picture } from "../../support/pictures";
import { run } from "../../support/process";
import { AUDIENCE, type Provider } from "../../support/oidc/provider";
import { BINARY, type Picket, type Settings } from "../../support/server";
import { allow, restart, signInAs, test, whoami } from "../../support/oidc/sso";

const now = () => Math.floor(Date.now() / 1000);
const command = (args: string[], env: Settings) => promisify(execFile)(BINARY, args, { env });

async function bearer(picket: Picket, provider: Provider, claims: JWTPayload): Promise<Caller> {
  const usual = { iss: provider.issuer, aud: AUDIENCE, sub: "u1", exp: now() + 600 };
  return new Caller(picket.url, { bearer: await provider.sign({ ...usual, ...claims }) });
}

/** Gives what `picket login` printed. */
async function logIn(page: Page, picket: Picket, HOME: string): Promise<() => string> {
  mkdirSync(HOME, { recursive: true });
  const login = await run(BINARY, ["login", picket.url], { HOME }, /Open (\S+)\n/);
  await page.goto(login.match[1] ?? "");
  await button(page, "Confirm the code").click();
  await allow(page, "u1");
  await expect.poll(() => login.output()).toContain("Signed in");
  return () => login.output();
}

test("an unknown auth_time and a clock that is behind leave a sign-in recent", async ({
  page,
  provider,
  picket,
}) => {
  provider.people.set("u1", { groups: ["photo-admins"] });
  const behind = (seconds: number, lifetime: number) => ({
    iat: now() - seconds,
    auth_time: now() - seconds,
    exp: now() - seconds + lifetime,
  });
  for (const times of [{ auth_time: 0 }, behind(660, 3600), behind(90, 60)]) {
    provider.forgeIdToken = (claims) => provider.sign({ ...claims, ...times });
    expect(await signInAs(page, "u1")).toBe("signed in");
    await expect(
      await page.request.put("/api/v1/admin/roles/guests", { data: { permissions: ["read"] } }),
    ).toBeOK();
  }
  await expect.poll(() => picket.output).toMatch(/clock is 6\d\d seconds behind/);
  provider.forgeIdToken = (claims) => provider.sign({ ...claims, ...behind(660, 60) });
  expect(await signInAs(page, "u1")).toBe("failed");
  await expect.poll(() => picket.output).toContain("check both clocks");
});

test("groups are read from a list, a string or an object, and any other shape is logged", async ({
  provider,
  picket,
}) => {
  const rolesOf = async (groups: unknown) =>
    (await (await bearer(picket, provider, { groups })).ok<{ user: { roles: string[] } }>("GET auth/whoami"))
      .user.roles;
  for (const groups of ["family", "other, family", { family: { "123": "org.test" }, editors: false }])
    expect(await rolesOf(groups)).toEqual(["viewer"]);
  expect(await rolesOf([{ name: "family" }])).toEqual([]);
  await expect.poll(() => picket.output).toMatch(/OIDC_GROUPS_CLAIM must be a list.*name/);
});

test("a refused access token names the setting that cures it", async ({ provider, picket }) => {
  const untyped = { aud: "picket-cli" };
  const reply = async (claims: JWTPayload) =>
    (await (await bearer(picket, provider, claims)).send("GET auth/whoami")).bytes.toString();
  expect(await reply({ iss: `${provider.issuer}/cli` })).toContain("OIDC_DEVICE_CLIENT_ID");
  expect(await reply(untyped)).toContain("OIDC_AUDIENCE");
  await restart(picket, provider, { OIDC_AUDIENCE: "picket-cli" });
  expect(await reply(untyped)).toContain("OIDC_ACCEPT_UNTYPED_TOKENS");
  await expect.poll(() => picket.output).toContain("OIDC_ACCEPT_UNTYPED_TOKENS");

  await restart(picket, provider, { OIDC_AUDIENCE: "picket-cli", OIDC_ACCEPT_UNTYPED_TOKENS: "true" });
  expect(await reply(untyped)).toContain('"subject":"u1"');
  for (const other of [{ nonce: "of an ID token" }, { events: {} }])
    expect(await reply({ ...untyped, ...other })).toContain("INVALID_TOKEN");
});

test("picket login asks for OIDC_SCOPES, and says when the token has no groups", async ({
  page,
  provider,
  picket,
}, { outputDir }) => {
  await restart(picket, provider, { OIDC_SCOPES: "profile" });
  const asked: unknown[] = [];
  provider.alterReply = (context) =>
    context.path === "/device/auth" && asked.push(context.oidc.params?.scope);
  const output = await logIn(page, picket, outputDir);
  await expect.poll(output).toMatch(/may not upload.*no groups.*OIDC_GROUPS_CLAIM/);
  expect(asked).toEqual(["openid profile offline_access"]);
});

test("a 502 at renewal does not end an upload", async ({ page, provider, picket, api }, { outputDir }) => {
  provider.people.set("u1", { groups: ["editors"] });
  await logIn(page, picket, outputDir);
  const file = path.join(outputDir, ".config/picket/login.json");
  writeFileSync(file, readFileSync(file, "utf8").replace(/"dueAt": \d+/, '"dueAt": 0'));
  writeFileSync(path.join(outputDir, "a.png"), picture("a.png").buffer);
  const outages = ["/.well-known/openid-configuration", "/token"];
  provider.outage = (url) => url === outages[0] && Boolean(outages.shift());
  await command(["upload", path.join(outputDir, "a.png")], { HOME: outputDir });
  expect([outages, await api.total()]).toEqual([[], 1]);
});

test.describe("with a self-signed certificate", () => {
  test.use({
    ignoreHTTPSErrors: true,
    // eslint-disable-next-line no-empty-pattern -- Playwright reads the fixtures that it needs from here
    providerOptions: async ({}, use, { outputDir }) => {
      mkdirSync(path.join(outputDir, "other"), { recursive: true });
      await use({ certificate: issueCertificate(outputDir, "localhost", true) });
    },
  });

  test("that very one is trusted, for its own name", async ({ page, provider, picket, providerOptions }, {
    outputDir,
  }) => {
    const check = (settings: Settings) =>
      command(["check"], { ...provider.settings, DATA_DIR: picket.dataDir, ...settings });
    const OIDC_CA_FILE = providerOptions.certificate?.certificate;
    const refused = { stdout: expect.stringMatching(/FAILED.*OIDC_CA_FILE.*certificate/) };
    const namesake = issueCertificate(path.join(outputDir, "other"), "localhost", true).certificate;
    await expect(check({ OIDC_CA_FILE: namesake })).rejects.toMatchObject(refused);
    await expect(
      check({ OIDC_CA_FILE, OIDC_ISSUER: provider.issuer.replace("localhost", "127.0.0.1") }),
    ).rejects.toMatchObject(refused);
    await restart(picket, provider, { OIDC_CA_FILE });
    expect(await signInAs(page, "u1")).toBe("signed in");
  });
});

test("a new key under the old id is fetched", async ({ provider, picket }) => {
  expect(await (await bearer(picket, provider, {})).status("GET auth/whoami")).toBe(200);
  await provider.rotateKey(true);
  expect(await (await bearer(picket, provider, {})).status("GET auth/whoami")).toBe(200);
});

test.describe("with everything in UserInfo", () => {
  test.use({ providerOptions: { userInfoOnly: true } });

  test("a field of the wrong shape is passed over, but another subject is not", async ({
    page,
    provider,
  }) => {
    provider.people.set("u1", { groups: ["family"] });
    const adding = (more: object) =>
      (provider.alterReply = (context) =>
        context.path === "/me" && Object.assign(context.body as object, more));
    adding({ address: "1 Main St", updated_at: "yesterday" });
    expect(await signInAs(page, "u1")).toBe("signed in");
    expect((await whoami(page)).user.roles).toEqual(["viewer"]);
    adding({ address: "1 Main St", sub: "u2" });
    expect(await signInAs(page, "u1")).toBe("failed");
  });
});

test("an answer with no iss is refused where the provider promises one", async ({
  page,
  provider,
  picket,
}) => {
  let promises = true;
  provider.alterReply = (context) => {
    const location = context.response.get("Location");
    if (location?.includes("/auth/callback")) context.set("Location", location.replace(/&iss=[^&]*/, ""));
    if (context.path.endsWith("openid-configuration"))
      Object.assign(context.body as object, { authorization_response_iss_parameter_supported: promises });
  };
  expect(await signInAs(page, "u1")).toBe("failed");
  promises = false;
  await restart(picket, provider, {});
  expect(await signInAs(page, "u1")).toBe("signed in");
});

test("two tabs that begin at the same moment both finish", async ({ page, context, picket }) => {
  // Neither has seen the other's cookie.
  const begin = () => fetch(`${picket.url}/api/v1/auth/login?returnUrl=/health`, { redirect: "manual" });
  const replies = [await begin(), await begin()];
  for (const reply of replies) {
    const [, name = "", value = ""] = /^([^=]+)=([^;]*)/.exec(reply.headers.getSetCookie()[0] ?? "") ?? [];
    await context.addCookies([{ name, value, url: picket.url }]);
  }
  for (const [index, reply] of replies.entries()) {
    await page.goto(reply.headers.get("Location") ?? "");
    if (index === 0) await allow(page, "u1");
    await expect(page).toHaveURL("/health");
  }
});

test("check finds a wrong client secret", async ({ provider, picket }) => {
  const check = (settings: Settings) =>
    command(["check"], { ...provider.settings, DATA_DIR: picket.dataDir, ...settings });
  expect((await check({})).stdout).toContain("OIDC provider: ok");
  await expect(check({ OIDC_CLIENT_SECRET: "not the secret" })).rejects.toMatchObject({
    stdout: expect.stringMatching(/FAILED.*OIDC_CLIENT_SECRET/),
  });
});
