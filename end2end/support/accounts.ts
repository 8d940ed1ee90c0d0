// Helpers for the account and admin pages, and for one-time codes.

import { createHmac } from "node:crypto";
import { expect, type Locator, type Page } from "@playwright/test";
import { button } from "./app";
import type { Caller } from "./caller";

export const PASSWORD = "lantern orchard velvet 42";
export const OTHER_PASSWORD = "harbour thimble quartz 17";

/** The login form's fields for a user who has `PASSWORD`. */
export const as = (name: string) => ({ Username: name, Password: PASSWORD });

export const card = (page: Page, name: string) => page.getByRole("region", { name, exact: true });
export const dialog = (page: Page, name: string) => page.getByRole("dialog", { name, exact: true });
export const entry = (within: Locator, title: string) =>
  within
    .getByRole("listitem")
    .filter({ has: within.page().locator("strong").getByText(title, { exact: true }) });

/** Presses a button that opens a form, and gives that form's dialog. */
export async function openForm(page: Page, label: string, about?: string): Promise<Locator> {
  await button(page, about ? `${label} ${about}` : label).click();
  return dialog(page, about ? `${label}: ${about}` : label);
}

/** Reads the secret in the dialog of this name, and closes it. */
export async function takeSecret(page: Page, name: string): Promise<string> {
  const secret = await dialog(page, name).getByRole("code").textContent();
  await button(page, "Done").click();
  await expect(page.getByRole("dialog")).toHaveCount(0);
  return secret ?? "";
}

/** What an authenticator app shows (RFC 6238), now or some 30-second steps from now. */
export function totp(base32Key: string, stepsAhead = 0): string {
  const bits = [...base32Key].map((digit) =>
    "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567".indexOf(digit).toString(2).padStart(5, "0"),
  );
  const key = Buffer.from((bits.join("").match(/.{8}/g) ?? []).map((byte) => parseInt(byte, 2)));
  const counter = Buffer.alloc(8);
  counter.writeUInt32BE(Math.floor(Date.now() / 30_000) + stepsAhead, 4);
  const digest = createHmac("sha1", key).update(counter).digest();
  const number = digest.readUInt32BE(digest.readUInt8(19) & 0xf) & 0x7fffffff;
  return String(number % 1_000_000).padStart(6, "0");
}

/** On the account page. Uses up the current code, so the next sign-in needs `totp(key, 1)`. */
export async function setUpAuthenticator(page: Page): Promise<{ key: string; recoveryCodes: string[] }> {
  const form = await openForm(page, "Set up an app");
  const key = (await form.getByRole("code").textContent()) ?? "";
  await form.getByLabel("Code", { exact: true }).fill(totp(key));
  await button(form, "Turn on").click();
  await expect(dialog(page, "Your recovery codes")).toBeVisible();
  // The codes are shown only once, so pressing Escape must not close the dialog.
  for (let press = 0; press < 3; press++) await page.keyboard.press("Escape");
  return { key, recoveryCodes: (await takeSecret(page, "Your recovery codes")).split("\n") };
}

/** The same through the API. */
export async function enrolAuthenticator(caller: Caller): Promise<{ key: string; recoveryCodes: string[] }> {
  const { secret: key } = await caller.ok<{ secret: string }>("POST account/totp");
  const { codes } = await caller.ok<{ codes: string[] }>("POST account/totp/confirm", { otp: totp(key) });
  return { key, recoveryCodes: codes };
}

/** Waits until the server no longer counts this page's sign-in as recent. */
export async function waitUntilSignInIsOld(page: Page): Promise<void> {
  const code = () =>
    page.evaluate(async () => {
      const token = sessionStorage.getItem("auth_token");
      const headers = token ? { Authorization: `Bearer ${token}` } : undefined;
      // Begins an enrolment, which changes nothing until it is confirmed.
      const reply = await fetch("/api/v1/account/totp", { method: "POST", headers });
      return ((await reply.json()) as { code?: string }).code;
    });
  await expect.poll(code).toBe("reauthentication_required");
}
