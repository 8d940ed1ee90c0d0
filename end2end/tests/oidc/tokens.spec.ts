// The provider's access tokens as bearer tokens, and `picket login` getting one.

import { execFile } from "node:child_process";
import { createPublicKey } from "node:crypto";
import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { SignJWT, UnsecuredJWT, type JWK, type JWTPayload } from "jose";
import { button, heading } from "../../support/app";
import { expect } from "../../support/fixtures";
import { picture } from "../../support/pictures";
import { run } from "../../support/process";
import { AUDIENCE, CLIENT, newKey, type Provider } from "../../support/oidc/provider";
import { BINARY, type Picket } from "../../support/server";
import { allow, restart, signInAs, test, type Me } from "../../support/oidc/sso";

const now = () => Math.floor(Date.now() / 1000);

const good = (provider: Provider): JWTPayload => ({
  iss: provider.issuer,
  aud: AUDIENCE,
  sub: "u1",
  exp: now() + 600,
  groups: ["family"],
});

function withItsOwnKey(claims: JWTPayload): Promise<string> {
  const key = newKey();
  const jwk = createPublicKey(key).export({ format: "jwk" }) as JWK;
  return new SignJWT(claims).setProtectedHeader({ alg: "RS256", jwk }).sign(key);
}

const call = (picket: Picket, token: string, route = "auth/whoami", method = "GET") =>
  fetch(`${picket.url}/api/v1/${route}`, { method, headers: { Authorization: `Bearer ${token}` } });

test("picket login uses the device flow, and upload renews the token by itself", async ({
  page,
  provider,
  picket,
  api,
}, { outputDir }) => {
  provider.people.set("u1", { preferred_username: "uploader", groups: ["editors"] });
  mkdirSync(outputDir, { recursive: true });
  const env = { HOME: outputDir };
  const login = await run(BINARY, ["login", picket.url], env, /Open (\S+)\n/);
  await page.goto(login.match[1] ?? "");
  await button(page, "Confirm the code").click();
  await allow(page, "u1");
  await expect(heading(page, "Device signed in")).toBeVisible();
  await expect.poll(() => login.output()).toContain("as uploader");

  const file = path.join(outputDir, ".config/picket/login.json");
  expect(statSync(file).mode & 0o777).toBe(0o600);
  const saved = JSON.parse(readFileSync(file, "utf8")) as { renewal: object };
  writeFileSync(
    file,
    JSON.stringify({ ...saved, token: "has.run.out", renewal: { ...saved.renewal, dueAt: 0 } }),
  );
  writeFileSync(path.join(outputDir, "a.png"), picture("a.png").buffer);
  await promisify(execFile)(BINARY, ["upload", path.join(outputDir, "a.png")], { env });
  expect(await api.total()).toBe(1);
});

test("--with-token takes a personal token, though the provider has the device flow", async ({
  page,
  provider,
  picket,
}, { outputDir }) => {
  provider.people.set("u1", { preferred_username: "uploader", groups: ["editors"] });
  await signInAs(page, "u1");
  const data = { name: "script", permissions: ["read", "upload"] };
  const made = (await (await page.request.post("/api/v1/account/tokens", { data })).json()) as {
    token: string;
  };
  mkdirSync(outputDir, { recursive: true });
  const login = promisify(execFile)(BINARY, ["login", picket.url, "--with-token"], {
    env: { HOME: outputDir },
  });
  login.child.stdin?.end(`${made.token}\n`);
  expect((await login).stdout).toContain("as uploader");
});

test("an access token is checked for key, algorithm, issuer, audience and time", async ({
  provider,
  picket,
}) => {
  const signed = (change: JWTPayload) => provider.sign({ ...good(provider), ...change });
  for (const fine of [{}, { aud: ["other", AUDIENCE] }, { nbf: now() + 30 }])
    expect((await call(picket, await signed(fine))).status).toBe(200);

  const faults = [
    ...[{ iss: `${provider.issuer}/` }, { aud: "other" }, { exp: now() - 1 }, { nbf: now() + 500 }].map(
      signed,
    ),
    ...["iss", "aud", "sub", "exp"].map((claim) => signed({ [claim]: undefined })),
    provider.sign(good(provider), newKey()),
    withItsOwnKey(good(provider)),
    provider.sign(good(provider), Buffer.from(CLIENT.secret), "HS256"),
    Promise.resolve(new UnsecuredJWT(good(provider)).encode()),
  ];
  for (const [index, token] of (await Promise.all(faults)).entries())
    expect(await (await call(picket, token)).json(), `fault ${index}`).toMatchObject({
      error_code: "INVALID_TOKEN",
    });

  await restart(picket, provider, { OIDC_AUDIENCE: undefined });
  expect((await call(picket, await signed({}))).status).toBe(401);
});

test("an ID token is no access token, even where the audience is the client", async ({
  page,
  provider,
  picket,
}) => {
  await restart(picket, provider, { OIDC_AUDIENCE: CLIENT.id });
  await signInAs(page, "u1");
  expect((await call(picket, provider.issued[0] ?? "")).status).toBe(401);
  expect(
    (await call(picket, await provider.sign({ ...good(provider), aud: CLIENT.id, scope: "profile" }))).status,
  ).toBe(200);
});

test("a token has the roles of its own groups, cannot manage the account, and can be signed out", async ({
  page,
  provider,
  picket,
}) => {
  provider.people.set("u1", { groups: ["photo-admins"] });
  await signInAs(page, "u1");
  const token = await provider.sign(good(provider));
  expect(((await (await call(picket, token)).json()) as Me).permissions).toEqual(["read"]);
  for (const route of ["admin/users", "account/tokens", "trash"])
    expect((await call(picket, token, route)).status).toBe(403);
  expect((await call(picket, token, "images")).status).toBe(200);
  await call(picket, token, "auth/logout", "POST");
  expect((await call(picket, token, "images")).status).toBe(401);
});

test("an outage is a 503, and a new key is picked up", async ({ provider, picket }) => {
  await provider.stop();
  expect((await call(picket, await provider.sign(good(provider)))).status).toBe(503);
  await provider.start();
  expect((await call(picket, await provider.sign(good(provider)))).status).toBe(200);
  await provider.rotateKey();
  expect((await call(picket, await provider.sign(good(provider)))).status).toBe(200);
});
