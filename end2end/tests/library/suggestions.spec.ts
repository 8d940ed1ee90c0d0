import { expectAccessible, expectPictures, field, heading, link, search } from "../../support/app";
import { expect, test } from "../../support/fixtures";

test.beforeEach(async ({ api }) => {
  await api.addAll({ "scan.png": "italy 2008", "secret.png": "spain 2008, private" });
  const { id } = await api.add("lake.png", "mountains");
  await api.caller.ok(`PATCH images/${id}`, {
    caption: "Evening at the Königssee",
    takenAt: "2008-07-04T20:00:00",
  });
});

test("typing what one remembers finds it, and the box writes the exact search", async ({ page }) => {
  await page.goto("/");
  for (const [typed, written, names] of [
    ["Italy 2008", '"italy 2008"', ["scan.png"]],
    ["konigssee", "text:konigssee", ["lake.png"]],
    ["ital", "text:ital", ["scan.png"]],
    ["2008", 'taken:2008|"italy 2008"', ["scan.png", "lake.png"]],
    ["mountains, july 2008", "mountains taken:2008-07", ["lake.png"]],
  ] as const) {
    await search(page, typed);
    await expect(field(page, "Search")).toHaveValue(written);
    await expectPictures(page, [...names]);
  }
});

test("the box suggests tags, dates and words", async ({ page }) => {
  await page.goto("/");
  const suggestions = page.getByRole("listbox").getByRole("option");
  await field(page, "Search").fill("2008");
  await expect(suggestions).toHaveText(["italy 2008 1", "Taken: 2008 1", "Any text with “2008” 1"]);
  await expectAccessible(page);
  await suggestions.nth(1).click();
  await expect(field(page, "Search")).toHaveValue("taken:2008");
  await expectPictures(page, ["lake.png"]);
});

test("an empty result offers the nearest search that finds something", async ({ page }) => {
  await page.goto("/");
  await search(page, "mountians zebra");
  await expect(heading(page, "No pictures match")).toBeVisible();
  await expect(page.getByText("The nearest search finds 1 picture.")).toBeVisible();
  await expectAccessible(page);
  await link(page, "Search for mountains").click();
  await expectPictures(page, ["lake.png"]);

  await page.goto("/?q=spain");
  await expect(page.getByText("Try a tag, a year or a word")).toBeVisible();
});
