// The default Playwright fixtures: a Picket for each test, an API client, and a check for page errors.

import { test as base, expect } from "@playwright/test";
import { Api } from "./api";
import { Picket, type Settings } from "./server";

interface Fixtures {
  /** Set it with `test.use({ settings: { AUTH_MODE: "token" } })`. */
  settings: Settings;
  /** This test's own server. Relative addresses lead to it. */
  picket: Picket;
  api: Api;
  /** Panics, uncaught errors and policy violations in any tab. Any that are left fail the test. */
  faults: string[];
}

export const test = base.extend<Fixtures>({
  settings: [{}, { option: true }],

  picket: async ({ settings }, use, testInfo) => {
    const picket = await Picket.start(settings);
    await use(picket);
    await picket.remove();
    if (testInfo.status !== testInfo.expectedStatus)
      await testInfo.attach("server log", { body: picket.output });
  },

  baseURL: async ({ picket }, use) => use(picket.url),

  // The contexts that a test opened itself would otherwise run on through all the later tests.
  context: async ({ context, browser }, use) => {
    await use(context);
    await context.unrouteAll({ behavior: "ignoreErrors" });
    for (const other of browser.contexts()) if (other !== context) await other.close();
  },

  // A route that is still being handled when its test ends is no failure.
  page: async ({ page }, use) => {
    await use(page);
    await page.unrouteAll({ behavior: "ignoreErrors" });
  },

  api: async ({ picket }, use) => use(new Api(picket.url)),

  faults: [
    async ({ context }, use) => {
      const faults: string[] = [];
      context.on("weberror", (error) => faults.push(String(error.error())));
      context.on("console", (message) => {
        if (/panicked|Content.Security.Policy/i.test(message.text())) faults.push(message.text());
      });
      await use(faults);
      expect(faults).toEqual([]);
    },
    { auto: true },
  ],
});

export { expect };
