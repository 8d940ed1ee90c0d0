import { readFile } from "node:fs/promises";
import {
  button,
  expectAccessible,
  expectPictures,
  field,
  heading,
  hold,
  intercept,
  link,
  openDetails,
  openGallery,
  search,
  signIn,
  tiles,
} from "../../support/app";
import { expect, test } from "../../support/fixtures";
import { animatedGif, picture } from "../../support/pictures";

/** Set PICTURES=5000 to try a whole library. */
const MANY = Number(process.env.PICTURES ?? 400);

test("scrolling reaches every picture with few in the page, and Back returns to the spot", async ({
  page,
  api,
}) => {
  test.setTimeout(90_000 + MANY * 100);
  await api.addMany(MANY);
  await page.goto("/");
  await expect(tiles(page).first()).toBeVisible();
  const seen = new Set<string>();
  let mostElements = 0;
  const scrollOn = async () => {
    const { names, elements } = await page.evaluate(async () => {
      const names = [...document.images].map((image) => image.alt);
      scrollBy(0, 2 * innerHeight);
      await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
      return { names, elements: document.querySelectorAll("body *").length };
    });
    names.forEach((name) => seen.add(name));
    mostElements = Math.max(mostElements, elements);
    return seen.size;
  };
  await expect.poll(scrollOn, { intervals: [0], timeout: 30_000 + MANY * 50 }).toBe(MANY);
  expect(mostElements).toBeLessThan(700);

  const last = await tiles(page).last().getAttribute("alt");
  await link(page, `${last}`).scrollIntoViewIfNeeded();
  const position = await page.evaluate(() => scrollY);
  await link(page, `${last}`).click();
  await expect(heading(page, `${last}`)).toBeVisible();
  await page.goBack();
  await expect(link(page, `${last}`)).toBeFocused();
  expect(await page.evaluate(() => scrollY)).toBe(position);
});

test("nothing moves while the gallery loads", async ({ page, api }) => {
  await api.addMany(101);
  const release = await hold(page, "**/api/v1/images?*");
  await page.goto("/?sort=taken");
  await expect(heading(page, "All pictures")).toBeVisible();
  await expect(page.locator(".gallery .spinner")).toHaveCSS("opacity", "1");
  release();
  await expect(tiles(page).first()).toHaveClass("loaded");
  const shifts = await page.evaluate(() => {
    const observer = new PerformanceObserver(() => {});
    observer.observe({ type: "layout-shift", buffered: true });
    return observer.takeRecords().length;
  });
  expect(shifts).toBe(0);
});

