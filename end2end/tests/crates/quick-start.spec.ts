// The quick start in auth/README.md, as a stranger would run it.

import { readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "@playwright/test";
import { button, field, heading, submitLogin } from "../../support/app";
import { EXAMPLES, firstAdminLink, startExample } from "../../support/examples";
import { API_TOKEN, OWNER, OWNER_SETTINGS } from "../../support/server";
import { test } from "../../support/resources";

const read = (file: string) => readFileSync(path.join(EXAMPLES, "quick-start", file), "utf8");

test("the README shows the very files that are built, and they hold few lines of auth code", () => {
  const manual = read("../../auth/README.md");
  for (const file of ["index.html", "src/main.rs", "src/server.rs", "src/browser.rs"])
    expect(manual, file).toContain(`\n${read(file)}\`\`\``);
  const dependencies = read("Cargo.toml").replace(/^[^]*?(?=\[target)/, "");
  expect(manual).toContain(dependencies.replace(/path = "[^"]*"/g, 'git = "PICKET_URL"'));

  const isAuth = /auth|SignedIn|SignOut|Guard|LoginPage|InvitePage|client|user\./i;
  const lines = (read("src/server.rs") + read("src/browser.rs"))
    .split("\n")
    .filter((line) => isAuth.test(line));
  expect(lines.length).toBeGreaterThan(10);
  expect(lines.length).toBeLessThanOrEqual(30);
});

test("it has a login page, a guarded route, a protected handler and a client", async ({
  resources,
  page,
}) => {
  const { url } = await startExample(resources, "hello", OWNER_SETTINGS);
  expect((await page.request.get(`${url}/api/hello`)).status()).toBe(401);
  await page.goto(url);
  await expect(heading(page, "Sign in to Hello")).toBeVisible();
  await submitLogin(page, { Username: OWNER.username, Password: "wrong" });
  await expect(page.getByRole("alert")).toHaveText("Invalid username or password");

  const call = page.waitForRequest("**/api/hello");
  await submitLogin(page);
  await expect(heading(page, "Hello, owner")).toBeVisible();
  const headers = { Authorization: (await (await call).headerValue("Authorization")) ?? "" };
  expect((await page.request.get(`${url}/api/hello`, { headers })).status()).toBe(200);
  await page.reload();
  await button(page, "Sign out").click();
  await expect(heading(page, "Sign in to Hello")).toBeVisible();
  expect((await page.request.get(`${url}/api/hello`, { headers })).status(), "revoked").toBe(401);
});

test("guesses are limited and other sites are refused, unasked", async ({ resources, request }) => {
  const { url } = await startExample(resources, "hello", OWNER_SETTINGS);
  const foreign = await request.post(`${url}/api/auth/token`, {
    data: OWNER,
    headers: { Origin: "https://other.test" },
  });
  expect(await foreign.json()).toMatchObject({ code: "cross_origin" });
  const statuses = [];
  for (let guess = 0; guess < 6; guess++)
    statuses.push(
      (await request.post(`${url}/api/auth/token`, { data: { ...OWNER, password: "no" } })).status(),
    );
  expect(statuses).toEqual([401, 401, 401, 401, 401, 429]);
});

const KEY = "a key that the family shares";
for (const [settings, fields] of [
  [{ AUTH_MODE: "token", API_BEARER_TOKEN: API_TOKEN }, { "API token": API_TOKEN }],
  [{ AUTH_MODE: "access-key", BOOTSTRAP_PASSWORD: KEY }, { "Access key": KEY }],
] as const) {
  test(`${settings.AUTH_MODE} is a change of settings`, async ({ resources, page }) => {
    await page.goto((await startExample(resources, "hello", settings)).url);
    await submitLogin(page, fields);
    await expect(page.getByRole("heading", { name: /^Hello, / })).toBeVisible();
  });
}

test("basic is a change of settings", async ({ resources, browser, request }) => {
  const { url } = await startExample(resources, "hello", { BASIC_AUTH_TOKEN: KEY });
  expect((await request.get(url)).headers()["www-authenticate"]).toContain('Basic realm="Hello"');
  const page = await browser.newPage({ httpCredentials: { username: "", password: KEY } });
  await page.goto(url);
  await expect(page.getByRole("heading", { name: /^Hello, / })).toBeVisible();
  await page.close();
});

test("accounts is a change of settings, with a safe cookie of the app's name", async ({
  resources,
  page,
}) => {
  const app = await startExample(resources, "hello", { AUTH_MODE: "accounts" });
  await page.goto(app.url);
  await expect(field(page, "Password")).toBeVisible();
  await expect(button(page, "Use a passkey"), "that feature is off").toBeHidden();
  await page.goto(firstAdminLink(app));
  await field(page, "Username").fill("first");
  await field(page, "Password").fill("granite otter lantern");
  await button(page, "Save and sign in").click();
  await expect(heading(page, "Hello, first")).toBeVisible();
  expect(await page.context().cookies()).toMatchObject([
    { name: expect.stringMatching(/^hello_session_/), httpOnly: true, sameSite: "Lax" },
  ]);
});

for (const [feature, settings] of Object.entries({
  oidc: { AUTH_MODE: "oidc" },
  redis: { AUTH_MODE: "accounts", REDIS_URL: "redis://127.0.0.1:1" },
  postgres: { AUTH_MODE: "accounts", DATABASE_URL: "postgres://127.0.0.1:1/none" },
})) {
  test(`without the ${feature} feature, asking for it stops the start and names it`, async ({
    resources,
  }) => {
    await expect(startExample(resources, "hello", settings)).rejects.toThrow(`\`${feature}\` feature`);
  });
}
