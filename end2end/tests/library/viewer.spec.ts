import type { Page } from "@playwright/test";
import {
  button,
  expectAccessible,
  expectPictures,
  field,
  heading,
  link,
  openDetails,
  openGallery,
  signIn,
} from "../../support/app";
import { expect, test } from "../../support/fixtures";
import { picture } from "../../support/pictures";
import { Fingers, middleOf } from "../../support/browsers/touch";

const shown = (page: Page) => page.getByRole("main").getByRole("img");
const width = async (page: Page) => (await shown(page).boundingBox())?.width ?? 0;
const expectAt = async (page: Page, name: string, place: string) => {
  await expect(heading(page, name)).toBeVisible();
  await expect(page.getByText(place, { exact: true })).toBeVisible();
};

test("it says where it is, has its neighbours ready, and Back shows the grid there", async ({
  page,
  api,
}) => {
  await api.addDays({ "2019-07-04": 130 });
  await openGallery(page);
  await link(page, "2019-07-04 0.png").click();
  await expectAt(page, "2019-07-04 0.png", "1 of 130");
  await expect(page.locator(".stage .next img")).toHaveClass("loaded");
  await expectAccessible(page);
  for (let place = 2; place <= 111; place++) {
    await expect(button(page, "Next picture")).toBeEnabled();
    await page.keyboard.press("ArrowRight");
    await expect(page.getByText(`${place} of 130`)).toBeVisible();
  }
  await page.goBack();
  await expect(link(page, "2019-07-04 110.png")).toBeFocused();
  await expect(link(page, "2019-07-04 110.png")).toBeInViewport();

  await page.keyboard.press("Enter");
  await expectAt(page, "2019-07-04 110.png", "111 of 130");
  await page.reload();
  await expect(button(page, "Previous picture")).toBeEnabled();
  await page.keyboard.press("ArrowLeft");
  await expectAt(page, "2019-07-04 109.png", "110 of 130");
  await page.keyboard.press("Escape");
  await expect(link(page, "2019-07-04 109.png")).toBeFocused();
});

test("it zooms and pans by pointer and by key, and fetches a sharper picture", async ({
  page,
  api,
  isMobile,
}) => {
  const { id } = await api.add(picture("large.png", 2400, 1200));
  await page.goto(`/images/${id}`);
  await expect(shown(page)).toHaveClass("loaded");
  const [fitted, { x, y }] = [await width(page), await middleOf(shown(page))];
  expect(fitted).toBe(page.viewportSize()?.width);
  const expectScale = (scale: number) =>
    expect.poll(async () => (await width(page)) / fitted).toBeCloseTo(scale, 1);
  const fingers = await Fingers.on(page);
  const twice = () => (isMobile ? fingers.doubleTap({ x, y }) : page.mouse.dblclick(x, y));

  await twice();
  await expectScale(2.5);
  await twice();
  await expectScale(1);
  if (isMobile) {
    await fingers.press({ x: x - 20, y }, { x: x + 20, y });
    await fingers.slide({ x: x - 80, y }, { x: x + 80, y });
    await fingers.lift();
    await expectScale(4);
  } else {
    for (let turn = 0; turn < 2; turn++) await page.mouse.wheel(0, -200);
    await expectScale(2.25);
  }
  await expect(shown(page)).toHaveJSProperty("naturalWidth", 2400);
  const before = await middleOf(shown(page));
  if (isMobile) await fingers.swipe({ x, y }, { x: x - 100, y });
  else
    await page.dragAndDrop(".stage", ".stage", {
      sourcePosition: { x, y },
      targetPosition: { x: x - 100, y },
    });
  await expect.poll(async () => before.x - (await middleOf(shown(page))).x).toBeCloseTo(100, -1);

  await page.keyboard.press("Escape");
  await expectScale(1);
  await page.keyboard.press("+");
  await expectScale(1.5);
  await page.keyboard.press("ArrowLeft");
  await expect.poll(async () => (await middleOf(shown(page))).x).toBeGreaterThan(x);
  await page.keyboard.press("0");
  await expectScale(1);
});

test("a swipe leafs or closes, and a phone held sideways is all picture", async ({ page, api }) => {
  for (const name of ["b.png", "a.png"]) await api.add(picture(name, 1480, 720));
  await page.setViewportSize({ width: 740, height: 360 });
  await openGallery(page);
  await link(page, "a.png").click();
  await expectAt(page, "a.png", "1 of 2");
  expect(await width(page)).toBe(740);
  expect((await middleOf(button(page, "Back to the gallery"))).y).toBeLessThan(60);
  const fingers = await Fingers.on(page);
  await fingers.swipe({ x: 500, y: 200 }, { x: 300, y: 210 });
  await expectAt(page, "b.png", "2 of 2");
  await fingers.swipe({ x: 400, y: 100 }, { x: 410, y: 300 });
  await expect(page).toHaveURL("/");
});

