// What only a browser shows of staying signed in. The rules themselves are in access/unreliable-network.spec.ts.

import type { Page, Route } from "@playwright/test";
import { PASSWORD, as, card, dialog, waitUntilSignInIsOld } from "../../support/accounts";
import {
  button,
  choose,
  expectAccessible,
  expectPictures,
  field,
  hold,
  intercept,
  openMenu,
  queueSummary,
  signIn,
  signInRemembered,
  tiles,
  UPLOADS,
} from "../../support/app";
import { expect, test } from "../../support/fixtures";
import { picture } from "../../support/pictures";

const THUMBNAILS = /\/thumbnail/;

/** The server gets the request. Its reply, cookies and all, never reaches the browser. */
async function loseReply(route: Route): Promise<void> {
  const request = route.request();
  const headers = await request.allHeaders();
  await fetch(request.url(), { method: request.method(), headers, body: request.postData() });
  await route.abort();
}

/** Opens the app with no token, so that it has to use the cookie. */
async function renewByReloading(page: Page): Promise<void> {
  await page.evaluate(() => sessionStorage.clear());
  await page.goto("/account");
  await expect(card(page, "Remembered devices")).toContainText("This device");
}

test("private pictures load again after the image cookie has gone, and after the network has", async ({
  page,
  context,
  api,
}) => {
  await api.add("hidden.png", "private");
  await signInRemembered(page, "/tags");
  await expect(page.getByRole("main").locator("img")).toHaveJSProperty("complete", true);
  await context.clearCookies({ name: /_media_/ });
  await page.getByRole("link", { name: "Picket", exact: true }).click();
  await expectPictures(page, ["hidden.png"]);

  await intercept(page, THUMBNAILS, (route) => route.abort(), 2);
  await page.reload();
  await expectPictures(page, ["hidden.png"]);
  await expect(tiles(page)).toHaveClass("loaded");
});

test("a confirmation whose reply is lost signs nobody out", async ({ page, picket }) => {
  await picket.restart({ AUTH_MODE: "accounts", RECENT_SIGN_IN_SECONDS: "3" });
  picket.addUser("first", PASSWORD, ["editor"]);
  await signIn(page, "/account", as("first"));
  await waitUntilSignInIsOld(page);
  await button(page, "Set up an app").click();
  await intercept(page, "**/auth/login", loseReply);
  const confirmation = dialog(page, "Confirm that it is you");
  await field(confirmation, "Password").fill(PASSWORD);
  await button(confirmation, "Confirm").click();
  await expect(confirmation.getByRole("alert")).toContainText("not available");
  await page.reload();
  await expect(card(page, "Sessions").getByRole("listitem")).toHaveText([/This device/]);
});

test("a call that arrives after its session was replaced is sent again", async ({ page, picket }) => {
  await picket.restart({ AUTH_MODE: "accounts" });
  picket.addUser("first", PASSWORD, ["editor"]);
  await signIn(page, "/upload", as("first"));
  const statuses: number[] = [];
  await intercept(page, /\/api\/v1\/trash/, async (route) => {
    const headers = await route.request().allHeaders();
    await page.request.post("/api/v1/auth/login", { data: { username: "first", password: PASSWORD } });
    await page.request.get("/api/v1/auth/whoami");
    const late = await fetch(route.request().url(), { headers });
    statuses.push(late.status);
    await route.fulfill({ status: late.status, contentType: "application/json", body: await late.text() });
  });
  const visited: string[] = [];
  page.on("framenavigated", (frame) => visited.push(frame.url()));
  await page.goto("/trash");
  await expect(page.getByText("The trash is empty")).toBeVisible();
  expect(statuses).toEqual([401]);
  expect(visited.join()).not.toContain("login");
});

test("an app that was installed with a copy of the browser's cookies becomes a device of its own", async ({
  page,
  context,
  browser,
  picket,
}) => {
  await signInRemembered(page, "/tags");
  const cookies = await context.cookies();
  const install = async () => {
    const installed = await browser.newContext({ baseURL: picket.url });
    await installed.addInitScript("navigator.standalone = true");
    await installed.addCookies(cookies);
    return installed.newPage();
  };
  const app = await install();
  await intercept(app, /auth\/refresh/, loseReply);
  await app.goto("/tags");
  await expect(button(app, "Account menu")).toBeVisible();
  for (const device of [app, app, page, page, page, app]) await renewByReloading(device);
  await expect(card(app, "Remembered devices").getByRole("listitem")).toHaveCount(2);

  // This copy is out of date by the time it is opened. It has to sign in, and the browser does not.
  const late = await install();
  await late.goto("/upload");
  await expect(late).toHaveURL(/login/);
  await renewByReloading(page);
  expect(picket.output).not.toContain("may have been copied");
});

test("signing out asks first while uploads are running, in this tab or another", async ({
  page,
  context,
  api,
}) => {
  await signIn(page, "/upload");
  const release = await hold(page, UPLOADS);
  await choose(page, [picture("a.png")]);
  await button(page, "Upload 1 file").click();
  const other = await context.newPage();
  await other.goto("/tags");
  for (const tab of [other, page]) {
    await button(await openMenu(tab), "Sign out").click();
    await expect(dialog(tab, "Sign out now?")).toContainText("have not finished");
    await expectAccessible(tab);
    await button(tab, "Stay signed in").click();
  }
  release();
  await expect(queueSummary(page)).toHaveText("1 uploaded");

  await hold(page, UPLOADS);
  await choose(page, [picture("b.png")]);
  await button(page, "Upload 1 file").click();
  await button(await openMenu(page), "Sign out").click();
  await button(page, "Sign out anyway").click();
  await expect(button(page, "Account menu")).toBeHidden();
  expect(await api.total()).toBe(1);
});

test("a one-time link offers to keep its user signed in", async ({ page, picket }) => {
  await picket.restart({ AUTH_MODE: "accounts" });
  await page.goto(/\/invite#\S+/.exec(picket.output)?.[0] ?? "no link");
  await field(page, "Username").fill("first");
  await field(page, "Password").fill(PASSWORD);
  await field(page, "Keep me signed in").check();
  await button(page, "Save and sign in").click();
  await expect(page).toHaveURL("/");
  await page.goto("/account");
  await expect(card(page, "Sessions")).toContainText("Kept signed in");
});
