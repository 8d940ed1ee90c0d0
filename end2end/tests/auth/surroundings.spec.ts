// Signing in when a proxy, the browser or another installation interferes.

import { cpSync, writeFileSync } from "node:fs";
import path from "node:path";
import { PASSWORD, as } from "../../support/accounts";
import {
  button,
  expectAccessible,
  expectPictures,
  hold,
  openMenu,
  queueSummary,
  signIn,
  signOut,
  submitLogin,
  upload,
} from "../../support/app";
import { Caller } from "../../support/caller";
import { test as base, expect } from "../../support/fixtures";
import { Nginx } from "../../support/proxies/nginx";
import { picture } from "../../support/pictures";
import { API_TOKEN, newFolder, Picket } from "../../support/server";
import { resources, type TestResources } from "../../support/resources";

const test = base.extend<{ resources: TestResources }>({ resources });

const FORMS = { owner: undefined, token: { "API token": API_TOKEN } };

for (const [AUTH_MODE, fields] of Object.entries(FORMS)) {
  test.describe(AUTH_MODE, () => {
    test.use({ settings: { AUTH_MODE }, httpCredentials: { username: "gate", password: "open" } });

    for (const extra of ["", 'proxy_set_header Authorization "";']) {
      test(`behind a proxy's Basic password, which it ${extra ? "keeps" : "passes on"}`, async ({
        page,
        picket,
        resources,
      }) => {
        const folder = await resources.folder();
        writeFileSync(path.join(folder, "passwords"), "gate:{PLAIN}open\n");
        const nginx = await resources.keep(Nginx.reserve(folder));
        await nginx.startPlain(
          `auth_basic gate; auth_basic_user_file passwords; location / { proxy_pass ${picket.url}; ${extra} }`,
        );
        const home = `http://127.0.0.1:${nginx.port}`;
        await page.goto(`${home}/upload`);
        await submitLogin(page, fields);
        await upload(page, [picture("a.png")], "private");
        await expect(queueSummary(page)).toHaveText("1 uploaded");
        await page.goto(home);
        await expectPictures(page, ["a.png"]);
        await signOut(page);
      });
    }

    test("a browser that drops the image cookie is told so", async ({ page }) => {
      await page.route("**/api/v1/auth/**", async (route) => {
        // Not by `route.fetch`, which would keep the cookie.
        const request = route.request();
        const sent = { method: request.method(), headers: request.headers(), body: request.postData() };
        const reply = await fetch(request.url(), sent);
        await route.fulfill({
          status: reply.status,
          contentType: "application/json",
          body: await reply.text(),
        });
      });
      await signIn(page, "/", fields);
      await expect(page.getByRole("alert")).toContainText("does not keep this site's cookie");
      await expectAccessible(page);
      await page.unrouteAll({ behavior: "wait" });
      // As when the tab is looked at again, after cookies were allowed.
      await page.evaluate(() => document.dispatchEvent(new Event("visibilitychange", { bubbles: true })));
      await expect(page.getByRole("alert")).toHaveCount(0);
    });
  });
}

test("signing out shows that it is under way", async ({ page }) => {
  await signIn(page);
  const release = await hold(page, "**/auth/logout");
  await button(await openMenu(page), "Sign out").click();
  await expect(button(page, "Signing out…")).toBeDisabled();
  release();
  await expect(button(page, "Account menu")).toBeHidden();
});

test("a copy of a data folder has cookies of its own, and a move signs nobody out", async ({
  page,
  picket,
  resources,
}) => {
  const settings = { AUTH_MODE: "accounts" };
  await picket.restart(settings);
  picket.addUser("first", PASSWORD, ["editor"]);
  const early = await new Caller(picket.url).signIn("first", PASSWORD);
  await picket.stop();
  const DATA_DIR = await newFolder();
  cpSync(picket.dataDir, DATA_DIR, { recursive: true });
  const copy = await resources.keep(Picket.start({ ...settings, DATA_DIR }));
  await picket.restart(settings);
  expect(await new Caller(copy.url, early.held).status("GET trash")).toBe(200);

  for (const { url } of [picket, copy]) {
    await page.goto(`${url}/account`);
    await submitLogin(page, as("first"));
    await expect(button(page, "Account menu")).toBeVisible();
  }
  const statuses = () =>
    Promise.all(
      [picket, copy].map(async ({ url }) => (await page.request.get(`${url}/api/v1/trash`)).status()),
    );
  expect(await statuses()).toEqual([200, 200]);
  await signOut(page);
  expect(await statuses()).toEqual([200, 401]);
});
