import type { Page } from "@playwright/test";
import {
  button,
  expectAccessible,
  field,
  heading,
  hold,
  link,
  openGallery,
  selectionBar,
  signIn,
  tiles,
} from "../../support/app";
import { expect, test } from "../../support/fixtures";
import { Fingers, middleOf } from "../../support/browsers/touch";

const headings = (page: Page) => page.getByRole("list", { name: "Pictures" }).getByRole("heading");
const focused = (page: Page) => page.locator(":focus img");

test("pictures go under their days, or under months when they are small", async ({ page, api }) => {
  await api.addDays({ "2019-07-04": 2, "2021-01-31": 1, "2019-07-20": 1 });
  await page.goto("/");
  await expect(headings(page)).toHaveText(["31 Jan 2021", "20 Jul 2019", "4 Jul 2019"]);
  await expectAccessible(page);
  const height = async () => (await tiles(page).first().boundingBox())?.height ?? 0;
  const usual = await height();
  await button(page, "Change the size of the pictures").click();
  await page.reload();
  await expect(headings(page)).toHaveText(["January 2021", "July 2019"]);
  expect(await height()).toBeLessThan(usual);
  await button(page, "Change the size of the pictures").click();
  await expect.poll(height).toBeGreaterThan(usual);
  await field(page, "Sort order").selectOption("By name");
  await expect(headings(page)).toHaveCount(0);
});

test("the scrubber jumps to a month and loads nothing between, and scrolling goes on both ways", async ({
  page,
  api,
  isMobile,
}) => {
  await api.addDays({
    "2024-03-01": 110,
    "2022-05-01": 110,
    "2020-08-01": 110,
    "2019-07-04": 60,
    "2001-01-01": 1,
  });
  const fetched: string[] = [];
  await page.route("**/api/v1/images?*", async (route) => {
    const response = await route.fetch();
    fetched.push(await response.text());
    await route.fulfill({ response });
  });
  await openGallery(page);
  const scrubber = field(page, "Month");
  await expect(scrubber).toHaveAttribute("aria-valuetext", "March 2024");
  const box = (await scrubber.boundingBox()) ?? { x: 0, y: 0, width: 0, height: 0 };
  const at = (part: number) => ({ x: box.x + box.width / 2, y: box.y + 20 + (box.height - 40) * part });
  if (isMobile) await (await Fingers.on(page)).swipe(at(0), at(0.75));
  else await page.mouse.click(at(0.75).x, at(0.75).y);
  await expect(heading(page, "4 Jul 2019")).toBeInViewport();
  await expect(scrubber).toHaveAttribute("aria-valuetext", "July 2019");
  await expect(link(page, "2020-08-01 109.png")).toBeAttached();
  await expect(heading(page, "4 Jul 2019")).toBeInViewport();
  // A finger passes over the months on its way, and may rest on one.
  if (!isMobile) expect(fetched.join()).not.toContain("2022-05-01");
  await expectAccessible(page);

  await link(page, "2019-07-04 0.png").click();
  await expect(page.getByText("331 of 391")).toBeVisible();
  await page.goBack();
  const upward = async () => {
    await page.evaluate(() => scrollBy(0, -innerHeight));
    return link(page, "2024-03-01 0.png").count();
  };
  await expect.poll(upward, { intervals: [20] }).toBe(1);

  await scrubber.press("End");
  await expect(heading(page, "1 Jan 2001")).toBeInViewport();
  for (const [month, day] of [
    ["July 2019", "4 Jul 2019"],
    ["August 2020", "1 Aug 2020"],
  ] as const) {
    await scrubber.press("ArrowUp");
    await expect(heading(page, day)).toBeInViewport();
    await expect(scrubber).toHaveAttribute("aria-valuetext", month);
  }
});

test("a whole day is selected at once, loaded or not", async ({ page, api }) => {
  await api.addDays({ "2019-07-05": 1, "2019-07-04": 230, "2019-07-03": 1 });
  await signIn(page);
  const day = field(page, "Select all of 4 Jul 2019");
  await day.click();
  await expect(selectionBar(page)).toContainText("230 selected");
  await field(page, "Select 2019-07-04 0.png").click();
  await expect(day).not.toBeChecked();
  await day.click();
  await expect(selectionBar(page)).toContainText("230 selected");
  await day.click();
  await expect(selectionBar(page)).toBeHidden();
});

