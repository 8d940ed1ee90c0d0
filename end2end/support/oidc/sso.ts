// Playwright fixtures and helpers for single sign-on with the test provider.

import type { Page } from "@playwright/test";
import { button, field } from "../app";
import { test as base, expect } from "../fixtures";
import { CLIENT, Provider, type ProviderOptions } from "./provider";
import { Picket, type Settings } from "../server";

export interface Me {
  user: {
    id: string;
    username: string;
    email: string | null;
    authType: string;
    roles: string[];
    groups?: string[];
    subject?: string;
  };
  permissions: string[];
}

/** As the usual fixtures, with a provider, and `settings` laid over what Picket needs to use it. */
export const test = base.extend<{ providerOptions: ProviderOptions; provider: Provider }>({
  providerOptions: [{}, { option: true }],

  provider: async ({ providerOptions }, use) => {
    const provider = await Provider.reserve(providerOptions);
    await use(provider);
    await provider.stop();
  },

  // The provider starts second, since it must know Picket's port. So every test begins with it down.
  picket: async ({ provider, settings }, use, testInfo) => {
    const picket = await Picket.start({ ...provider.settings, ...settings });
    await provider.start([picket.url]);
    await use(picket);
    await picket.remove();
    if (testInfo.status !== testInfo.expectedStatus)
      await testInfo.attach("server log", { body: picket.output });
    for (const secret of [CLIENT.secret, ...provider.issued]) expect(picket.output).not.toContain(secret);
  },
});

export const ssoLink = (page: Page) => page.getByRole("link", { name: /single sign-on/ });

/** On the provider's page. */
export async function allow(page: Page, person: string): Promise<void> {
  await field(page, "Person").fill(person);
  await button(page, "Allow").click();
}

/** From a browser that nobody knows, without loading the app on the way. Gives `signed in`, or the error. */
export async function signInAs(page: Page, person: string, home = ""): Promise<string> {
  await page.context().clearCookies();
  await page.goto(`${home}/api/v1/auth/login?returnUrl=/health`);
  const provider = new URL(page.url()).origin;
  await allow(page, person);
  await page.waitForURL((url) => url.origin !== provider, { waitUntil: "commit" });
  const { pathname, searchParams } = new URL(page.url());
  return pathname === "/health" ? "signed in" : (searchParams.get("error") ?? pathname);
}

export async function whoami(page: Page): Promise<Me> {
  const reply = await page.request.get("/api/v1/auth/whoami");
  await expect(reply).toBeOK();
  return (await reply.json()) as Me;
}

export const restart = (picket: Picket, provider: Provider, settings: Settings) =>
  picket.restart({ ...provider.settings, ...settings });
