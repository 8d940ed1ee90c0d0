// Locators, actions and assertions for the app's pages.

import { AxeBuilder } from "@axe-core/playwright";
import { expect, type BrowserContext, type Locator, type Page, type Route } from "@playwright/test";
import type { TestFile } from "./pictures";
import { OWNER } from "./server";

export const EXPIRED = "Session expired. Please log in again.";

export const button = (within: Page | Locator, name: string) =>
  within.getByRole("button", { name, exact: true });
export const link = (within: Page | Locator, name: string) => within.getByRole("link", { name, exact: true });
export const field = (within: Page | Locator, label: string) => within.getByLabel(label, { exact: true });
export const heading = (page: Page, name: string) => page.getByRole("heading", { name, exact: true });
export const tiles = (page: Page) => page.getByRole("list", { name: "Pictures" }).getByRole("img");
export const queueSummary = (page: Page) =>
  page.getByRole("region", { name: "Upload queue" }).getByRole("status");

export const UPLOADS = /\/api\/v1\/images$/;
export const selectionBar = (page: Page): Locator => page.getByRole("region", { name: "Selection" });
export const storedToken = (page: Page): Promise<string | null> =>
  page.evaluate(() => sessionStorage.getItem("auth_token"));

/** Fills in the login form that is on the page, by label, and sends it. */
export async function submitLogin(
  page: Page,
  fields: Record<string, string> = { Username: OWNER.username, Password: OWNER.password },
): Promise<void> {
  for (const [label, value] of Object.entries(fields)) await field(page, label).fill(value);
  await button(page, "Sign in").click();
}

/** Signs in, as the owner unless `fields` say otherwise, and lands on `path`. */
export async function signIn(page: Page, path = "/", fields?: Record<string, string>): Promise<void> {
  await page.goto(`/login?returnUrl=${encodeURIComponent(path)}`);
  await submitLogin(page, fields);
  await expect(page).toHaveURL(path);
}

/** As `signIn`, with "Keep me signed in". */
export async function signInRemembered(
  page: Page,
  path: string,
  fields?: Record<string, string>,
): Promise<void> {
  await page.goto(`/login?returnUrl=${path}`);
  await field(page, "Keep me signed in").check();
  await submitLogin(page, fields);
  await expect(page).toHaveURL(path);
}

/** Opens the gallery, and waits for the app to replace the server-rendered rows, which only link. */
export async function openGallery(page: Page): Promise<void> {
  await page.goto("/");
  await expect(page.locator("#first-rows")).toHaveCount(0);
}

/** Waits until the upload page has loaded its limits, so that this call cannot race with the test's next step. */
export async function expectUploadLimit(page: Page): Promise<void> {
  await expect(page.getByText("Up to 50 MiB each.")).toBeVisible();
}

export async function openMenu(page: Page): Promise<Locator> {
  await button(page, "Account menu").click();
  return page.locator("#account-menu");
}

/** In the viewer. The panel stays open from then on. */
export async function openDetails(page: Page): Promise<void> {
  await button(page, "Details").press("Enter");
  await expect(page.getByRole("region", { name: "About this picture" })).toBeVisible();
}

export async function closeViewer(page: Page): Promise<void> {
  await button(page, "Back to the gallery").press("Enter");
  await expect(page.getByRole("banner")).toBeVisible();
}

export async function signOut(page: Page): Promise<void> {
  await button(await openMenu(page), "Sign out").click();
  await expect(button(page, "Account menu")).toBeHidden();
}

/** Ends the page's session on the server without the page knowing, as an expiry does. */
export async function endSessionOnServer(page: Page): Promise<void> {
  const token = await storedToken(page);
  const headers = token ? { Authorization: `Bearer ${token}` } : undefined;
  await expect(await page.request.post("/api/v1/auth/logout", { headers })).toBeOK();
}

export async function pickFolder(page: Page, folder: string): Promise<void> {
  const chooser = page.waitForEvent("filechooser");
  await button(page, "Choose a folder").click();
  await (await chooser).setFiles(folder);
}

export async function choose(page: Page, files: TestFile[]): Promise<void> {
  const chooser = page.waitForEvent("filechooser");
  await button(page, "Choose files").click();
  await (await chooser).setFiles(files);
}

/** On the upload page: chooses the files and starts them. */
export async function upload(page: Page, files: TestFile[], tags = ""): Promise<void> {
  await choose(page, files);
  await field(page, "Tags").fill(tags);
  await field(page, "Tags").press("Enter");
}

export async function search(page: Page, query: string): Promise<void> {
  await field(page, "Search").fill(query);
  await field(page, "Search").press("Enter");
}

/** The grid shows exactly these, in this order, and each has really loaded. */
export async function expectPictures(page: Page, names: string[]): Promise<void> {
  const loaded = () =>
    tiles(page).evaluateAll((images: HTMLImageElement[]) =>
      images.map((image) => (image.naturalWidth > 0 ? image.alt : `${image.alt} (not loaded)`)),
    );
  await expect.poll(loaded).toEqual(names);
}

/** Asserts that axe finds no violation, and that the page does not overflow sideways. */
export async function expectAccessible(page: Page): Promise<void> {
  // The server-rendered rows are removed one frame after the app's own appear.
  await expect(page.locator("#first-rows")).toBeHidden();
  // The legacy mode runs in this page. The default opens another, which takes twice as long.
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.html).join(" ")}`)).toEqual([]);
  const width = await page.evaluate(() => document.documentElement.scrollWidth);
  expect(width).toBeLessThanOrEqual(page.viewportSize()?.width ?? 0);
}

/** Holds matching requests back from the real server until the returned function is called. */
export async function hold(page: Page, url: string | RegExp): Promise<() => void> {
  let release = () => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route(url, async (route) => {
    await released;
    await route.continue();
  });
  return release;
}

/** Handles the next matching requests. Playwright's own `times` turns routing off under those that follow. */
export async function intercept(
  within: Page | BrowserContext,
  url: string | RegExp,
  handle: (route: Route) => Promise<void>,
  times = 1,
): Promise<void> {
  await within.route(url, (route) => (times-- > 0 ? handle(route) : route.fallback()));
}
