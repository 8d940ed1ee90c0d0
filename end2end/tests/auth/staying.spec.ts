// "Keep me signed in", in a browser.

import type { BrowserContext, Page, Route } from "@playwright/test";
import { PASSWORD, as, card, dialog, entry, openForm, waitUntilSignInIsOld } from "../../support/accounts";
import {
  button,
  choose,
  EXPIRED,
  expectAccessible,
  expectPictures,
  field,
  hold,
  intercept,
  link,
  openMenu,
  queueSummary,
  signIn,
  signInRemembered,
  signOut,
  storedToken,
} from "../../support/app";
import { Caller } from "../../support/caller";
import { expect, test } from "../../support/fixtures";
import { picture } from "../../support/pictures";
import { OWNER } from "../../support/server";

const box = (page: Page) => field(page, "Keep me signed in");

/** Closes every tab, and drops what a browser would when it is closed. */
async function reopen(context: BrowserContext, path: string): Promise<Page> {
  for (const { name, expires } of await context.cookies())
    if (expires < 0) await context.clearCookies({ name });
  const [old, page] = [context.pages(), await context.newPage()];
  for (const tab of old) await tab.goto("about:blank");
  await page.goto(path);
  return page;
}

function countRenewals(context: BrowserContext): () => number {
  let count = 0;
  context.on("request", (request) => (count += Number(request.url().endsWith("/auth/refresh"))));
  return () => count;
}

/** Makes the server refuse the page's token, as it would once that has run out. */
async function invalidateToken(page: Page): Promise<void> {
  const refused = `Bearer ${await storedToken(page)}`;
  await page.context().route("**/api/v1/**", (route) => {
    const headers = route.request().headers();
    return route.continue(
      headers.authorization === refused
        ? { headers: { ...headers, authorization: "Bearer has.run.out" } }
        : {},
    );
  });
}

test("the box is unticked, and without it closing the tab signs the owner out", async ({ page, context }) => {
  const renewals = countRenewals(context);
  await page.goto("/login");
  await expect(box(page)).not.toBeChecked();
  await expectAccessible(page);
  await signIn(page);
  await expect(await reopen(context, "/upload")).toHaveURL(/login/);
  expect(renewals()).toBe(0);
});

test("with it, the owner is still there after closing the browser, until they sign out", async ({
  page,
  context,
  api,
}) => {
  await api.add("hidden.png", "private");
  await signInRemembered(page, "/");
  const later = await reopen(context, "/");
  await expectPictures(later, ["hidden.png"]);
  expect(await later.evaluate(() => [document.cookie, JSON.stringify(localStorage)].join())).not.toContain(
    "ey",
  );
  await expect((await openMenu(later)).getByRole("timer")).toHaveText("Kept signed in");
  await later.keyboard.press("Escape");
  await signOut(later);
  await expect(await reopen(context, "/upload")).toHaveURL(/login/);
});

test("calls that wait share one renewal and are repeated, uploads too", async ({ page, context, api }) => {
  await signInRemembered(page, "/upload");
  await choose(
    page,
    ["a.png", "b.png", "c.png"].map((name) => picture(name)),
  );
  const renewals = countRenewals(context);
  let refusals = 0;
  page.on("response", (response) => (refusals += Number(response.status() === 401)));
  await invalidateToken(page);
  const release = await hold(page, "**/auth/refresh");
  await button(page, "Upload 3 files").click();
  await expect.poll(() => refusals).toBe(3);
  release();
  await expect(queueSummary(page)).toHaveText("3 uploaded");
  expect([renewals(), await api.total()]).toEqual([1, 3]);
});

test("an outage at renewal signs nobody out", async ({ page, api }) => {
  await signInRemembered(page, "/upload");
  await choose(page, [picture("a.png")]);
  await invalidateToken(page);
  await intercept(page, "**/auth/refresh", (route) => route.fulfill({ status: 502 }), 4);
  await button(page, "Upload 1 file").click();
  await expect(queueSummary(page)).toHaveText("1 uploaded", { timeout: 30_000 });
  expect(await api.total()).toBe(1);
});