test("a slideshow runs in full screen, with controls that fade", async ({ page, api }) => {
  await api.addAll({ "b.png": "", "a.png": "" });
  await page.clock.install();
  await openGallery(page);
  await link(page, "a.png").click();
  await button(page, "Full screen").click();
  const isFullScreen = () => page.evaluate(() => document.fullscreenElement !== null);
  await expect.poll(isFullScreen).toBe(true);
  // The controls may have faded by now, and take no click until the mouse moves.
  await page.mouse.move(100, 200);
  await button(page, "Slideshow").click();
  await expect(page.locator(".viewer-bar")).toHaveCSS("opacity", "0");
  await expectAt(page, "b.png", "2 of 2");
  await page.clock.fastForward(4000);
  await expect(button(page, "Slideshow")).toBeAttached();
  await page.keyboard.press("Escape");
  await expect.poll(isFullScreen).toBe(false);
});

test("culling takes one key for each picture, and Ctrl+Z takes each back", async ({ page, api }) => {
  await api.addAll({ "e.png": "", "d.png": "", "c.png": "", "b.png": "", "a.png": "" });
  // From the start: a key can reach a busy page before a new route does.
  let isCutOff = false;
  await page.route("**/bulk/delete", (route) => (isCutOff ? route.abort() : route.continue()));
  await signIn(page);
  await link(page, "a.png").click();
  await expectAt(page, "a.png", "1 of 5");
  for (const key of ["Delete", "Delete", "ArrowRight", "Delete"]) await page.keyboard.press(key);
  await expectAt(page, "e.png", "2 of 2");
  await page.keyboard.press("ControlOrMeta+z");
  await expectAt(page, "d.png", "2 of 3");
  await page.keyboard.press("ControlOrMeta+z");
  await expectAt(page, "b.png", "1 of 4");
  isCutOff = true;
  await page.keyboard.press("Delete");
  await expect(page.getByText("The server cannot be reached")).toBeVisible();
  await expectAt(page, "b.png", "1 of 4");
  await page.keyboard.press("Escape");
  await expectPictures(page, ["b.png", "c.png", "d.png", "e.png"]);
});

test("tagging takes one key besides the typing, and what is tagged can be gone back to", async ({
  page,
  api,
}) => {
  await api.addAll({ "d.png": "", "c.png": "", "b.png": "", "a.png": "" });
  await signIn(page, "/?q=is%3Auntagged");
  await link(page, "a.png").click();
  await expectAt(page, "a.png", "1 of 4");
  await page.keyboard.press("e");
  await expect(field(page, "Add tags")).toBeFocused();
  await page.keyboard.type("cat\n\ndog, in the sun\n");
  await expectAt(page, "d.png", "4 of 4");
  await page.keyboard.press("ArrowLeft");
  await expect(link(page, "in the sun")).toBeVisible();
  await expectAccessible(page);
  expect(await api.tagsByName()).toEqual({
    "a.png": ["cat"],
    "b.png": [],
    "c.png": ["dog", "in the sun"],
    "d.png": [],
  });

  for (let undo = 0; undo < 2; undo++) await page.keyboard.press("ControlOrMeta+z");
  await expectAt(page, "a.png", "1 of 4");
  await expect(page.getByText("No tags yet.")).toBeVisible();
  expect(await api.total("is:untagged")).toBe(4);
});

test("a private picture has a badge, and copying its link says who can open that", async ({ page, api }) => {
  await api.addAll({ "open.png": "", "hidden.png": "private" });
  await signIn(page);
  await expect(link(page, "open.png")).toBeVisible();
  await link(page, "hidden.png (private)").click();
  await expect(page.getByText("Private", { exact: true })).toBeVisible();
  await openDetails(page);
  await button(page, "Copy link").click();
  await expect(page.getByText("only for people who sign in")).toBeVisible();
  await button(page, "Share by link").click();
  await expect(page.getByRole("dialog")).toContainText("1 picture, which is private");
});

test("after `e` the field has the focus before the next frame, so no quick letter is a shortcut", async ({
  page,
  api,
}) => {
  await signIn(page, `/images/${(await api.add("a.png")).id}`);
  await expectAt(page, "a.png", "1 of 1");
  await page.evaluate(() => void (window.requestAnimationFrame = () => 0));
  await page.keyboard.type("etug");
  await expect(field(page, "Add tags")).toHaveValue("tug");
});

test("Ctrl+Z takes back one's own tag alone, and once however long it is held", async ({ page, api }) => {
  const { id } = await api.add("a.png");
  await signIn(page, `/images/${id}`);
  await expectAt(page, "a.png", "1 of 1");
  await page.keyboard.press("e");
  await expect(field(page, "Add tags")).toBeFocused();
  await page.keyboard.type("cat\n");
  await expect(link(page, "cat")).toBeVisible();
  await api.caller.ok(`PATCH images/${id}/tags`, { add: ["private"] });
  await page.keyboard.type("dog\n");
  await expect(link(page, "dog")).toBeVisible();
  for (const key of ["ControlOrMeta", "z", "z", "z"]) await page.keyboard.down(key);
  for (const key of ["z", "ControlOrMeta"]) await page.keyboard.up(key);
  // Changes take effect in their order.
  await page.keyboard.type("last\n");
  await expect.poll(() => api.tagsByName()).toEqual({ "a.png": ["cat", "last", "private"] });
});
