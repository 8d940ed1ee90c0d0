import {
  EXPIRED,
  button,
  closeViewer,
  endSessionOnServer,
  expectAccessible,
  expectPictures,
  expectUploadLimit,
  field,
  heading,
  hold,
  link,
  openDetails,
  openMenu,
  search,
  signIn,
  signOut,
  storedToken,
  submitLogin,
} from "../../support/app";
import { expect, test } from "../../support/fixtures";

test("tags that were being typed survive an expired session", async ({ page, api }) => {
  const { id } = await api.add("cat.png");
  await signIn(page, `/images/${id}`);
  await openDetails(page);
  // Or the request for suggestions could be the one that meets the 401.
  const suggested = page.waitForResponse("**/api/v1/tags?*");
  await field(page, "Add tags").fill("half a thought");
  await suggested;
  await endSessionOnServer(page);
  await button(page, "Add").click();

  await expect(page.getByRole("alert")).toContainText(EXPIRED);
  await expect(field(page, "Add tags")).toBeHidden();
  await expectAccessible(page);
  await link(page, "Log in").click();
  await submitLogin(page);

  await expect(field(page, "Add tags")).toHaveValue("half a thought");
  await button(page, "Add").click();
  await expect(link(page, "half a thought")).toBeVisible();
});

test("an expired session takes hidden pictures off the screen", async ({ page, api }) => {
  await api.addAll({ "open.png": "cat", "hidden.png": "cat, private" });
  await signIn(page);
  await expectPictures(page, ["hidden.png", "open.png"]);
  await endSessionOnServer(page);
  await search(page, "cat");
  await expect(page.getByRole("alert")).toContainText(EXPIRED);
  await expectPictures(page, ["open.png"]);
});

test("a slow 401 for the previous session does not end the new one", async ({ page }) => {
  await signIn(page);
  const release = await hold(page, "**/api/v1/limits");
  await link(page, "Upload").click();
  await signOut(page);
  await link(page, "Sign in").click();
  await submitLogin(page);
  await expect(page).toHaveURL("/");

  const refused = page.waitForResponse("**/api/v1/limits");
  release();
  await (await refused).finished();
  expect((await refused).status()).toBe(401);
  await link(page, "Upload").click();
  await expectUploadLimit(page);
});

test.describe("with a token that lasts five seconds", () => {
  test.use({ settings: { JWT_EXPIRY_SECONDS: "5" } });

  test("an idle page notices when the time is up", async ({ page }) => {
    await signIn(page, "/upload");
    await expect(page.getByRole("alert")).toHaveText(EXPIRED);
    await expect(page).toHaveURL("/login?returnUrl=%2Fupload");
  });
});

test("the countdown is only a hint: when it ends, the server is asked", async ({ page }) => {
  await page.clock.install();
  await signIn(page, "/upload");
  await field(page, "Tags").fill("still here");
  const asked = page.waitForResponse("**/auth/whoami");
  await page.clock.fastForward("25:00:00");
  expect((await asked).status()).toBe(200);
  await expect((await openMenu(page)).getByRole("timer")).toHaveText("23 h 59 min");
  await expect(field(page, "Tags")).toHaveValue("still here");
});

for (const days of [-1, 1]) {
  test(`a device clock that is ${days} day off changes nothing`, async ({ page }) => {
    await page.clock.install({ time: Date.now() + days * 86_400_000 });
    await signIn(page, "/upload");
    await page.reload();
    await expect(heading(page, "Upload")).toBeVisible();
    await expect((await openMenu(page)).getByRole("timer")).toHaveText(/^23 h 5\d min$/);
  });
}

test("a new tab is signed in, and signing out or in reaches every tab", async ({ page, context, api }) => {
  await api.add("hidden.png", "private");
  await signIn(page);
  const opened = context.waitForEvent("page");
  await link(page, "hidden.png (private)").click({ modifiers: ["ControlOrMeta"] });
  const second = await opened;
  await expect(button(second, "Delete")).toBeVisible();
  await closeViewer(second);

  await signOut(second);
  await expect(link(page, "Sign in")).toBeVisible();
  await expect(heading(page, "No pictures yet")).toBeVisible();
  expect(await storedToken(page)).toBeNull();

  await link(second, "Sign in").click();
  await submitLogin(second);
  await expectPictures(page, ["hidden.png"]);
});

test("with storage blocked, browsing and signing in still work", async ({ page, api }) => {
  await api.addAll({ "open.png": "", "hidden.png": "private" });
  await page.addInitScript(() => {
    const get = () => {
      throw new DOMException("Access is denied", "SecurityError");
    };
    Object.defineProperties(window, { sessionStorage: { get }, localStorage: { get } });
  });
  await page.goto("/");
  await expectPictures(page, ["open.png"]);
  await signIn(page);
  await expectPictures(page, ["hidden.png", "open.png"]);
});

test("with junk where the token is kept, the gallery works", async ({ page, api }) => {
  await api.add("open.png");
  await page.goto("/");
  for (const junk of ["", "junk", '{"a":1}', "two words", "line\nbreak", "ключ🔑"]) {
    await page.evaluate((junk) => sessionStorage.setItem("auth_token", junk), junk);
    await page.reload();
    await expectPictures(page, ["open.png"]);
    await expect(link(page, "Sign in")).toBeVisible();
  }
});
