// Providers that share no code with the one in the other tests, each on its own pages.

import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { expect, mergeTests, type Page } from "@playwright/test";
import { button, openMenu } from "../../support/app";
import { Django } from "../../support/oidc/django";
import { test as withPicket } from "../../support/fixtures";
import { Glewlwyd } from "../../support/oidc/glewlwyd";
import { picture } from "../../support/pictures";
import { run } from "../../support/process";
import { BINARY } from "../../support/server";
import { ssoLink, whoami } from "../../support/oidc/sso";
import { test as withStage } from "../../support/resources";

type Provider = Glewlwyd | Django;

const PROVIDERS = { Glewlwyd, "django-oauth-toolkit": Django };
const GROUPS = ["chess", "family", "photo-admins"];

const test = mergeTests(withPicket, withStage).extend<{ kind: keyof typeof PROVIDERS; provider: Provider }>({
  kind: ["Glewlwyd", { option: true }],

  // Each must know the other's port, so Picket starts twice.
  provider: async ({ kind, resources, picket }, use, testInfo) => {
    const starting = PROVIDERS[kind].start(await resources.folder(), picket.url, "ada", GROUPS);
    const provider = await resources.keep<Provider>(starting);
    await picket.restart({
      AUTH_MODE: "oidc",
      OIDC_GROUP_ROLES: "photo-admins=admin,editors=editor,family=viewer",
      ...provider.settings,
    });
    await use(provider);
    if (testInfo.status !== testInfo.expectedStatus)
      await testInfo.attach("provider log", { body: provider.output });
  },
});

async function signIn(page: Page, provider: Provider): Promise<void> {
  await page.goto("/upload");
  await ssoLink(page).click();
  await provider.signIn(page);
  await expect(page).toHaveURL("/upload");
}

for (const kind of ["Glewlwyd", "django-oauth-toolkit"] as const) {
  test.describe(kind, () => {
    test.use({ kind });

    test("signs in with the roles of the groups, and signs out at both ends", async ({
      page,
      picket,
      provider,
    }) => {
      await signIn(page, provider);
      const { user } = await whoami(page);
      expect(user).toMatchObject({ username: "ada", roles: ["admin", "viewer"] });
      expect(user.groups?.toSorted()).toEqual(GROUPS);

      await button(await openMenu(page), "Sign out").click();
      await provider.confirmSignOut(page, picket.url);
      expect((await page.request.get("/api/v1/auth/whoami")).status()).toBe(401);
      await page.goto("/login");
      await ssoLink(page).click();
      await expect(page.locator("input[type=password]")).toBeVisible();
    });

    // Glewlwyd gives 0 as the time of the sign-in.
    test("a new sign-in is recent enough for an admin's change", async ({ page, provider }) => {
      await signIn(page, provider);
      const data = { permissions: ["read"] };
      await expect(await page.request.put("/api/v1/admin/roles/guests", { data })).toBeOK();
    });
  });
}

// Its access tokens have the groups in one string, with commas.
test("picket login uses Glewlwyd's device flow, and upload has the roles of the groups", async ({
  page,
  picket,
  provider,
  resources,
  api,
}) => {
  const env = { HOME: await resources.folder() };
  const login = await resources.keep(run(BINARY, ["login", picket.url], env, /Open (\S+)\n/));
  await page.goto(login.match[1] ?? "");
  await provider.signIn(page);
  await expect.poll(() => login.output()).toContain("as ada");

  const file = path.join(env.HOME, "a.png");
  writeFileSync(file, picture("a.png").buffer);
  await promisify(execFile)(BINARY, ["upload", file], { env });
  expect(await api.total()).toBe(1);
});
