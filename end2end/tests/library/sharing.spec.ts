// A link is made in the app, and opened in a second browser that has no account.

import type { Browser, Page } from "@playwright/test";
import {
  button,
  choose,
  closeViewer,
  expectAccessible,
  expectPictures,
  field,
  heading,
  link,
  openDetails,
  openMenu,
  queueSummary,
  search,
  signIn,
  tiles,
} from "../../support/app";
import { expect, test } from "../../support/fixtures";
import { picture } from "../../support/pictures";

test.use({ settings: { PUBLIC_READ: "false" } });

const dialog = (page: Page) => page.getByRole("dialog");

/** With the dialog open. Gives the address. */
async function createLink(page: Page): Promise<string> {
  await button(dialog(page), "Create link").click();
  await expect(dialog(page).getByRole("img", { name: "The link as a QR code" })).toBeVisible();
  const address = (await dialog(page).locator("code").textContent()) ?? "";
  await expectAccessible(page);
  await button(dialog(page), "Close").click();
  return address;
}

/** Any fault, any request that leaves the link, and any `Referer` is added to `faults`. */
async function openAsGuest(browser: Browser, address: string, faults: string[]): Promise<Page> {
  const guest = await (await browser.newContext()).newPage();
  guest.on("pageerror", (error) => faults.push(String(error)));
  guest.on("console", (message) => {
    if (/panicked|Content.Security.Policy/i.test(message.text())) faults.push(message.text());
  });
  guest.on("request", (request) => {
    const url = request.url();
    if (request.headers().referer) faults.push(`a referer went with ${url}`);
    if (url.startsWith("http") && !url.startsWith(address)) faults.push(`${url} is outside the link`);
  });
  await guest.goto(address);
  return guest;
}

test("a search is shared in two clicks, and a guest browses and downloads until it is revoked", async ({
  page,
  api,
  browser,
  faults,
}) => {
  await api.addAll({ "a.png": "rome", "b.png": "rome", "c.png": "rome, private", "d.png": "work" });
  await signIn(page);
  await search(page, "rome");
  await expectPictures(page, ["c.png", "b.png", "a.png"]);
  await button(page, "Share").click();
  await expect(dialog(page).getByRole("status")).toHaveText(/will see 2 pictures, none of them private/);
  await field(page, "Title").fill("<b>Rome</b> & home");
  await expectAccessible(page);
  const guest = await openAsGuest(browser, await createLink(page), faults);

  await expect(heading(guest, "<b>Rome</b> & home")).toBeVisible();
  await expectPictures(guest, ["a.png", "b.png"]);
  expect(guest.viewportSize()).toEqual(page.viewportSize());
  await expect(field(guest, "Search").or(link(guest, "Sign in"))).toHaveCount(0);
  await expectAccessible(guest);
  const download = guest.waitForEvent("download");
  await link(guest, "Download all").click();
  expect([(await download).suggestedFilename(), await (await download).failure()]).toEqual([
    "pictures.zip",
    null,
  ]);
  await link(guest, "a.png").click();
  await button(guest, "Next picture").click();
  await expect(heading(guest, "b.png")).toBeVisible();
  await guest.reload();
  await expect(guest.getByRole("img", { name: "b.png" })).toHaveJSProperty("naturalWidth", 120);
  await openDetails(guest);
  await expect(guest.locator("main")).not.toContainText("rome");
  await expectAccessible(guest);

  await link(page, "a.png").click();
  await openDetails(page);
  await expect(page.getByRole("region", { name: "Who can see it" })).toContainText("VisitorsNoLinks“<b>Rome");
  await closeViewer(page);
  await link(await openMenu(page), "Share links").click();
  await expect(page.getByRole("listitem")).toContainText("Last opened");
  await expectAccessible(page);
  await page.getByRole("button", { name: /^Copy/ }).click();
  await expect(dialog(page).locator("code")).toHaveText(guest.url().replace(/\/images.*/, ""));
  await button(dialog(page), "Close").click();
  await page.getByRole("button", { name: /^Revoke/ }).click();
  await button(dialog(page), "Revoke link").click();
  await expect(heading(page, "No links yet")).toBeVisible();
  await guest.reload();
  await expect(heading(guest, "This link is not available")).toBeVisible();
  await expectAccessible(guest);
});

