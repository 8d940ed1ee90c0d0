// examples/notes: a second app, with permissions, paths, a prefix and a sign-in mode of its own.

import { writeFileSync } from "node:fs";
import { expect, type Page } from "@playwright/test";
import {
  EXPIRED,
  button,
  expectAccessible,
  field,
  heading,
  link,
  storedToken,
  submitLogin,
} from "../../support/app";
import { firstAdminLink, startExample } from "../../support/examples";
import { Postgres } from "../../support/postgres";
import { Provider } from "../../support/oidc/provider";
import { OWNER_SETTINGS } from "../../support/server";
import { allow, ssoLink } from "../../support/oidc/sso";
import { test } from "../../support/resources";

const PASSWORD = "granite otter lantern";
/** Of PASSWORD. */
const HASH = "$2b$04$XJUMq8RdM4iWTcp15kWB4eOIM1/us4HJDN3YCBr61pZ1mWe6qZVYm";

async function addNote(page: Page, text: string): Promise<void> {
  await field(page, "New note").fill(text);
  await button(page, "Add").click();
}

async function choosePassword(page: Page): Promise<void> {
  await field(page, "Password").fill(PASSWORD);
  await button(page, "Save and sign in").click();
  await expect(heading(page, "Notes")).toBeVisible();
}

test("owner: the guard, the client, the app's own error and its own colour", async ({ resources, page }) => {
  const { url } = await startExample(resources, "notes", OWNER_SETTINGS);
  await page.goto(`${url}/account`);
  await expect(page).toHaveURL(`${url}/sign-in?returnUrl=%2Faccount`);
  await expect(button(page, "Sign in")).toHaveCSS("background-color", "rgb(109, 63, 192)");
  await expectAccessible(page);
  await submitLogin(page);
  await expect(page).toHaveTitle("Account · Notes");
  await expect(page.locator("body")).not.toContainText(/picket|picture/i);

  await link(page, "Notes").click();
  await addNote(page, "<b>Milk</b>");
  await expect(page.getByRole("article")).toContainText("<b>Milk</b>");
  await addNote(page, "x".repeat(281));
  await expect(page.getByRole("alert")).toHaveText("A note has at most 280 characters.");

  const token = await storedToken(page);
  await page.request.post(`${url}/id/auth/logout`, { headers: { Authorization: `Bearer ${token}` } });
  await addNote(page, "Too late");
  await expect(page.getByRole("alert")).toHaveText(EXPIRED);
  await submitLogin(page);
  await button(page, "Remove").click();
  await expect(page.getByRole("article")).toHaveCount(0);
  await link(page, "Admin").click();
  await expect(page.getByRole("list", { name: "Entries" })).toContainText("Note removed");
});

for (const database of ["SQLite", "PostgreSQL"]) {
  test(`accounts, beside the app's own tables in ${database}`, async ({ resources, page, browser }) => {
    const DATABASE_URL =
      database === "SQLite"
        ? `sqlite:${await resources.folder()}/notes.db?mode=rwc`
        : (await resources.keep(Postgres.start())).url("postgres");
    const app = await startExample(resources, "notes", { AUTH_MODE: "accounts", DATABASE_URL });
    await page.goto(firstAdminLink(app));
    await field(page, "Username").fill("first");
    await choosePassword(page);
    await addNote(page, "Welcome");
    await expect(page.getByRole("article")).toContainText("Welcome");

    await link(page, "Admin").click();
    await expect(page.getByRole("region", { name: "Roles" })).toContainText("read, write, moderate, admin");
    await expect(page.locator("body")).not.toContainText(/picket|picture|scope/i);
    await button(page, "Invite someone").click();
    await field(page, "Username").fill("second");
    await field(page, "reader").check();
    await expectAccessible(page);
    await button(page, "Make their link").click();

    const reader = await browser.newPage();
    await reader.goto(await page.locator(".secret").innerText());
    await choosePassword(reader);
    // Both sets of migrations run again, and the session lasts.
    await app.stop();
    await startExample(resources, "notes", {
      AUTH_MODE: "accounts",
      DATABASE_URL,
      ADDRESS: new URL(app.url).host,
    });
    await reader.reload();
    await expect(reader.getByRole("article")).toContainText("Welcome");
    await expect(field(reader, "New note")).toBeHidden();
    const headers = { "Content-Type": "application/json" };
    expect((await reader.request.post(`${app.url}/api/notes`, { headers, data: '"No"' })).status()).toBe(403);
    await reader.goto(`${app.url}/admin`);
    await expect(heading(reader, "You do not have access to this page")).toBeVisible();
    await reader.close();
  });
}

test("oidc: a group gives one of the app's roles", async ({ resources, page }) => {
  const provider = await resources.keep(Provider.reserve({ routesRoot: "/id" }));
  provider.people.set("one", { preferred_username: "one", groups: ["staff"] });
  const { url } = await startExample(resources, "notes", {
    ...provider.settings,
    OIDC_GROUP_ROLES: "staff=writer",
  });
  await provider.start([url]);
  await page.goto(url);
  await ssoLink(page).click();
  await button(page, "Deny").click();
  await expect(page).toHaveURL(/\/sign-in\?.*error=denied/);
  await ssoLink(page).click();
  await allow(page, "one");
  await addNote(page, "From the provider");
  await expect(page.getByRole("article")).toContainText("one");
  await expect(button(page, "Remove")).toBeHidden();
  expect((await page.request.delete(`${url}/api/notes/1`)).status()).toBe(403);
});

test("a mode of the app's own still passes the gate", async ({ resources, page, request }) => {
  const HTPASSWD_FILE = `${await resources.folder()}/htpasswd`;
  writeFileSync(HTPASSWD_FILE, `listed:${HASH}\n`);
  const { url } = await startExample(resources, "notes", { AUTH_MODE: "htpasswd", HTPASSWD_FILE });
  await page.goto(url);
  await submitLogin(page, { Username: "unlisted", Password: PASSWORD });
  await expect(page.getByRole("alert")).toHaveText("Invalid username or password");
  await submitLogin(page, { Username: "listed", Password: PASSWORD });
  await addNote(page, "From the file");
  await expect(page.getByRole("article")).toContainText("listed");
  await link(page, "Account").click();
  await expect(page.getByRole("list", { name: "Entries" })).toContainText("Signed in");
  await expect(button(page, "Set up an app")).toBeVisible();

  const guess = async (password: string) =>
    (await request.post(`${url}/id/auth/login`, { data: { username: "listed", password } })).status();
  for (let count = 0; count < 5; count++) await guess("wrong");
  expect(await guess(PASSWORD)).toBe(429);

  writeFileSync(HTPASSWD_FILE, "");
  expect((await page.request.get(`${url}/api/notes`)).status()).toBe(401);
});

test("a faulty setting is named with its prefix", async ({ resources }) => {
  await expect(startExample(resources, "notes", { AUTH_MODE: "ldap" })).rejects.toThrow(
    "NOTES_AUTH_MODE must be one of htpasswd, owner",
  );
});
