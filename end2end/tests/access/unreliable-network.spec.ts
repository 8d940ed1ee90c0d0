// Any reply may be late, lost or repeated, and an honest browser stays signed in all the same.

import { setTimeout as sleep } from "node:timers/promises";
import { PASSWORD } from "../../support/accounts";
import type { Api } from "../../support/api";
import { expect, test } from "../../support/fixtures";
import { ModelBrowser, type Site } from "../../support/auth/model-browser";
import { OWNER } from "../../support/server";

const STEPS_PER_ROUND = 30;

/** One browser for each seed. Replies stay on their way through the `pauses`, as when a device sleeps. */
async function browse(
  api: Api,
  site: Omit<Site, "url" | "picture">,
  seeds: number,
  pauses: number[],
): Promise<ModelBrowser[]> {
  const { id } = await api.add("hidden.png", "private");
  const whole = { ...site, url: api.caller.url, picture: `GET images/${id}/thumbnail` };
  const browsers = Array.from({ length: seeds }, (_, index) => new ModelBrowser(whole, index + 1));
  await Promise.all(
    browsers.map(async (browser) => {
      await browser.start();
      for (const pause of [0, ...pauses]) {
        await sleep(pause);
        for (let step = 0; step < STEPS_PER_ROUND; step++) await browser.step();
      }
      browser.deliverAll();
      if (site.usesTokens) await browser.renew();
      browser.deliverAll();
      await browser.loadPicture();
      if ((await browser.copy().status(whole.picture)) !== 200) browser.faults.add("never recovered");
    }),
  );
  const faults = browsers.flatMap(({ faults }, index) => [...faults].map((fault) => `${index + 1} ${fault}`));
  expect(faults).toEqual([]);
  return browsers;
}

test.describe(() => {
  test.use({ settings: { JWT_EXPIRY_SECONDS: "3" } });

  test("a remembered owner keeps their tokens and pictures, and a copied cookie still ends the device", async ({
    api,
    picket,
  }) => {
    const signIn: Site["signIn"] = ["POST auth/token", { ...OWNER, remember: true }];
    const browsers = await browse(api, { signIn, usesTokens: true }, 16, [3000, 11_000]);
    expect(picket.output).not.toContain("may have been copied");
    for (const browser of browsers) {
      const [owner, thief] = [browser.copy(), browser.copy()];
      for (let renewal = 0; renewal < 2; renewal++) await owner.ok("POST auth/refresh");
      expect([await thief.status("POST auth/refresh"), await owner.status("POST auth/refresh")]).toEqual([
        401, 401,
      ]);
    }
  });
});

for (const [AUTH_MODE, seeds] of [
  ["accounts", 16],
  ["access-key", 3],
] as const) {
  test.describe(() => {
    // With this lifetime, a session slides at any request that comes 0.9 seconds after the last slide.
    test.use({ settings: { AUTH_MODE, BOOTSTRAP_PASSWORD: PASSWORD, REMEMBER_SECONDS: "90" } });

    test(`in ${AUTH_MODE}, a session outlives late replies, and none undoes a sign-out`, async ({
      api,
      picket,
    }) => {
      picket.addUser("first", PASSWORD, ["editor"]);
      const signIn: Site["signIn"] = [
        "POST auth/login",
        { username: "first", password: PASSWORD, remember: true },
      ];
      const browsers = await browse(api, { signIn, usesTokens: false }, seeds, [1000, 1000]);
      expect(await browsers[0]?.copy().items("account/sessions")).toHaveLength(seeds);
      for (const browser of browsers) {
        await browser.signOut();
        browser.deliverAll();
        browser.repeatAll();
        expect(await browser.copy().status("GET auth/whoami")).toBe(401);
      }
    });
  });
}
