import type { Page } from "@playwright/test";
import {
  EXPIRED,
  button,
  endSessionOnServer,
  expectPictures,
  expectUploadLimit,
  field,
  heading,
  hold,
  intercept,
  link,
  signIn,
  signOut,
  submitLogin,
} from "../../support/app";
import { expect, test } from "../../support/fixtures";

/** From the next page load on, records every heading that is ever in the page, however briefly. */
async function recordHeadings(page: Page): Promise<Set<string>> {
  const seen = new Set<string>();
  page.on("console", (message) => message.type() === "debug" && seen.add(message.text()));
  await page.addInitScript(() => {
    const report = () => document.querySelectorAll("h1").forEach((h1) => console.debug(h1.textContent));
    new MutationObserver(report).observe(document, { subtree: true, childList: true, characterData: true });
  });
  return seen;
}

async function reloadWithSlowWhoami(page: Page): Promise<void> {
  const release = await hold(page, "**/auth/whoami");
  const asked = page.waitForRequest("**/auth/whoami");
  await page.reload();
  await asked;
  await expect(page.getByRole("main").getByRole("status", { name: "Loading" })).toBeAttached();
  await expect(link(page, "Sign in")).toHaveCount(0);
  release();
}

test("while whoami is slow, the owner never sees the login form", async ({ page }) => {
  await signIn(page, "/upload");
  const headings = await recordHeadings(page);
  await reloadWithSlowWhoami(page);
  await expect(heading(page, "Upload")).toBeVisible();
  expect([...headings]).toEqual(["Upload"]);
});

test("while whoami is slow, someone with a dead token never sees the upload form", async ({ page }) => {
  await signIn(page, "/upload");
  await expectUploadLimit(page);
  await endSessionOnServer(page);
  const headings = await recordHeadings(page);
  await reloadWithSlowWhoami(page);
  await expect(page.getByRole("alert")).toHaveText(EXPIRED);
  expect([...headings]).toEqual(["Sign in to Picket"]);
});

test("when whoami cannot be reached, the guard offers a retry and not a login", async ({ page }) => {
  await signIn(page, "/upload");
  await intercept(page, "**/auth/whoami", (route) => route.abort());
  await page.reload();
  await button(page, "Try again").click();
  await expect(heading(page, "Upload")).toBeVisible();
});

test("every guarded page sends a visitor to the login", async ({ page }) => {
  for (const path of ["/upload", "/trash", "/account"]) {
    await page.goto(path);
    await expect(page).toHaveURL(`/login?returnUrl=${encodeURIComponent(path)}`);
  }
});

test("path, query and fragment come back exactly after signing in", async ({ page }) => {
  const path = "/upload?tags=a%26b&x=1#f";
  await page.goto(path);
  await expect(page).toHaveURL(`/login?returnUrl=${encodeURIComponent(path)}`);
  await submitLogin(page);
  await expect(page).toHaveURL(path);
  await expect(field(page, "Tags")).toHaveValue("a&b");
});

test("a returnUrl that leaves the app, or goes in a circle, leads home", async ({ page }) => {
  await page.goto("/login?returnUrl=//elsewhere.test");
  await submitLogin(page);
  await expect(page).toHaveURL("/");
  const host = "elsewhere.test";
  for (const url of [
    `/\\${host}`,
    `/\t/${host}`,
    `/.//${host}`,
    `http://${host}`,
    "javascript:alert(1)",
    "/login",
  ]) {
    await page.goto(`/login?returnUrl=${encodeURIComponent(url)}`);
    await expect(page).toHaveURL("/");
  }
});

test("Back from the login page returns to where you were", async ({ page }) => {
  await page.goto("/tags");
  await link(page, "Picket").click();
  for (let round = 0; round < 2; round++) {
    await link(page, "Add the first pictures").click();
    await expect(page).toHaveURL("/login?returnUrl=%2Fupload");
    await page.goBack();
    await expect(page).toHaveURL("/");
  }
  await page.goBack();
  await expect(heading(page, "Tags")).toBeVisible();
});

test("awkward searches survive a click, a reload and a sign-in", async ({ page, api }) => {
  const tags = ["100%", "%41", "c++", "a&b"];
  await api.add("decoy.png", "a, c, 100");
  for (const [index, tag] of tags.entries()) {
    const name = `${index}.png`;
    await api.add(name, tag);
    const expectResults = async () => {
      await expect(field(page, "Search")).toHaveValue(tag);
      await expectPictures(page, [name]);
    };
    await page.goto("/tags");
    await link(page, `${tag} 1`).click();
    await expectResults();
    await page.reload();
    await expectResults();
    await link(page, "Sign in").click();
    await submitLogin(page);
    await expectResults();
    await signOut(page);
  }
});
