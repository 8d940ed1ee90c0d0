import {
  OTHER_PASSWORD,
  PASSWORD,
  as,
  card,
  dialog,
  entry,
  openForm,
  takeSecret,
  waitUntilSignInIsOld,
} from "../../support/accounts";
import { button, expectAccessible, field, signIn, signOut } from "../../support/app";
import { expect, test } from "../../support/fixtures";

test.use({ settings: { AUTH_MODE: "accounts" } });

test.beforeEach(async ({ page, picket }) => {
  picket.addUser("first", PASSWORD, ["editor"]);
  await signIn(page, "/account", as("first"));
});

test("a password can be changed, but not to a weak one", async ({ page }) => {
  await field(page, "Current password").fill(PASSWORD);
  await field(page, "New password").fill("password1");
  await button(page, "Change password").click();
  await expect(page.getByRole("alert")).toContainText(/guess|common/i);
  await expectAccessible(page);
  await field(page, "New password").fill(OTHER_PASSWORD);
  await button(page, "Change password").click();
  await expect(entry(card(page, "Recent activity"), "Password changed")).toBeVisible();
  await signOut(page);
  await signIn(page, "/account", { Username: "first", Password: OTHER_PASSWORD });
});

test("another device's session is listed and can be ended, and so can this one", async ({
  page,
  request,
}) => {
  const headers = { "User-Agent": "Mozilla/5.0 (Windows NT 10.0; rv:140.0) Gecko/20100101 Firefox/140.0" };
  await request.post("/api/v1/auth/login", { headers, data: { username: "first", password: PASSWORD } });
  await page.reload();
  const sessions = card(page, "Sessions").getByRole("listitem");
  await expect(sessions).toHaveText([/This device/, /Firefox on Windows.*127.0.0.1 · Last used/]);

  await button(await openForm(page, "End", "Firefox on Windows"), "End session").click();
  await expect(sessions).toHaveCount(1);
  expect((await request.get("/api/v1/auth/whoami")).status()).toBe(401);

  await sessions.getByRole("button").click();
  await button(page, "End session").click();
  await expect(page).toHaveURL("/login?returnUrl=%2Faccount");
});

test("a token is shown once, does only what was ticked, and can be revoked", async ({
  page,
  request,
  api,
}) => {
  const { id } = await api.add("cat.png");
  const form = await openForm(page, "New token");
  await expect(field(form, "Name")).toBeFocused();
  await field(form, "Name").fill("Wall display");
  await field(form, "upload").uncheck();
  await field(form, "Expires").selectOption("Never");
  await expectAccessible(page);
  await button(form, "Make token").click();
  await button(dialog(page, "Your new token"), "Copy").click();
  await expect(button(page, "Copied")).toBeVisible();
  await expectAccessible(page);
  const token = await takeSecret(page, "Your new token");
  expect(await page.content()).not.toContain(token);
  await expect(entry(card(page, "API tokens"), "Wall display")).toContainText(
    "read · Never expires · Never used",
  );

  const headers = { Authorization: `Bearer ${token}` };
  expect((await request.get(`/api/v1/images/${id}`, { headers })).status()).toBe(200);
  expect((await request.delete(`/api/v1/images/${id}`, { headers })).status()).toBe(403);
  await button(await openForm(page, "Revoke", "Wall display"), "Revoke token").click();
  await expect(card(page, "API tokens").getByRole("listitem")).toHaveCount(0);
  expect((await request.get(`/api/v1/images/${id}`, { headers })).status()).toBe(401);
});

test("after a while a change asks for the password, and then goes through", async ({ page, picket }) => {
  await picket.restart({ AUTH_MODE: "accounts", RECENT_SIGN_IN_SECONDS: "4" });
  await waitUntilSignInIsOld(page);
  const form = await openForm(page, "New token");
  const confirm = dialog(page, "Confirm that it is you");
  await field(form, "Name").fill("Backup");
  await button(form, "Make token").click();
  await button(confirm, "Close").click();
  await expect(form.getByRole("alert")).toContainText("sign in again");

  await button(form, "Make token").click();
  await field(confirm, "Password").fill("not the password");
  await button(confirm, "Confirm").click();
  await expect(confirm.getByRole("alert")).toHaveText("That password is not right.");
  await expectAccessible(page);
  await field(confirm, "Password").fill(PASSWORD);
  await button(confirm, "Confirm").click();
  await takeSecret(page, "Your new token");
  await expect(card(page, "API tokens").getByRole("listitem")).toHaveText([/Backup/]);
  await expect(card(page, "Sessions").getByRole("listitem")).toHaveCount(1);
});

test("a token that has expired says so", async ({ page }) => {
  const data = { name: "Old script", permissions: ["read"], expiresInSeconds: 1 };
  await expect(await page.request.post("/api/v1/account/tokens", { data })).toBeOK();
  await expect(async () => {
    await page.reload();
    await expect(entry(card(page, "API tokens"), "Old script")).toContainText("Expired on", {
      timeout: 3000,
    });
  }).toPass();
});