test("Shift+Tab from a day's first picture reaches its ring, and Space selects the day", async ({
  page,
  api,
}) => {
  await api.addDays({ "2019-07-05": 1, "2019-07-04": 3 });
  await signIn(page);
  await expect(tiles(page)).toHaveCount(4);
  for (const name of ["2019-07-05 0.png", "2019-07-04 0.png"]) {
    await page.keyboard.press("ArrowRight");
    await expect(focused(page)).toHaveAttribute("alt", name);
  }
  await page.keyboard.press("Shift+Tab");
  await expect(field(page, "Select all of 4 Jul 2019")).toBeFocused();
  await page.keyboard.press("Space");
  await expect(selectionBar(page)).toContainText("3 selected");
});

test("arrows move and select, Tab leaves the grid, and the focus outlasts Delete", async ({ page, api }) => {
  await api.addDays({ "2019-07-04": 40 });
  await signIn(page);
  await expect(tiles(page).first()).toBeVisible();
  const press = async (key: string, name: string | RegExp) => {
    await page.keyboard.press(key);
    await expect(focused(page)).toHaveAttribute("alt", name);
  };
  await press("ArrowRight", "2019-07-04 0.png");
  await press("ArrowDown", /04 [2-9]\.png/);
  await press("ArrowUp", "2019-07-04 0.png");
  await press("ArrowRight", "2019-07-04 1.png");
  await press("Space", "2019-07-04 1.png");
  await press("Shift+ArrowRight", "2019-07-04 2.png");
  await expect(selectionBar(page)).toContainText("2 selected");
  await press("Delete", "2019-07-04 3.png");
  for (let tabs = 0; tabs < 2; tabs++) await page.keyboard.press("Tab");
  await expect(button(page, "Undo")).toBeFocused();
  await press("Enter", /04 [12]\.png/);
  expect(await api.total()).toBe(40);
});

test("a long press selects, a drag selects on and scrolls, and a flick only scrolls", async ({
  page,
  api,
  isMobile,
}) => {
  if (!isMobile)
    await (
      await page.context().newCDPSession(page)
    ).send("Emulation.setTouchEmulationEnabled", { enabled: true });
  await api.addDays({ "2019-07-04": 90 });
  await signIn(page);
  const [fingers, at] = [await Fingers.on(page), (n: number) => middleOf(link(page, `2019-07-04 ${n}.png`))];
  await fingers.press(await at(1));
  await expect(selectionBar(page)).toContainText("1 selected");
  await fingers.slide(await at(8));
  await expect(selectionBar(page)).toContainText("8 selected");
  await fingers.slide(await at(3));
  await expect(selectionBar(page)).toContainText("3 selected");
  await fingers.slide({
    x: (page.viewportSize()?.width ?? 0) - 70,
    y: (page.viewportSize()?.height ?? 0) - 5,
  });
  await expect(field(page, "Select 2019-07-04 80.png")).toBeChecked();
  await fingers.lift();
  await expect(page).toHaveURL("/");
  await page.keyboard.press("Escape");

  const position = await page.evaluate(() => scrollY);
  await fingers.swipe({ x: 100, y: 300 }, { x: 100, y: 600 });
  await expect.poll(() => page.evaluate(() => scrollY)).toBeLessThan(position);
  await expect(selectionBar(page)).toBeHidden();
});

test("typing that misses the search box deletes nothing", async ({ page, api }) => {
  await api.addDays({ "2019-07-04": 3 });
  await signIn(page);
  await expect(tiles(page)).toHaveCount(3);
  for (const key of ["a", "Backspace"]) await page.keyboard.press(key);
  await expect(selectionBar(page)).toContainText("3 selected");
  await field(page, "Select 2019-07-04 0.png").click();
  await page.keyboard.press("Backspace");
  await expect.poll(() => api.total()).toBe(1);
});

test("a day that is asked for twice at once is still fetched and selected", async ({ page, api }) => {
  await api.addDays({ "2019-07-04": 230 });
  await signIn(page);
  const release = await hold(page, /cursor=/);
  await field(page, "Select all of 4 Jul 2019").dblclick();
  release();
  await expect(selectionBar(page)).toContainText("230 selected");
});
