// The server-rendered first rows of the gallery, and how the app replaces them.

import type { Page } from "@playwright/test";
import { PASSWORD, as } from "../support/accounts";
import { expectAccessible, expectPictures, heading, hold, signIn, signOut, tiles } from "../support/app";
import { expect, test } from "../support/fixtures";
import { paint, picture } from "../support/pictures";

/** Left, top, width and height of each picture on the screen, by name. */
const boxes = (page: Page, selector: string) =>
  page.locator(selector).evaluateAll((images: HTMLImageElement[]) =>
    images.flatMap((image) => {
      const { left, top, width, height } = image.getBoundingClientRect();
      return width > 0 && top < innerHeight - 50
        ? [{ name: image.alt, sides: [left, top, width, height] }]
        : [];
    }),
  );

for (const [width, density] of [
  [360, ""],
  [412, "small"],
  [740, ""],
  [1024, "large"],
  [1440, ""],
] as const) {
  test(`at ${width} px the pictures show before the app has come, and stay where they are`, async ({
    page,
    api,
  }) => {
    await api.addDays({
      "2024-03-09": 1,
      "2024-03-02": 2,
      "2024-02-01": 9,
      "2023-01-01": 1,
      "2022-01-01": 34,
    });
    await api.add(picture("panorama.png", 900, 100));
    // A search takes in the uploads, which the page would not wait long for.
    expect(await api.total()).toBe(48);
    await page.setViewportSize({ width, height: 700 });
    await page.addInitScript((chosen) => localStorage.setItem("picket.density", chosen), density);
    const release = await hold(page, "**/*.wasm");
    await page.goto("/", { waitUntil: "commit" });
    await expect(page.getByRole("img").nth(3)).toHaveJSProperty("naturalHeight", 32);
    await expect(page.getByRole("img").first()).toBeInViewport();
    const first = await boxes(page, "#first-rows img");
    release();
    await expect(page.locator("#first-rows")).toHaveCount(0);
    const then = await boxes(page, ".tile img");
    expect(first.length).toBeGreaterThan(3);
    for (const [index, { name, sides }] of first.entries()) {
      const moved = sides.map((side, which) => Math.abs(side - (then[index]?.sides[which] ?? 0)));
      expect([name, Math.max(...moved) <= 1.5 ? "stays" : moved]).toEqual([then[index]?.name, "stays"]);
    }
    await expectAccessible(page);
  });
}

test("a tile shows the picture's colours until it has loaded", async ({ page, api }) => {
  await api.add(paint("flag.png", 90, 90, (_, y) => (y < 45 ? [255, 0, 0] : [0, 0, 255])));
  await hold(page, "**/thumbnail");
  await page.goto("/?sort=name", { waitUntil: "commit" });
  await expect(tiles(page)).toHaveCSS(
    "background-image",
    /gradient\(rgb\(2\d\d, \d, \d\).*rgb\(\d, \d, 2\d\d\)/,
  );
});

test.describe("for a member", () => {
  test.use({ settings: { AUTH_MODE: "accounts", PUBLIC_READ: "true" } });

  test("going back to the page after signing out shows none of their pictures", async ({
    page,
    context,
    picket,
    api,
  }) => {
    await api.addAll({ "open.png": "", "hidden.png": "private" });
    picket.addUser("first", PASSWORD, ["viewer"]);
    await signIn(page, "/tags", as("first"));
    expect(await (await page.goto("/"))?.text()).toContain("hidden.png");
    await page.goto("/tags");
    await signOut(page);
    await expect(heading(page, "All pictures")).toBeVisible();
    // Routing would turn the browser's cache off.
    const devtools = await context.newCDPSession(page);
    await devtools.send("Network.enable");
    await devtools.send("Network.setBlockedURLs", { urls: ["*.wasm"] });
    for (let step = 0; step < 2; step++) await page.goBack();
    await expect(page.getByRole("alert")).toContainText("Picket could not load");
    await expect(page.getByRole("img")).toHaveCount(0);
    await devtools.send("Network.setBlockedURLs", { urls: [] });
    await page.reload();
    await expectPictures(page, ["open.png"]);
  });
});

test("it can be put on a home screen, under a sub-path too", async ({ page, context, picket }) => {
  const root = `${picket.url}/pics/`;
  await picket.restart({ PUBLIC_URL: root });
  await page.goto(`${root}images/none`);
  const devtools = await context.newCDPSession(page);
  const { manifest, errors } = await devtools.send("Page.getAppManifest");
  expect([errors, manifest.startUrl, manifest.display]).toEqual([[], root, "kStandalone"]);
  for (const size of [192, 512]) {
    const icon = await (await page.request.get(`${root}icon-${size}.png`)).body();
    expect(icon.readUInt32BE(16)).toBe(size);
  }
});

test("a picture can be opened while the app is still starting", async ({ page, api }) => {
  await api.add("a.png");
  // At the first moment at which the router takes the click.
  await page.addInitScript(() => {
    const watcher = new MutationObserver(() => {
      const first = document.querySelector<HTMLElement>("#first-rows[aria-hidden] a");
      if (first) watcher.disconnect();
      first?.click();
    });
    watcher.observe(document, { attributes: true, subtree: true });
  });
  await page.goto("/");
  await expect(heading(page, "a.png")).toBeVisible();
  await expect(page.locator("#first-rows")).toHaveCount(0);
});
