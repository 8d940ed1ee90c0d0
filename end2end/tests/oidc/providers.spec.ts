// Providers differ, and some are broken or hostile.

import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { UnsecuredJWT, type JWTPayload } from "jose";
import { issueCertificate } from "../../support/certificate";
import { expect } from "../../support/fixtures";
import { CLIENT, newKey } from "../../support/oidc/provider";
import { BINARY } from "../../support/server";
import { restart, signInAs, test } from "../../support/oidc/sso";

for (const issuerPath of ["", "/"]) {
  test.describe(`with an issuer that ends in "${issuerPath}"`, () => {
    test.use({ providerOptions: { issuerPath } });

    test("the exact string works, and a mismatch shows both", async ({ page, provider, picket }) => {
      expect(await signInAs(page, "u1")).toBe("signed in");
      const other = issuerPath ? provider.issuer.slice(0, -1) : `${provider.issuer}/`;
      await restart(picket, provider, { OIDC_ISSUER: other });
      await page.goto("/api/v1/auth/login");
      await expect(page).toHaveURL(/error=unavailable/);
      await expect.poll(() => picket.output).toContain(`\`${provider.issuer}\` (expected \`${other}\`)`);
    });
  });
}

for (const clientAuth of ["client_secret_post", "none"] as const) {
  test.describe(`with the client authentication ${clientAuth}`, () => {
    test.use({ providerOptions: { clientAuth }, settings: { OIDC_CLIENT_AUTH: "client_secret_post" } });

    test("signing in works, with nothing in the Authorization header", async ({ page, provider }) => {
      expect(await signInAs(page, "u1")).toBe("signed in");
      expect(provider.tokenRequestHeaders).toEqual([""]);
    });
  });
}

test("a wrong client secret fails, and the log says why", async ({ page, provider, picket }) => {
  await restart(picket, provider, { OIDC_CLIENT_SECRET: "not the secret" });
  expect(await signInAs(page, "u1")).toBe("failed");
  await expect.poll(() => picket.output).toContain("invalid_client");
});

test("the log has the words that the manual's table goes by", async ({ page, provider, picket }) => {
  provider.forgeIdToken = (claims) => provider.sign({ ...claims, email: ["a list"] });
  expect(await signInAs(page, "u1")).toBe("failed");
  await expect.poll(() => picket.output).toContain("Failed to parse server response");

  await page.request.get("/api/v1/auth/callback?code=any&state=unknown");
  await expect.poll(() => picket.output).toContain("no sign-in of this browser has that state");

  const begun = await page.request.get("/api/v1/auth/login", { maxRedirects: 0 });
  const state = new URL(begun.headers().location ?? "").searchParams.get("state") ?? "";
  const params = { error: "invalid_scope", state, iss: provider.issuer };
  await page.request.get("/api/v1/auth/callback", { params });
  await expect.poll(() => picket.output).toContain("invalid_scope");
});

test.describe("with a private certificate authority", () => {
  test.use({
    ignoreHTTPSErrors: true,
    // eslint-disable-next-line no-empty-pattern -- Playwright reads the fixtures that it needs from here
    providerOptions: async ({}, use, { outputDir }) => {
      mkdirSync(outputDir, { recursive: true });
      await use({ certificate: issueCertificate(outputDir, "localhost") });
    },
  });

  test("it is trusted only once it is configured", async ({ page, provider, picket, providerOptions }) => {
    await page.goto("/api/v1/auth/login");
    await expect(page).toHaveURL(/error=unavailable/);
    await expect.poll(() => picket.output).toContain("UnknownIssuer");
    await restart(picket, provider, { OIDC_CA_FILE: providerOptions.certificate?.authority });
    expect(await signInAs(page, "u1")).toBe("signed in");
  });
});

test("a new signing key needs no restart", async ({ page, provider }) => {
  expect(await signInAs(page, "u1")).toBe("signed in");
  await provider.rotateKey();
  expect(await signInAs(page, "u1")).toBe("signed in");
});

test("a clock that is 30 seconds ahead does no harm, nor does a configured extra audience", async ({
  page,
  provider,
  picket,
}) => {
  const ahead = (seconds = 0) => seconds + 30;
  provider.forgeIdToken = (claims) =>
    provider.sign({ ...claims, iat: ahead(claims.iat), nbf: ahead(claims.iat), exp: ahead(claims.exp) });
  expect(await signInAs(page, "u1")).toBe("signed in");

  provider.forgeIdToken = (claims) =>
    provider.sign({ ...claims, aud: [CLIENT.id, "project"], azp: CLIENT.id });
  expect(await signInAs(page, "u1")).toBe("failed");
  await expect.poll(() => picket.output).toContain("not a trusted audience");
  await restart(picket, provider, { OIDC_EXTRA_AUDIENCES: "project" });
  expect(await signInAs(page, "u1")).toBe("signed in");
});

test("an ID token that is wrong in any way signs nobody in", async ({ page, provider }) => {
  const changed = (change: JWTPayload) => (claims: JWTPayload) => provider.sign({ ...claims, ...change });
  const forgeries = {
    nonce: changed({ nonce: "from another sign-in" }),
    audience: changed({ aud: "another-client" }),
    party: changed({ azp: "another-client" }),
    issuer: changed({ iss: "http://localhost:1" }),
    expiry: changed({ exp: 1 }),
    key: (claims: JWTPayload) => provider.sign(claims, newKey()),
    symmetric: (claims: JWTPayload) => provider.sign(claims, Buffer.from(CLIENT.secret), "HS256"),
    unsigned: (claims: JWTPayload) => Promise.resolve(new UnsecuredJWT(claims).encode()),
  };
  for (const [fault, forge] of Object.entries(forgeries)) {
    provider.forgeIdToken = forge;
    expect(await signInAs(page, "u1"), fault).toBe("failed");
    expect((await page.request.get("/api/v1/auth/whoami")).status(), fault).toBe(401);
  }
});

test("check tries the provider", async ({ provider, picket }) => {
  await provider.stop();
  const check = spawnSync(BINARY, ["check"], {
    env: { ...provider.settings, DATA_DIR: picket.dataDir },
    encoding: "utf8",
  });
  expect(check.status).toBe(1);
  expect(check.stdout).toContain("OIDC provider: FAILED");
  expect(check.stdout).not.toContain(CLIENT.secret);
});
