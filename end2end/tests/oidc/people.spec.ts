import { execFileSync } from "node:child_process";
import { expect } from "../../support/fixtures";
import { AUDIENCE } from "../../support/oidc/provider";
import { BINARY } from "../../support/server";
import { restart, signInAs, test, whoami } from "../../support/oidc/sso";

for (const userInfoOnly of [false, true]) {
  test.describe(userInfoOnly ? "with claims in UserInfo only" : "with claims in the ID token", () => {
    test.use({ providerOptions: { userInfoOnly } });

    test("groups of any shape map to roles afresh at each sign-in", async ({ page, provider, picket }) => {
      const rolesWith = async (claims: Record<string, unknown>) => {
        provider.people.set("u1", { preferred_username: "one", ...claims });
        expect(await signInAs(page, "u1")).toBe("signed in");
        const { user } = await whoami(page);
        expect(user.username).toBe("one");
        return user.roles;
      };
      expect(await rolesWith({ groups: ["family", "photo-admins", "Editors", 7] })).toEqual([
        "admin",
        "viewer",
      ]);
      expect(await rolesWith({ groups: null })).toEqual([]);
      expect(await rolesWith({ groups: "editors" })).toEqual(["editor"]);
      expect(await rolesWith({})).toEqual([]);
      await restart(picket, provider, { OIDC_GROUPS_CLAIM: "realm_access.roles" });
      expect(await rolesWith({ groups: ["editors"], realm_access: { roles: ["family"] } })).toEqual([
        "viewer",
      ]);
    });
  });
}

test("someone with only a subject has a name, and no more than a visitor", async ({ page }) => {
  await signInAs(page, "248289761001");
  const { user, permissions } = await whoami(page);
  expect(user).toMatchObject({ username: "248289761001", email: null, authType: "external", groups: [] });
  expect(permissions).toEqual([]);
  await page.goto("/");
  await expect(page.getByText("You have no roles yet")).toBeVisible();
});

test("an admin's roles stay beside those from groups, and disabling holds", async ({
  page,
  provider,
  browser,
  picket,
}) => {
  provider.people.set("boss", { groups: ["photo-admins"] }).set("u1", { groups: ["family"] });
  const admin = await browser.newPage({ baseURL: picket.url });
  await signInAs(admin, "boss");
  await signInAs(page, "u1");
  const path = `/api/v1/admin/users/${(await whoami(page)).user.id}`;
  expect((await page.request.patch(path, { data: { roles: ["admin"] } })).status()).toBe(403);
  await expect(await admin.request.patch(path, { data: { roles: ["editor"] } })).toBeOK();
  await signInAs(page, "u1");
  expect((await whoami(page)).user.roles).toEqual(["editor", "viewer"]);
  expect((await admin.request.post(`${path}/reset`)).status()).toBe(409);

  await expect(await admin.request.patch(path, { data: { disabled: true } })).toBeOK();
  expect((await page.request.get("/api/v1/auth/whoami")).status()).toBe(401);
  expect(await signInAs(page, "u1")).toBe("disabled");
  await admin.close();
});

test.describe("beside accounts", () => {
  test.use({ settings: { AUTH_MODE: "accounts,oidc" } });

  test("a matching name and e-mail address never take over a local account", async ({
    page,
    provider,
    picket,
  }) => {
    const password = "a long enough password";
    const add = ["user", "add", "local", "--email", "a@example.org", "--role", "admin", "--password-stdin"];
    execFileSync(BINARY, add, { env: { DATA_DIR: picket.dataDir }, input: password });
    provider.people.set("u1", { preferred_username: "local", email: "a@example.org" });
    await signInAs(page, "u1");
    const outsider = (await whoami(page)).user;
    expect(outsider.roles).toEqual([]);
    for (const way of ["account/totp", "account/passkeys/challenge"])
      expect((await page.request.post(`/api/v1/${way}`)).status()).toBe(409);

    await page.request.post("/api/v1/auth/login", { data: { username: "a@example.org", password } });
    const local = (await whoami(page)).user;
    expect([local.roles, local.id === outsider.id]).toEqual([["admin"], false]);

    await restart(picket, provider, { AUTH_MODE: "oidc" });
    expect((await page.request.get("/api/v1/auth/whoami")).status()).toBe(401);
  });
});

test("an old sign-in at the provider, or an access token, is not enough to administer", async ({
  page,
  provider,
  picket,
}) => {
  provider.people.set("boss", { groups: ["photo-admins"] });
  const role = { url: `${picket.url}/api/v1/admin/roles/any`, data: { permissions: ["read"] } };
  for (const [age, status] of [
    [3600, 403],
    [86_400.5, 403],
    [0.5, 200],
    [0, 200],
  ] as const) {
    provider.forgeIdToken = (claims) => provider.sign({ ...claims, auth_time: (claims.iat ?? 0) - age });
    await signInAs(page, "boss");
    expect((await page.request.put(role.url, role)).status()).toBe(status);
  }
  const claims = { iss: provider.issuer, aud: AUDIENCE, sub: "boss", exp: 2 ** 32, groups: ["photo-admins"] };
  const headers = { Authorization: `Bearer ${await provider.sign(claims)}` };
  await expect(await page.request.get("/api/v1/admin/roles", { headers })).toBeOK();
  expect((await page.request.put(role.url, { ...role, headers })).status()).toBe(403);
});
