import type { Page } from "@playwright/test";
import {
  EXPIRED,
  button,
  expectAccessible,
  expectPictures,
  field,
  heading,
  link,
  signIn,
  signOut,
  submitLogin,
} from "../../support/app";
import { expect, test } from "../../support/fixtures";
import { run } from "../../support/process";
import { freePort } from "../../support/server";

const DEFAULT_KEY = { "Access key": "change-me" };
const NEW_KEY = "a key of our own";

test.use({ settings: { AUTH_MODE: "access-key" } });

async function changeKey(page: Page, current: string, next: string): Promise<void> {
  await field(page, "Current access key").fill(current);
  await field(page, "New access key").fill(next);
  await button(page, "Change access key").click();
}

test("a banner urges a change of the default key until it is changed", async ({ page }) => {
  const banner = page.getByText("The access key is still the default one");
  await page.goto("/");
  await expect(field(page, "Access key")).toBeFocused();
  await expect(banner).toHaveCount(0);
  await submitLogin(page, DEFAULT_KEY);
  await link(page, "Change it now").click();

  const refusal = page.locator("form").getByRole("alert");
  await changeKey(page, "not the key", NEW_KEY);
  await expect(refusal).toContainText(/current/i);
  await changeKey(page, "change-me", "short");
  await expect(refusal).toContainText("8");
  await expectAccessible(page);

  await changeKey(page, "change-me", NEW_KEY);
  await expect(page.getByText("Access key changed")).toBeVisible();
  await expect(banner).toHaveCount(0);

  await signOut(page);
  await submitLogin(page, DEFAULT_KEY);
  await expect(page.getByRole("alert")).toHaveText("Invalid access key");
  await submitLogin(page, { "Access key": NEW_KEY });
  await expect(heading(page, "All pictures")).toBeVisible();
});

test("other devices stay signed in after a change, unless that is asked for", async ({
  page,
  browser,
  baseURL,
}) => {
  const other = await browser.newPage({ baseURL });
  await signIn(other, "/", DEFAULT_KEY);
  await signIn(page, "/account", DEFAULT_KEY);

  await changeKey(page, "change-me", NEW_KEY);
  await expect(field(page, "New access key")).toBeEmpty();
  await other.reload();
  await expect(heading(other, "No pictures yet")).toBeVisible();

  await field(page, "Sign out other devices").check();
  await changeKey(page, NEW_KEY, "yet another key");
  await expect(field(page, "New access key")).toBeEmpty();
  await link(other, "Tags").click();
  await expect(other.getByRole("alert")).toHaveText(EXPIRED);
  await page.reload();
  await expect(heading(page, "Account")).toBeVisible();
  await other.close();
});

test("with Redis down the session waits, visitors still browse, and it all comes back", async ({
  page,
  browser,
  picket,
  api,
}) => {
  const port = String(await freePort());
  const options = ["--port", port, "--bind", "127.0.0.1", "--dir", picket.dataDir];
  const durable = ["--appendonly", "yes", "--appendfsync", "always"];
  const startRedis = () => run("redis-server", [...options, ...durable], {}, /Ready to accept connections/);
  let redis = await startRedis();
  try {
    await picket.restart({
      AUTH_MODE: "access-key",
      PUBLIC_READ: "true",
      REDIS_URL: `redis://127.0.0.1:${port}`,
    });
    await api.addAll({ "open.png": "", "hidden.png": "private" });
    await signIn(page, "/account", DEFAULT_KEY);
    await redis.stop();

    const refused = page.waitForResponse("**/api/v1/images?*");
    await link(page, "Picket").click();
    expect((await refused).status()).toBe(503);
    await expect(heading(page, "That did not load")).toBeVisible();
    await expect(button(page, "Account menu")).toBeVisible();
    await page.goto("/upload");
    await expect(page.getByRole("alert")).toContainText("not available");
    await expect(page).toHaveURL("/upload");

    const visitor = await browser.newPage();
    await visitor.goto(picket.url);
    await expectPictures(visitor, ["open.png"]);
    await visitor.close();

    redis = await startRedis();
    await expect.poll(async () => (await page.request.get("/api/v1/auth/whoami")).status()).toBe(200);
    await button(page, "Try again").click();
    await link(page, "Picket").click();
    await expectPictures(page, ["hidden.png", "open.png"]);
  } finally {
    await redis.stop();
  }
});
