import {
  button,
  expectAccessible,
  expectPictures,
  field,
  link,
  openDetails,
  signIn,
} from "../../support/app";
import { expect, test } from "../../support/fixtures";

test.beforeEach(({ api }) =>
  api.addAll({
    "a.png": "golden retriever, garden",
    "b.png": "goat, garden",
    "c.png": "goat",
    "d.png": "gold, private",
  }),
);

test("search suggests tags, by touch or by keyboard, and none that are hidden", async ({ page }) => {
  await page.goto("/");
  const suggestions = page.getByRole("listbox").getByRole("option");
  await field(page, "Search").fill("go");
  await expect(suggestions).toHaveText(["goat 2", "golden retriever 1", "Any text with “go” 3"]);
  await expectAccessible(page);
  await suggestions.nth(1).click();
  await expect(field(page, "Search")).toHaveValue('"golden retriever"');
  await expectPictures(page, ["a.png"]);

  await field(page, "Search").fill("goat -ga");
  await expect(suggestions).toHaveText(["garden 1"]);
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  await expectPictures(page, ["c.png"]);
});

test("editing suggests tags, refuses bad ones, and removes awkward ones", async ({ page, api }) => {
  const awkward = ["1/2", "c++", "#1", ".."];
  const { id } = await api.add("e.png", awkward.join(","));
  await signIn(page, `/images/${id}`);
  await openDetails(page);
  await field(page, "Add tags").fill("gar");
  await page.getByRole("option", { name: "garden" }).click();
  await expect(link(page, "garden")).toBeVisible();
  await expect(field(page, "Add tags")).toBeEmpty();

  await field(page, "Add tags").fill('a"b');
  await page.keyboard.press("Enter");
  await expect(page.getByRole("alert")).toContainText("quote");
  await expect(field(page, "Add tags")).toHaveValue('a"b');

  for (const tag of awkward) {
    await link(page, tag).click();
    await expectPictures(page, ["e.png"]);
    await page.goBack();
    await button(page, `Remove tag ${tag}`).click();
    await expect(link(page, tag)).toBeHidden();
  }
  expect((await api.tagsByName())["e.png"]).toEqual(["garden"]);
});

test("the tags page finds, renames and merges", async ({ page, api }) => {
  await signIn(page, "/tags");
  const tags = page.getByRole("main").getByRole("listitem").getByRole("link");
  await field(page, "Find a tag").fill("gol");
  await expect(tags).toHaveText(["gold 1", "golden retriever 1"]);
  await expect(tags.locator("img").first()).toHaveJSProperty("naturalWidth", 120);
  await expectAccessible(page);

  await button(page, "Rename golden retriever").click();
  await field(page, "New name").fill("a,b");
  await button(page, "Rename").click();
  await expect(page.getByRole("alert")).toContainText("comma");
  await expectAccessible(page);
  await field(page, "New name").fill("dog");
  await button(page, "Rename").click();
  await expect(tags).toHaveText(["gold 1"]);

  await field(page, "Find a tag").clear();
  await button(page, "Rename goat").click();
  await field(page, "New name").fill("Garden");
  await button(page, "Merge").click();
  await expect(tags.first()).toHaveText("garden 3");
  expect(await api.tagsByName()).toMatchObject({
    "a.png": ["dog", "garden"],
    "b.png": ["garden"],
    "c.png": ["garden"],
  });
});
