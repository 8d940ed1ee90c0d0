// Behaviour that shows only when a search has more results than the app keeps loaded.

import { button, field, heading, link, selectionBar, signIn, tiles } from "../support/app";
import { expect, test } from "../support/fixtures";

test("restoring from the foot of a long trash leaves the rest in view", async ({ page, api }) => {
  await api.addMany(420);
  await api.caller.ok("POST images/bulk/delete", { q: "" });
  await signIn(page, "/trash");
  const seen = new Set<string>();
  const downward = async () => {
    for (const name of await tiles(page).evaluateAll((all: HTMLImageElement[]) => all.map(({ alt }) => alt)))
      seen.add(name);
    await page.evaluate(() => scrollBy(0, innerHeight / 2));
    return seen.size;
  };
  await expect.poll(downward, { intervals: [50], timeout: 40_000 }).toBe(420);

  const [neighbour = "", last = ""] = [...seen].slice(-2);
  await field(page, `Select ${last}`).click();
  await button(page, "Restore").click();
  await expect(page.getByAltText(last, { exact: true })).toHaveCount(0);
  await expect(page.getByAltText(neighbour, { exact: true })).toBeInViewport();
});

test("a selection made in two far months holds both", async ({ page, api }) => {
  await api.addDays({ "2024-03-01": 110, "2022-05-01": 110, "2001-01-01": 1 });
  await signIn(page);
  await field(page, "Select 2024-03-01 0.png").click();
  await field(page, "Month").press("End");
  await expect(heading(page, "1 Jan 2001")).toBeInViewport();
  await field(page, "Select 2001-01-01 0.png").click();
  await expect(selectionBar(page)).toContainText("2 selected");
  await button(selectionBar(page), "Delete").click();
  await expect(link(page, "2001-01-01 0.png")).toHaveCount(0);
  await expect.poll(() => api.total()).toBe(219);
});
