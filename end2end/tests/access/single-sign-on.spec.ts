// Taking access from people whom a provider vouches for, and keeping an admin who can sign in.

import { spawnSync } from "node:child_process";
import path from "node:path";
import { PASSWORD, card, entry, openForm } from "../../support/accounts";
import { button, expectAccessible } from "../../support/app";
import { Caller } from "../../support/caller";
import { expect } from "../../support/fixtures";
import { AUDIENCE, type Provider } from "../../support/oidc/provider";
import { BINARY, type Picket } from "../../support/server";
import { restart, signInAs, test, whoami } from "../../support/oidc/sso";

async function script(picket: Picket, provider: Provider, sub: string): Promise<Caller> {
  const claims = { iss: provider.issuer, aud: AUDIENCE, sub, exp: 2 ** 32, groups: ["family"] };
  return new Caller(picket.url, { bearer: await provider.sign(claims) });
}

test("someone who is removed stays out until an admin lets them back in", async ({
  page,
  browser,
  provider,
  picket,
}) => {
  provider.people.set("boss", { groups: ["photo-admins"] });
  const [token, theirs] = [
    await script(picket, provider, "u1"),
    await browser.newPage({ baseURL: picket.url }),
  ];
  await token.ok("GET images");
  await signInAs(page, "boss");
  await page.goto("/admin");
  await expect(entry(card(page, "Audit log"), "User added").filter({ hasText: "u1" })).toHaveCount(1);
  await openForm(page, "Manage", "u1");
  await button(await openForm(page, "Remove", "u1"), "Remove").click();
  await expect(entry(card(page, "People"), "u1")).toHaveText([/Kept out/]);
  await expectAccessible(page);
  expect(await token.status("GET images")).toBe(401);
  expect(await signInAs(theirs, "u1")).toBe("disabled");

  await button(await openForm(page, "Let back in", "u1"), "Let back in").click();
  await expect(entry(card(page, "People"), "u1")).toHaveCount(0);
  expect(await signInAs(theirs, "u1")).toBe("signed in");
  await page.reload();
  await expect(entry(card(page, "Audit log"), "User added").filter({ hasText: "u1" })).toHaveCount(2);
  await theirs.close();
});

test("a removal outlasts a restore, and the operator can lift it", async ({ page, provider, picket }) => {
  provider.people.set("boss", { groups: ["photo-admins"] });
  const token = await script(picket, provider, "u1");
  await signInAs(page, "boss");
  await expect(await page.request.delete(`/api/v1/admin/users/${await token.userId()}`)).toBeOK();
  const [file, DATA_DIR] = [path.join(picket.dataDir, "backup.zip"), path.join(picket.dataDir, "restored")];
  picket.command(["backup", file]);
  picket.command(["restore", file], { DATA_DIR });
  await restart(picket, provider, { DATA_DIR });
  expect(await token.status("GET images")).toBe(401);

  expect(picket.command(["user", "list"], { DATA_DIR })).toMatch(/^u1 +removed/m);
  picket.command(["user", "enable", "u1"], { DATA_DIR });
  expect(await token.status("GET images")).toBe(200);
});

test("groups from a claim that is no longer the one in use give no role", async ({
  page,
  provider,
  picket,
}) => {
  provider.people.set("u1", { groups: ["editors"] });
  await signInAs(page, "u1");
  await restart(picket, provider, { OIDC_GROUPS_CLAIM: "realm_access.roles" });
  expect((await whoami(page)).permissions).toEqual([]);
});

test("an admin of a mode that is off does not count as the last one", async ({ page, provider, picket }) => {
  provider.people.set("boss", { groups: ["photo-admins"] });
  await signInAs(page, "boss");
  await picket.restart({ AUTH_MODE: "accounts" });
  await expect.poll(() => picket.output).toContain("/invite#");

  picket.addUser("local", PASSWORD, ["admin"]);
  const local = await new Caller(picket.url).signIn("local", PASSWORD);
  expect(await local.status(`PATCH admin/users/${await local.userId()}`, { roles: [] })).toBe(409);
  expect(() => picket.command(["user", "disable", "local"])).toThrow("no admin who can sign in");
});

test("with single sign-on alone, the operator makes an admin of someone who has signed in", async ({
  page,
  provider,
  picket,
}) => {
  await expect.poll(() => picket.output).toContain("picket user grant NAME admin");
  const env = { DATA_DIR: picket.dataDir, ...provider.settings };
  const added = spawnSync(BINARY, ["user", "add", "local", "--role", "admin"], { env, encoding: "utf8" });
  expect(added.stderr).toContain("local cannot sign in");

  await signInAs(page, "u1");
  picket.command(["user", "grant", "u1", "admin"], provider.settings);
  const me = await whoami(page);
  expect(me.permissions).toContain("admin");
  expect(
    (await page.request.patch(`/api/v1/admin/users/${me.user.id}`, { data: { roles: [] } })).status(),
  ).toBe(409);
});
