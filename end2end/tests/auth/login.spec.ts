import {
  button,
  expectAccessible,
  field,
  heading,
  hold,
  openMenu,
  signIn,
  signOut,
  storedToken,
  submitLogin,
} from "../../support/app";
import { expect, test } from "../../support/fixtures";
import { OWNER } from "../../support/server";

test("a wrong password is refused beside the form, and the right one then works", async ({ page }) => {
  await page.goto("/login");
  await expect(field(page, "Username")).toBeFocused();
  await button(page, "Sign in").click();
  await expect(page.locator("input:invalid")).toHaveCount(2);

  await submitLogin(page, { Username: OWNER.username, Password: "not the password" });
  await expect(page.getByRole("alert")).toHaveText("Invalid username or password");
  await expect(field(page, "Username")).toHaveValue(OWNER.username);
  await expectAccessible(page);

  await button(page, "Show Password").click();
  await expect(field(page, "Password")).toHaveAttribute("type", "text");

  const release = await hold(page, "**/auth/token");
  await submitLogin(page);
  await expect(button(page, "Sign in")).toHaveAttribute("aria-busy", "true");
  release();
  await expect(page).toHaveURL("/");
  await expect(await openMenu(page)).toContainText(/owner.*Owner password.*admin.*23 h 59 min/);
});

test.describe("with two guesses a minute", () => {
  test.use({ settings: { LOGIN_ATTEMPTS_PER_MINUTE: "2" } });

  test("a rate limit and an outage each have their own words", async ({ page, picket }) => {
    await page.goto("/login");
    for (const guess of ["one", "two"]) {
      await submitLogin(page, { Username: OWNER.username, Password: guess });
      await expect(page.getByRole("alert")).toHaveText("Invalid username or password");
    }
    await submitLogin(page);
    await expect(page.getByRole("alert")).toHaveText(/^Too many attempts. Try again in \d+ seconds?.$/);

    await picket.stop();
    await submitLogin(page);
    await expect(page.getByRole("alert")).toContainText("The server is not available");
  });
});

test.describe("with a password in several scripts", () => {
  const password = " pässwörd:пароль🔑 $#'\"\\";
  test.use({ settings: { OWNER_PASSWORD: password } });

  test("the form takes it exactly", async ({ page }) => {
    await signIn(page, "/upload", { Username: OWNER.username, Password: password });
    await expect(heading(page, "Upload")).toBeVisible();
  });
});

test("a reload keeps the session, and signing out ends it on the server", async ({ page }) => {
  await signIn(page, "/upload");
  await page.reload();
  await expect(heading(page, "Upload")).toBeVisible();
  const token = await storedToken(page);
  expect(token).toMatch(/^[\w-]+\.[\w-]+\.[\w-]+$/);

  await signOut(page);
  await expect(page).toHaveURL("/");
  expect(await storedToken(page)).toBeNull();
  const whoami = await page.request.get("/api/v1/auth/whoami", {
    headers: { Authorization: `Bearer ${token}` },
  });
  expect(whoami.status()).toBe(401);
});

test("a sign-out that does not reach the server says so", async ({ page }) => {
  await signIn(page);
  await page.route("**/auth/logout", (route) => route.abort());
  await button(await openMenu(page), "Sign out").click();
  await expect(page.getByText("You are still signed in.")).toBeVisible();
  await expect(button(page, "Account menu")).toBeVisible();
});

test("the password is masked, and can be pasted or filled by a password manager", async ({
  page,
  context,
}) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.goto("/login");
  const password = field(page, "Password");
  await expect(password).toHaveAttribute("type", "password");
  await expect(password).toHaveAttribute("autocomplete", "current-password");
  await password.focus();
  await page.evaluate(() => navigator.clipboard.writeText("from the clipboard"));
  await password.press("ControlOrMeta+v");
  await expect(password).toHaveValue("from the clipboard");
});
