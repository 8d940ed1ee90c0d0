import { defineConfig } from "@playwright/test";
import { launchOptions } from "./support/browsers/chromium";

export default defineConfig({
  testDir: "tests",
  fullyParallel: true,
  workers: 2,
  forbidOnly: Boolean(process.env.CI),
  timeout: 90_000,
  expect: { timeout: 15_000 },
  reporter: "list",
  use: {
    actionTimeout: 15_000,
    screenshot: "only-on-failure",
    launchOptions,
  },
  projects: [
    { name: "desktop", use: { viewport: { width: 1440, height: 900 } } },
    {
      name: "phone",
      testMatch: [
        "library/*.spec.ts",
        "accounts/admin.spec.ts",
        "accounts/account.spec.ts",
        "accounts/effects.spec.ts",
      ],
      use: {
        viewport: { width: 360, height: 740 },
        deviceScaleFactor: 2,
        isMobile: true,
        hasTouch: true,
        // So that axe checks the contrast of both themes.
        colorScheme: "dark",
      },
    },
    { name: "screenshot", testDir: "screenshot", use: { viewport: { width: 1280, height: 760 } } },
  ],
});