test("a selection gets a password and no downloads, and a new password shuts the guest out", async ({
  page,
  api,
  browser,
  faults,
}) => {
  await api.addAll({ "a.png": "private", "b.png": "", "c.png": "" });
  await signIn(page);
  for (const name of ["a.png", "b.png"]) await field(page, `Select ${name}`).check();
  await expect(button(page, "Delete")).toBeInViewport({ ratio: 1 });
  await expectAccessible(page);
  await button(page.getByRole("region", { name: "Selection" }), "Share").click();
  await expect(dialog(page).getByRole("status")).toHaveText(/2 pictures, 1 of them private/);
  await dialog(page).getByText("More options").click();
  await field(page, "Guests may download").uncheck();
  await field(page, "Ask for a password").check();
  await button(dialog(page), "Create link").click();
  await expect(dialog(page).getByRole("alert")).toContainText("Type a password");
  await field(page, "Password").fill("lake house");
  const guest = await openAsGuest(browser, await createLink(page), faults);

  const unlock = async (password: string) => {
    await field(guest, "Password").fill(password);
    await button(guest, "Open").click();
  };
  await unlock("a wrong guess");
  await expect(guest.getByRole("alert")).toHaveText("That is not the password.");
  await expectAccessible(guest);
  await unlock("lake house");
  await expectPictures(guest, ["Picture", "Picture"]);
  await tiles(guest).first().click();
  await expect(heading(guest, "Picture")).toBeVisible();
  await openDetails(guest);
  await expect(guest.getByText("Download")).toHaveCount(0);

  await page.goto("/links");
  await page.getByRole("button", { name: /^Change/ }).click();
  await field(page, "Password").fill("boat house");
  await expectAccessible(page);
  await button(dialog(page), "Save").click();
  await expect(page.getByText("Link changed")).toBeVisible();
  await button(guest, "Next picture").click();
  await unlock("boat house");
  await expect(tiles(guest)).toHaveCount(2);
});

test("a tag's live link takes a guest's pictures, which show once they are no longer private", async ({
  page,
  api,
  browser,
  faults,
}) => {
  await api.add("a.png", "garden party");
  await signIn(page, "/tags");
  await button(page, "Share garden party").click();
  await dialog(page).getByText("More options").click();
  await field(page, "Also show pictures that match later").check();
  await field(page, "Guests may add pictures").check();
  await field(page, "Tags for their pictures").fill("garden party");
  await field(page, "Most pictures").fill("1");
  const guest = await openAsGuest(browser, await createLink(page), faults);

  await link(guest, "Add pictures").click();
  for (const [name, summary] of [
    ["b.png", "1 uploaded"],
    ["c.png", "1 uploaded, 1 failed"],
  ] as const) {
    await choose(guest, [picture(name)]);
    await button(guest, "Upload 1 file").click();
    await expect(queueSummary(guest)).toHaveText(summary);
  }
  await expect(guest.getByText("This link has no room for more")).toBeVisible();
  await expectAccessible(guest);
  expect(await api.tagsByName()).toEqual({ "a.png": ["garden party"], "b.png": ["garden party", "private"] });
  await link(guest, "See the gallery").click();
  await expectPictures(guest, ["a.png"]);

  await page.goto("/");
  await link(page, "b.png (private)").click();
  await openDetails(page);
  await button(page, "Remove tag private").click();
  await expect(page.getByRole("region", { name: "Who can see it" })).toContainText("LinksUntitled");
  await guest.reload();
  await expectPictures(guest, ["a.png", "b.png"]);
});

test("opening one's own link shows what a guest sees, and signs nobody out", async ({ page, api }) => {
  await api.addAll({ "a.png": "", "b.png": "" });
  await signIn(page);
  await link(page, "a.png").click();
  await button(page, "Share").click();
  await page.goto(await createLink(page));
  await expectPictures(page, ["a.png"]);
  await expect(button(page, "Account menu")).toBeHidden();
  await page.goto("/");
  await expectPictures(page, ["b.png", "a.png"]);
});

test("a paused link is resumed, and sent by the phone's own sheet", async ({ page, api }) => {
  await api.add("a.png");
  const { url } = await api.caller.ok<{ url: string }>("POST shares", { selection: { q: "" }, paused: true });
  // The sheet is the system's, which a test cannot see.
  await page.addInitScript(() => {
    navigator.share = (data) => Promise.resolve(sessionStorage.setItem("sent", data?.url ?? ""));
  });
  await signIn(page);
  await link(await openMenu(page), "Share links").click();
  expect((await page.request.get(url)).status()).toBe(404);
  await page.getByRole("button", { name: /^Resume/ }).click();
  await expect(page.getByText("Paused")).toBeHidden();
  await expect(await page.request.get(url)).toBeOK();
  await page.getByRole("button", { name: /^Copy/ }).click();
  await button(dialog(page), "Send").click();
  await expect.poll(() => page.evaluate(() => sessionStorage.getItem("sent"))).toBe(url);
});