test("the sort order holds in the grid and between neighbours", async ({ page, api }) => {
  await api.addAll({ "b.png": "cat", "a.png": "cat", "other.png": "dog", "c.png": "cat" });
  await page.goto("/?q=cat");
  await expectPictures(page, ["c.png", "a.png", "b.png"]);
  await field(page, "Sort order").selectOption("By name");
  await expect(page).toHaveURL("/?q=cat&sort=name");
  await page.reload();
  await expectPictures(page, ["a.png", "b.png", "c.png"]);

  const expectPicture = async (name: string, way: string) => {
    await expect(heading(page, name)).toBeVisible();
    await expect(button(page, `${way} picture`)).toBeEnabled();
  };
  await link(page, "a.png").click();
  await expectPicture("a.png", "Next");
  await expect(button(page, "Previous picture")).toBeDisabled();
  await button(page, "Next picture").click();
  await expectPicture("b.png", "Next");
  await expect(button(page, "Next picture")).toBeFocused();
  await page.keyboard.press("ArrowRight");
  await expectPicture("c.png", "Previous");
  await page.keyboard.press("ArrowLeft");
  await expectPicture("b.png", "Previous");

  await page.goBack();
  await expect(page).toHaveURL("/?q=cat&sort=name");
  await link(page, "b.png").click();
  await expect(page).toHaveURL(/\/images\//);
});

test("a picture comes in a size that fits, unless it moves", async ({ page, api, isMobile }) => {
  const large = await api.add(picture("large.png", 2400, 1600));
  const moving = await api.add(animatedGif("moving.gif"));
  await page.goto(`/images/${large.id}`);
  await expect(page.getByRole("img", { name: "large.png" })).toHaveJSProperty(
    "naturalWidth",
    isMobile ? 800 : 1600,
  );
  await expect(page.getByRole("img", { name: "large.png" })).toBeInViewport({ ratio: 0.999 });
  await page.goto(`/images/${moving.id}`);
  await expect(page.getByRole("img", { name: "moving.gif" })).toHaveAttribute("src", /\/file$/);
});

test("black line art has a light backdrop in the dark theme", async ({ page, api }) => {
  await api.add("drawing.png");
  await page.emulateMedia({ colorScheme: "dark" });
  await openGallery(page);
  const backdrop = () =>
    page.getByRole("img", { name: "drawing.png" }).evaluate((image) => {
      const [red, green, blue] = getComputedStyle(image).backgroundColor.match(/\d+/g) ?? [];
      return Math.min(Number(red), Number(green), Number(blue));
    });
  await expect.poll(backdrop).toBeGreaterThan(128);
  await link(page, "drawing.png").click();
  await expect(heading(page, "drawing.png")).toBeVisible();
  await expect.poll(backdrop).toBeGreaterThan(128);
});

test("a picture can be copied, linked to and downloaded under its name", async ({
  page,
  context,
  picket,
  api,
}) => {
  const file = picture("Urząd, 写真 100%.png");
  const { id } = await api.add(file);
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  const copiedText = () => page.evaluate(() => navigator.clipboard.readText());
  await signIn(page, `/images/${id}?sort=name`);
  await openDetails(page);

  await button(page, "Copy link").click();
  await expect.poll(copiedText).toBe(`${picket.url}/images/${id}`);
  await button(page, "Copy image").click();
  await expect(page.getByText("Image copied")).toBeVisible();
  const copiedWidth = await page.evaluate(async () => {
    const [item] = await navigator.clipboard.read();
    return item && (await createImageBitmap(await item.getType("image/png"))).width;
  });
  expect(copiedWidth).toBe(120);

  const started = page.waitForEvent("download");
  await link(page, "Download original").click();
  const download = await started;
  expect(download.suggestedFilename()).toBe(file.name);
  expect(await readFile(await download.path())).toEqual(file.buffer);

  // On plain HTTP there is no Clipboard API, and a link is copied the old way.
  const onHomeNetwork = `http://pics.test:${picket.port}/images/${id}`;
  await page.goto(onHomeNetwork);
  await openDetails(page);
  await button(page, "Copy link").click();
  await expect(page.getByText("Link copied")).toBeVisible();
  await expect(button(page, "Copy image")).toHaveCount(0);
  await page.goto("/");
  expect(await copiedText()).toBe(onHomeNetwork);
});

test("a search that fails says why, and the help says what to type", async ({ page, api }) => {
  await api.add("cat.png", "cat");
  await page.goto("/");
  await search(page, '"never closed');
  await expect(heading(page, "That search cannot be read")).toBeVisible();
  await button(page, "Help").click();
  await expect(page.getByRole("dialog")).toContainText("is:untagged");
  await expectAccessible(page);
  await button(page, "Close").click();

  await intercept(page, "**/api/v1/images?*", (route) => route.abort());
  await search(page, "cat|dog");
  await expect(page.getByRole("alert")).toContainText("cannot be reached");
  await button(page, "Try again").click();
  await expectPictures(page, ["cat.png"]);
});

test("the keyboard alone is enough", async ({ page, api }) => {
  await api.addAll({ "dog.png": "dog", "cat.png": "cat" });
  await signIn(page);
  const press = (key: string) => page.keyboard.press(key);
  await press("?");
  await expect(heading(page, "Keyboard shortcuts")).toBeVisible();
  await press("Escape");
  for (const [key, title] of [
    ["t", "Tags"],
    ["u", "Upload"],
    ["g", "All pictures"],
  ] as const) {
    await press(key);
    await expect(heading(page, title)).toBeVisible();
  }
  await expect(tiles(page)).toHaveCount(2);
  await press("a");
  await expect(page.getByText("2 selected")).toBeVisible();
  await press("Escape");
  await expect(page.getByText("2 selected")).toBeHidden();

  // The letters typed here are shortcuts elsewhere.
  await press("/");
  await page.keyboard.type("cat\n");
  await expectPictures(page, ["cat.png"]);
  await link(page, "cat.png").press("Enter");
  await expect(heading(page, "cat.png")).toBeVisible();
  await press("e");
  await expect(field(page, "Add tags")).toBeFocused();
  await page.keyboard.type("tabby\n");
  await expect(link(page, "tabby")).toBeVisible();
  await press("Escape");
  await press("Delete");
  await expect(page.getByText("Moved 1 picture to the trash")).toBeVisible();
  await expect(heading(page, "No pictures match")).toBeVisible();
  await button(page, "Undo").press("Enter");
  await expectPictures(page, ["cat.png"]);
});