for (const hasLocks of [true, false]) {
  test(`three tabs outlive their tokens, ${hasLocks ? "with" : "without"} Web Locks`, async ({
    page,
    context,
    picket,
    api,
  }) => {
    if (!hasLocks) await context.addInitScript("delete Navigator.prototype.locks");
    await picket.restart({ JWT_EXPIRY_SECONDS: "4" });
    await api.add("hidden.png", "private");
    await signInRemembered(page, "/tags");
    const tabs = [page, await context.newPage(), await context.newPage()];
    await Promise.all(tabs.slice(1).map((tab) => tab.goto("/tags")));
    const seen = new Set<string | null>();
    await expect
      .poll(async () => seen.add(await storedToken(page)).size, { timeout: 40_000 })
      .toBeGreaterThan(5);
    for (const tab of tabs) {
      await link(tab, "Picket").click();
      await expectPictures(tab, ["hidden.png"]);
    }
    expect(picket.output).not.toContain("may have been copied");
  });
}

test("another device is ended from the list, and this one stays remembered through the confirmation", async ({
  page,
  context,
  picket,
}) => {
  await picket.restart({ RECENT_SIGN_IN_SECONDS: "3" });
  const phone = await new Caller(picket.url).signInAsOwner({ ...OWNER, remember: true });
  await signInRemembered(page, "/account");
  await expect(entry(card(page, "Remembered devices"), "Chrome on Linux")).toContainText("This device");
  await expectAccessible(page);
  await waitUntilSignInIsOld(page);
  await button(await openForm(page, "End", "Unknown device"), "End session").click();
  const confirmation = dialog(page, "Confirm that it is you");
  await field(confirmation, "Password").fill(OWNER.password);
  await button(confirmation, "Confirm").click();
  await expect(card(page, "Remembered devices").getByRole("listitem")).toHaveCount(1);
  expect(await phone.status("POST auth/refresh")).toBe(401);

  const later = await reopen(context, "/account");
  const other = await new Caller(picket.url).signInAsOwner(OWNER);
  await expect(card(later, "Remembered devices").getByRole("listitem")).toHaveCount(1);
  await other.ok(`DELETE account/sessions/${(await other.items<{ id: string }>("account/sessions"))[0]?.id}`);
  await link(later, "Tags").click();
  await expect(later.getByRole("alert")).toContainText(EXPIRED);
});

test("in accounts the session is long, and a sensitive change still asks", async ({ page, picket }) => {
  await picket.restart({ AUTH_MODE: "accounts", SESSION_SECONDS: "1", RECENT_SIGN_IN_SECONDS: "3" });
  picket.addUser("first", PASSWORD, ["editor"]);
  await signInRemembered(page, "/account", as("first"));
  await waitUntilSignInIsOld(page);
  await button(page, "Set up an app").click();
  await field(dialog(page, "Confirm that it is you"), "Password").fill(PASSWORD);
  await button(page, "Confirm").click();
  await expect(dialog(page, "Confirm that it is you")).toBeHidden();
  await page.reload();
  await expect(card(page, "Sessions")).toContainText("Kept signed in");
});

test("a renewal whose reply is lost is asked for again", async ({ page, context, picket }) => {
  await signInRemembered(page, "/");
  const spend = async (route: Route) => {
    await fetch(route.request().url(), { method: "POST", headers: { Cookie: await cookieLine() } });
    await route.abort();
  };
  const cookieLine = async () =>
    (await context.cookies()).map(({ name, value }) => `${name}=${value}`).join("; ");
  await intercept(context, "**/auth/refresh", spend);
  await expect(await reopen(context, "/upload").then((later) => button(later, "Choose files"))).toBeVisible();
  await expect.poll(() => picket.output.match(/auth\/refresh" status=200/g) ?? []).toHaveLength(2);
});

test("ending this very device signs out, however old the sign-in", async ({ page, context, picket }) => {
  await picket.restart({ RECENT_SIGN_IN_SECONDS: "1" });
  await signInRemembered(page, "/account");
  await waitUntilSignInIsOld(page);
  await button(await openForm(page, "End", "Chrome on Linux"), "End session").click();
  await expect(page).toHaveURL(/login/);
  await expect(await reopen(context, "/upload")).toHaveURL(/login/);
});

test("a proxy's refusal of a sign-out is not taken for one", async ({ page }) => {
  await signInRemembered(page, "/");
  await page.route("**/auth/logout", (route) =>
    route.fulfill({ status: 401, body: "<h1>Who are you?</h1>" }),
  );
  await button(await openMenu(page), "Sign out").click();
  await expect(page.getByText("You are still signed in")).toBeVisible();
});
