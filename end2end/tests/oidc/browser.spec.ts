import { button, expectAccessible, expectPictures, field, link, openMenu, upload } from "../../support/app";
import { expect } from "../../support/fixtures";
import { picture } from "../../support/pictures";
import { allow, ssoLink, test, whoami } from "../../support/oidc/sso";

test.beforeEach(({ provider }) => {
  provider.people.set("u1", {
    preferred_username: "editor-1",
    email: "one@example.org",
    groups: ["editors", "chess"],
  });
});

test("one round trip signs in, comes back to the very address, and signs out at both ends", async ({
  page,
  provider,
}) => {
  const start = "/upload?tags=a%26b&x=1#f";
  await page.goto(start);
  await expect(ssoLink(page)).toBeVisible();
  await expect(field(page, "Password")).toBeHidden();
  await expectAccessible(page);
  const toProvider = page.waitForRequest((request) => request.url().startsWith(`${provider.issuer}/auth?`));
  await ssoLink(page).click();
  const asked = new URL((await toProvider).url()).searchParams;
  expect([asked.get("response_type"), asked.get("code_challenge_method")]).toEqual(["code", "S256"]);
  expect(`${asked.get("state")} ${asked.get("nonce")}`).toMatch(/^[\w-]{22,} [\w-]{22,}$/);
  await allow(page, "u1");
  await expect(page).toHaveURL(start);

  await upload(page, [picture("hidden.png")], "private");
  await link(page, "See the gallery").click();
  await expectPictures(page, ["hidden.png"]);
  const held = JSON.stringify([
    await page.context().storageState(),
    await page.evaluate(() => ({ ...sessionStorage })),
  ]);
  expect(provider.issued.filter((token) => held.includes(token))).toEqual([]);

  const menu = await openMenu(page);
  for (const fact of ["editor-1", "one@example.org", "chess"]) await expect(menu).toContainText(fact);
  await button(menu, "Sign out").click();
  await button(page, "Sign out at the provider").click();
  await page.waitForURL((url) => url.hostname === "127.0.0.1");
  await page.goto("/login");
  await ssoLink(page).click();
  await expect(field(page, "Person")).toBeVisible();
});

test("sign-ins begun in two tabs finish in either order", async ({ context }) => {
  for (const order of [(tabs: number[]) => tabs, (tabs: number[]) => tabs.toReversed()]) {
    await context.clearCookies();
    const tabs = [await context.newPage(), await context.newPage()];
    for (const [index, tab] of tabs.entries())
      await tab.goto(`/api/v1/auth/login?returnUrl=/health?tab=${index}`);
    for (const index of order([0, 1])) {
      const tab = tabs[index]!;
      await allow(tab, "u1");
      await expect(tab).toHaveURL(`/health?tab=${index}`);
      expect((await whoami(tab)).user.username).toBe("editor-1");
    }
  }
});

test("a denied sign-in explains itself, and the retry keeps the destination", async ({ page }) => {
  await page.goto("/trash");
  await ssoLink(page).click();
  await button(page, "Deny").click();
  await expect(page.getByRole("alert")).toContainText("cancelled");
  await expectAccessible(page);
  await link(page, "Try single sign-on again").click();
  await allow(page, "u1");
  await expect(page).toHaveURL("/trash");
});

test("a callback works once, and only in the browser that began it", async ({ page, playwright, picket }) => {
  await page.goto("/api/v1/auth/login?returnUrl=//elsewhere.test");
  const arriving = page.waitForRequest(/auth\/callback/);
  await allow(page, "u1");
  const callback = (await arriving).url();
  await expect(page).toHaveURL("/");

  const stranger = await playwright.request.newContext({ baseURL: picket.url });
  await stranger.get("/api/v1/auth/login", { maxRedirects: 0 });
  expect((await stranger.get(callback, { maxRedirects: 0 })).headers().location).toContain("error=stale");
  expect((await stranger.get("/api/v1/auth/whoami")).status()).toBe(401);

  await page.request.post("/api/v1/auth/logout");
  await page.goto(callback);
  await expect(page.getByRole("alert")).toContainText("already used");
  await expect(link(page, "Try single sign-on again")).toBeVisible();
});

test("a provider that is down says so, and needs no restart when it is back", async ({ page, provider }) => {
  await provider.stop();
  await page.goto("/login?returnUrl=/tags");
  await ssoLink(page).click();
  await expect(page.getByRole("alert")).toContainText("not available right now");
  await provider.start();
  await ssoLink(page).click();
  await allow(page, "u1");
  await expect(page).toHaveURL("/tags");
});

test("confirming who you are makes the provider ask again", async ({ page }) => {
  await page.goto("/api/v1/auth/login?returnUrl=/health");
  await allow(page, "u1");
  await expect(page).toHaveURL("/health");
  await page.goto("/api/v1/auth/login?returnUrl=/health");
  await expect(page).toHaveURL("/health");
  await page.goto("/api/v1/auth/login?returnUrl=/health&reauthenticate=true");
  await expect(field(page, "Person")).toBeVisible();
});

test.describe("beside accounts", () => {
  test.use({ settings: { AUTH_MODE: "accounts,oidc" } });

  test("the button stands above the password form", async ({ page }) => {
    await page.goto("/login");
    const [above, below] = [await ssoLink(page).boundingBox(), await field(page, "Username").boundingBox()];
    expect(above?.y).toBeLessThan(below?.y ?? 0);
    await expectAccessible(page);
  });
});
