// The viewer's keys and taps, as the manual lists them.

import { button, field, heading, signIn } from "../../support/app";
import { expect, test } from "../../support/fixtures";
import { picture } from "../../support/pictures";
import { middleOf } from "../../support/browsers/touch";

test.use({ hasTouch: true });

test("each control has its key", async ({ page, api }) => {
  await api.add("b.png");
  await signIn(page, `/images/${(await api.add(picture("a.png", 2400, 1200))).id}`);
  const shown = page.locator(".stage .current img");
  await expect(shown).toHaveClass("loaded");
  const width = async () => Math.round((await shown.boundingBox())?.width ?? 0);
  const fitted = await width();
  await page.keyboard.press("=");
  await expect.poll(width).toBe(fitted * 1.5);
  await page.keyboard.press("-");
  await expect.poll(width).toBe(fitted);

  const details = page.getByRole("region", { name: "About this picture" });
  for (const count of [1, 0]) {
    await page.keyboard.press("i");
    await expect(details).toHaveCount(count);
  }
  for (const isFull of [true, false]) {
    await page.keyboard.press("f");
    await expect.poll(() => page.evaluate(() => document.fullscreenElement !== null)).toBe(isFull);
  }
  await page.keyboard.press("s");
  await expect(heading(page, "b.png")).toBeAttached();
  await page.keyboard.press("Backspace");
  await expect.poll(() => api.tagsByName()).toEqual({ "a.png": [] });
});

test("a tap hides the controls, and another brings them back", async ({ page, api }) => {
  await page.goto(`/images/${(await api.add("a.png")).id}`);
  await expect(button(page, "Details")).toBeVisible();
  const { x, y } = await middleOf(page.locator(".stage"));
  // Far apart, or the two would be a double tap.
  for (const [aside, opacity] of [
    [-80, "0"],
    [80, "1"],
  ] as const) {
    await page.touchscreen.tap(x + aside, y);
    await expect(page.locator(".viewer-bar")).toHaveCSS("opacity", opacity);
  }
});

test("in any search, Enter can go on to the next picture", async ({ page, api }) => {
  await api.add("b.png");
  await signIn(page, `/images/${(await api.add("a.png")).id}`);
  await expect(button(page, "Next picture")).toBeEnabled();
  await page.keyboard.press("e");
  await page.keyboard.type("stays\n");
  await expect.poll(() => api.total("stays")).toBe(1);
  await field(page, "Then go to the next picture").check();
  await field(page, "Add tags").fill("goes");
  await field(page, "Add tags").press("Enter");
  await expect(heading(page, "b.png")).toBeVisible();
  await expect.poll(() => api.tagsByName()).toEqual({ "a.png": ["goes", "stays"], "b.png": [] });
});
