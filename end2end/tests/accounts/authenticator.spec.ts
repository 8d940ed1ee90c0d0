import {
  OTHER_PASSWORD,
  PASSWORD,
  as,
  card,
  dialog,
  entry,
  openForm,
  setUpAuthenticator,
  takeSecret,
  totp,
  waitUntilSignInIsOld,
} from "../../support/accounts";
import {
  button,
  expectAccessible,
  field,
  heading,
  link,
  signIn,
  signOut,
  storedToken,
  submitLogin,
} from "../../support/app";
import { expect, test } from "../../support/fixtures";
import { OWNER } from "../../support/server";

const GENEROUS = { LOGIN_ATTEMPTS_PER_MINUTE: "30" };

test.use({ settings: { AUTH_MODE: "accounts", ...GENEROUS } });

for (const mode of ["owner", "accounts"]) {
  test(`in ${mode} mode the code is a second step, and a recovery code works once`, async ({
    page,
    picket,
  }) => {
    const login = mode === "owner" ? undefined : as("first");
    picket.addUser("first", PASSWORD, ["editor"]);
    await picket.restart({ AUTH_MODE: mode, ...GENEROUS });
    await signIn(page, "/account", login);
    const { key, recoveryCodes } = await setUpAuthenticator(page);
    expect(new Set(recoveryCodes).size).toBe(10);
    await signOut(page);

    await page.goto("/upload");
    await submitLogin(page, login);
    await expect(field(page, "Code")).toBeFocused();
    expect((await page.request.get("/api/v1/auth/whoami")).status()).toBe(401);
    await submitLogin(page, { Code: totp(key, 5) });
    await expect(page.getByRole("alert")).toContainText("That code is wrong");
    await expectAccessible(page);
    await submitLogin(page, { Code: totp(key, 1) });
    await expect(heading(page, "Upload")).toBeVisible();

    const signInWithRecoveryCode = async () => {
      await signOut(page);
      await page.goto("/account");
      await submitLogin(page, login);
      await submitLogin(page, { Code: `${recoveryCodes[0]}` });
    };
    await signInWithRecoveryCode();
    await expect(card(page, "Authenticator app")).toContainText("9 recovery codes left");
    await signInWithRecoveryCode();
    await expect(page.getByRole("alert")).toContainText("has been used");
    await button(page, "Start over").click();
    await expect(field(page, "Username")).toBeVisible();
  });
}

test("enrolment needs the right code; codes can be renewed, and the app turned off", async ({
  page,
  picket,
}) => {
  picket.addUser("first", PASSWORD, ["viewer"]);
  await signIn(page, "/account", as("first"));
  const form = await openForm(page, "Set up an app");
  await expect(form.getByRole("img", { name: "QR code" })).not.toHaveJSProperty("naturalWidth", 0);
  await field(form, "Code").fill("12345");
  await button(form, "Turn on").click();
  await expect(form.getByRole("alert")).toBeVisible();
  await expectAccessible(page);
  await button(form, "Close").click();

  const { recoveryCodes } = await setUpAuthenticator(page);
  const renewal = await openForm(page, "New recovery codes");
  await button(renewal, "Make new codes").click();
  expect(await takeSecret(page, "Your recovery codes")).not.toContain(recoveryCodes[0]);
  await button(await openForm(page, "Turn off"), "Turn off the app").click();
  await expect(button(page, "Set up an app")).toBeVisible();
  await signOut(page);
  await signIn(page, "/account", as("first"));
});

test("a role that needs a second factor is withheld until there is one", async ({ page, picket }) => {
  picket.addUser("first", PASSWORD, ["admin"]);
  picket.addUser("second", PASSWORD, ["editor"]);
  await signIn(page, "/admin", as("first"));
  const form = await openForm(page, "Edit", "editor");
  await field(form, "Require a second factor").check();
  await button(form, "Save role").click();
  await expect(entry(card(page, "Roles"), "editor")).toContainText("Needs a second factor");
  await signOut(page);

  await signIn(page, "/upload", as("second"));
  await expect(heading(page, "You do not have access to this page")).toBeVisible();
  await link(page, "set one up").click();
  await setUpAuthenticator(page);
  await expect(link(page, "set one up")).toHaveCount(0);
  await link(page, "Upload").click();
  await expect(heading(page, "Upload")).toBeVisible();
});

test("a password link does not get around the code", async ({ page, picket }) => {
  picket.addUser("first", PASSWORD, ["admin"]);
  await signIn(page, "/account", as("first"));
  const { key } = await setUpAuthenticator(page);
  await page.goto("/admin");
  await openForm(page, "Manage", "first");
  await button(await openForm(page, "Make a password link", "first"), "Make a password link").click();
  await page.goto(await takeSecret(page, "One-time link"));
  await field(page, "Password").fill(OTHER_PASSWORD);
  await button(page, "Save and sign in").click();
  await field(page, "Code").fill(totp(key, 1));
  await button(page, "Save and sign in").click();
  await expect(heading(page, "All pictures")).toBeVisible();
});

test("the owner confirms with password and code, and the earlier token dies", async ({ page, picket }) => {
  await picket.restart(GENEROUS);
  await signIn(page, "/account");
  const { key } = await setUpAuthenticator(page);
  const earlier = await storedToken(page);
  await picket.restart({ ...GENEROUS, RECENT_SIGN_IN_SECONDS: "4" });
  await waitUntilSignInIsOld(page);

  await button(await openForm(page, "Turn off"), "Turn off the app").click();
  const confirm = dialog(page, "Confirm that it is you");
  await field(confirm, "Password").fill(OWNER.password);
  await button(confirm, "Confirm").click();
  await field(confirm, "Code").fill(totp(key, 1));
  await button(confirm, "Confirm").click();
  await expect(button(page, "Set up an app")).toBeVisible();
  const whoami = await page.request.get("/api/v1/auth/whoami", {
    headers: { Authorization: `Bearer ${earlier}` },
  });
  expect(whoami.status()).toBe(401);
});
