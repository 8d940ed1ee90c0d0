import type { Page } from "@playwright/test";
import { PASSWORD, as, card, dialog, entry, openForm, waitUntilSignInIsOld } from "../../support/accounts";
import { button, expectAccessible, field, signIn, signOut, submitLogin } from "../../support/app";
import { Caller } from "../../support/caller";
import { expect, test } from "../../support/fixtures";
import { addPasskey as addKeyInSoftware, signInByPasskey } from "../../support/auth/passkey";

test.use({
  settings: { AUTH_MODE: "accounts" },
  baseURL: ({ picket }, use) => use(picket.localhost),
});

/** Chromium's virtual authenticator says yes to everything at once, an autofill included. */
async function plugInAuthenticator(page: Page): Promise<void> {
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("WebAuthn.enable");
  await devtools.send("WebAuthn.addVirtualAuthenticator", {
    options: {
      protocol: "ctap2",
      transport: "internal",
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    },
  });
}

const withoutAutofill = (page: Page) =>
  page.addInitScript(
    () => (PublicKeyCredential.isConditionalMediationAvailable = () => Promise.resolve(false)),
  );

async function addPasskey(page: Page, name: string): Promise<void> {
  const form = await openForm(page, "Add a passkey");
  await field(form, "Name").fill(name);
  await button(form, "Continue").click();
}

test.beforeEach(({ picket }) => picket.addUser("first", PASSWORD, ["editor"]));

test("a passkey is added, named, used with no name or password, and removed", async ({ page }) => {
  await withoutAutofill(page);
  await plugInAuthenticator(page);
  await page.goto("/account");
  await button(page, "Use a passkey").click();
  await expect(page.getByRole("alert")).toContainText("No passkey was used");
  await submitLogin(page, as("first"));

  await addPasskey(page, "Phone");
  await expect(entry(card(page, "Passkeys"), "Phone")).toContainText("Never used");
  await addPasskey(page, "The same phone");
  await expect(page.getByRole("alert")).toHaveText("This device already has a passkey for you.");
  await button(page, "Close").click();
  const rename = await openForm(page, "Rename", "Phone");
  await field(rename, "Name").fill("Laptop");
  await button(rename, "Save").click();
  await expect(entry(card(page, "Passkeys"), "Laptop")).toBeVisible();
  await expectAccessible(page);

  await signOut(page);
  await page.goto("/account");
  await button(page, "Use a passkey").click();
  await expect(entry(card(page, "Passkeys"), "Laptop")).toContainText("Last used");

  await button(await openForm(page, "Remove", "Laptop"), "Remove passkey").click();
  await expect(card(page, "Passkeys").getByRole("listitem")).toHaveCount(0);
  await signOut(page);
  await button(page, "Use a passkey").click();
  await expect(page.getByRole("alert")).toContainText("That passkey was not accepted");
});

test("the browser's autofill offers the passkey", async ({ page, context }) => {
  await plugInAuthenticator(page);
  await page.goto("/account");
  await expect(field(page, "Username")).toHaveAttribute("autocomplete", "username webauthn");
  await submitLogin(page, as("first"));
  await addPasskey(page, "Phone");
  await expect(entry(card(page, "Passkeys"), "Phone")).toContainText("Never used");

  await context.clearCookies();
  await page.reload();
  await expect(entry(card(page, "Passkeys"), "Phone")).toContainText("Last used");
});

test("a passkey confirms a change too", async ({ page, picket }) => {
  await plugInAuthenticator(page);
  await signIn(page, "/account", as("first"));
  await addPasskey(page, "Phone");
  await expect(entry(card(page, "Passkeys"), "Phone")).toBeVisible();
  await picket.restart({ AUTH_MODE: "accounts", RECENT_SIGN_IN_SECONDS: "4" });
  await waitUntilSignInIsOld(page);

  await button(await openForm(page, "Remove", "Phone"), "Remove passkey").click();
  await button(dialog(page, "Confirm that it is you"), "Use a passkey").click();
  await expect(card(page, "Notifications").getByText("Passkey removed")).toBeVisible();
});

test("where the address cannot have passkeys, the app says why", async ({ page, picket }) => {
  await page.goto(`http://pics.test:${picket.port}/account`);
  await page.getByText("No passkeys here").click();
  await expect(page.getByText("they need https")).toBeVisible();
  await submitLogin(page, as("first"));
  await expect(card(page, "Passkeys")).toContainText("they need https");
  await expect(button(page, "Add a passkey")).toHaveCount(0);
});

test("they work where the browser or a password manager has no JSON helpers, and can stay signed in", async ({
  page,
}) => {
  await withoutAutofill(page);
  await plugInAuthenticator(page);
  await page.addInitScript(`
    delete PublicKeyCredential.parseCreationOptionsFromJSON;
    delete PublicKeyCredential.parseRequestOptionsFromJSON;
    delete PublicKeyCredential.prototype.toJSON;`);
  await signIn(page, "/account", as("first"));
  await addPasskey(page, "Phone");
  await expect(entry(card(page, "Passkeys"), "Phone")).toBeVisible();
  await signOut(page);
  await page.goto("/account");
  await field(page, "Keep me signed in").check();
  await button(page, "Use a passkey").click();
  await expect(card(page, "Sessions")).toContainText("Kept signed in");
});

test("a key whose backup flags change later still signs in", async ({ picket }) => {
  const key = await addKeyInSoftware(await new Caller(picket.localhost).signIn("first", PASSWORD));
  const [eligible, backedUp] = [0x08, 0x10];
  for (const flags of [eligible | backedUp, eligible, 0]) {
    const caller = await signInByPasskey(new Caller(picket.localhost), key, flags);
    expect(await caller.status("GET trash")).toBe(200);
  }
});
