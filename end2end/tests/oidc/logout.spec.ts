// Following the provider: when it signs someone out, or takes their groups away.

import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import type { Browser, Page } from "@playwright/test";
import type { JWTPayload } from "jose";
import { card, openForm } from "../../support/accounts";
import { button, expectAccessible } from "../../support/app";
import { expect } from "../../support/fixtures";
import { CLIENT, newKey, type Provider } from "../../support/oidc/provider";
import type { Picket } from "../../support/server";
import { restart, signInAs, test, whoami } from "../../support/oidc/sso";

const status = async (page: Page) => (await page.request.get("/api/v1/auth/whoami")).status();

async function elsewhere(browser: Browser, person: string): Promise<Page> {
  const page = await (await browser.newContext()).newPage();
  await signInAs(page, person);
  return page;
}

const notice = (provider: Provider): JWTPayload => ({
  iss: provider.issuer,
  aud: CLIENT.id,
  sub: "u1",
  iat: Math.floor(Date.now() / 1000),
  jti: randomUUID(),
  events: { "http://schemas.openid.net/event/backchannel-logout": {} },
});

const tell = async (picket: Picket, logout_token: string) =>
  (
    await fetch(`${picket.url}/api/v1/auth/backchannel-logout`, {
      method: "POST",
      body: new URLSearchParams({ logout_token }),
    })
  ).status;

for (const [backChannel, otherDevice] of [
  ["session", 200],
  ["person", 401],
] as const) {
  test.describe(`with a back channel that names the ${backChannel}`, () => {
    test.use({ providerOptions: { backChannel } });

    test("signing out at the provider ends the session here", async ({ page, browser, provider }) => {
      const pages = [page, await elsewhere(browser, "u1"), await elsewhere(browser, "u2")];
      await signInAs(page, "u1");
      await page.goto(`${provider.issuer}/session/end`);
      await button(page, "Sign out at the provider").click();
      await expect.poll(() => Promise.all(pages.map(status))).toEqual([401, otherDevice, 200]);
      for (const other of pages.slice(1)) await other.context().close();
    });
  });
}

test("a logout token that is wrong in any way, or used, ends nothing", async ({ page, provider, picket }) => {
  provider.forgeIdToken = (claims) => provider.sign({ ...claims, sid: "one session" });
  await signInAs(page, "u1");
  const changes: JWTPayload[] = [
    ...[
      { iss: "http://localhost:1" },
      { aud: "another" },
      { nonce: "n" },
      { events: {} },
      { exp: 1 },
      { iat: 1 },
    ],
    ...["iss", "aud", "sub", "iat", "events"].map((claim) => ({ [claim]: undefined })),
  ];
  const forgeries = await Promise.all([
    ...changes.map((change) => provider.sign({ ...notice(provider), ...change })),
    provider.sign(notice(provider), newKey()),
    provider.sign(notice(provider), Buffer.from(CLIENT.secret), "HS256"),
  ]);
  for (const [index, token] of [...forgeries, provider.issued[0] ?? "", ""].entries())
    expect(await tell(picket, token), `forgery ${index}`).toBe(400);
  expect(await tell(picket, await provider.sign({ ...notice(provider), sid: "another session" }))).toBe(200);
  expect(await status(page)).toBe(200);

  const bySession = await provider.sign({ ...notice(provider), sub: undefined, sid: "one session" });
  expect([await tell(picket, bySession), await status(page)]).toEqual([200, 401]);
  await signInAs(page, "u1");
  expect([await tell(picket, bySession), await status(page)]).toEqual([400, 200]);
});

test("a logout token that met an outage can be sent again", async ({ page, provider, picket }) => {
  const run = (sql: string) =>
    execFileSync("sqlite3", ["-cmd", ".timeout 10000", `${picket.dataDir}/picket.db`, sql]);
  await signInAs(page, "u1");
  const token = await provider.sign(notice(provider));
  run("CREATE TRIGGER outage BEFORE DELETE ON auth_sessions BEGIN SELECT RAISE(ABORT, 'away'); END");
  expect(await tell(picket, token)).toBeGreaterThanOrEqual(500);
  expect(await status(page)).toBe(200);
  run("DROP TRIGGER outage");
  expect([await tell(picket, token), await status(page)]).toEqual([200, 401]);
});

test("with OIDC_REQUIRE_ROLE, groups that give no role make no account, and end one", async ({
  page,
  provider,
  picket,
}) => {
  await restart(picket, provider, { OIDC_REQUIRE_ROLE: "true" });
  provider.people.set("u1", { groups: ["family"] }).set("u2", { groups: ["neighbours"] });
  expect(await signInAs(page, "u2")).toBe("no-role");
  await expect(page.getByRole("alert")).toContainText("in no group that has a role");
  await expect.poll(() => picket.output).toMatch(/OIDC_GROUP_ROLES.*neighbours/);
  expect(picket.command(["user", "list"], provider.settings)).not.toContain("u2");

  expect(await signInAs(page, "u1")).toBe("signed in");
  const made = await page.request.post("/api/v1/account/tokens", {
    data: { name: "a", permissions: ["read"] },
  });
  const headers = { Authorization: `Bearer ${((await made.json()) as { token: string }).token}` };
  provider.people.set("u1", { groups: [] });
  expect(await signInAs(page, "u1")).toBe("no-role");
  expect((await page.request.get("/api/v1/auth/whoami", { headers })).status()).toBe(401);
});

test("an admin sees what the provider last said of someone, and the roles that followed", async ({
  page,
  provider,
}) => {
  provider.people.set("u1", { groups: ["photo-admins"] });
  provider.people.set("u2", { preferred_username: "second", groups: ["family", "neighbours"] });
  await signInAs(page, "u2");
  expect((await whoami(page)).user.subject).toBe("u2");
  await signInAs(page, "u1");
  await page.goto("/admin");
  await openForm(page, "Manage", "second");
  await expect(card(page, "What the provider last said")).toContainText(
    /u2.*family, neighbours.*viewer.*preferred_username/,
  );
  await expectAccessible(page);
});
