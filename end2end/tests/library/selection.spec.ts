import { readFile } from "node:fs/promises";
import type { Page } from "@playwright/test";
import { unzipSync } from "fflate";
import {
  button,
  expectAccessible,
  field,
  heading,
  intercept,
  link,
  openMenu,
  selectionBar,
  signIn,
  submitLogin,
  tiles,
} from "../../support/app";
import { expect, test } from "../../support/fixtures";

const select = (page: Page, name: string) => field(page, `Select ${name}`).click();

async function downloadedNames(page: Page): Promise<string[]> {
  const download = page.waitForEvent("download");
  await button(selectionBar(page), "Download").click();
  return Object.keys(unzipSync(await readFile(await (await download).path()))).sort();
}

async function deleteAllAndOpenTrash(page: Page): Promise<void> {
  await signIn(page);
  await select(page, "a.png");
  await button(page, "Select all 4").click();
  await button(page, "Delete").click();
  await button(page, "Dismiss").click();
  await link(await openMenu(page), "Trash").click();
}

test.beforeEach(({ api }) =>
  api.addAll({ "d.png": "old", "c.png": "old", "b.png": "old, private", "a.png": "old" }),
);

test("click and shift-click select, and tags change on just those", async ({ page, api }) => {
  await signIn(page);
  await select(page, "a.png");
  await link(page, "c.png").click({ modifiers: ["Shift"] });
  await expect(selectionBar(page)).toContainText("3 selected");
  await link(page, "b.png (private)").click();
  await expect(selectionBar(page)).toContainText("2 selected");
  await expectAccessible(page);

  await button(page, "Edit tags").click();
  await expect(field(page, "Add")).toBeFocused();
  await field(page, "Add").fill("x".repeat(65));
  await button(page, "Apply").click();
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("64");
  await expectAccessible(page);
  await button(page, "old 2").click();
  await expect(field(page, "Remove")).toHaveValue("old");
  await field(page, "Add").fill("new, two words");
  await button(page, "Apply").click();
  await expect(page.getByText("Changed the tags of 2 pictures")).toBeVisible();
  const changed = ["new", "two words"];
  expect(await api.tagsByName()).toEqual({
    "a.png": changed,
    "b.png": ["old", "private"],
    "c.png": changed,
    "d.png": ["old"],
  });

  await button(page, "Clear selection").click();
  await expect(selectionBar(page)).toBeHidden();
});

test("all that match are deleted, loaded or not, and Undo brings them back", async ({ page, api }) => {
  await api.addMany(130, "blurry");
  await signIn(page, "/?q=blurry");
  await page.getByRole("checkbox", { name: /png/ }).first().click();
  await button(page, "Select all 130").click();
  await expect(selectionBar(page)).toContainText("130 selected");
  await button(page, "Delete").click();
  await expect(heading(page, "No pictures match")).toBeVisible();
  expect(await api.total()).toBe(4);

  await button(page, "Undo").click();
  await expect(page.getByText("130 pictures", { exact: true })).toBeVisible();
  expect(await api.total()).toBe(134);
});

test("a zip holds the selection, and for a visitor nothing hidden", async ({ page, picket }) => {
  await page.goto(`http://pics.test:${picket.port}/`);
  await select(page, "a.png");
  await expect(selectionBar(page).getByRole("button", { name: /Delete|Edit tags/ })).toHaveCount(0);
  await button(page, "Select all 3").click();
  expect(await downloadedNames(page)).toEqual(["a.png", "c.png", "d.png"]);
  await button(page, "Clear selection").click();

  await link(page, "Sign in").click();
  await submitLogin(page);
  await select(page, "b.png");
  await select(page, "d.png");
  expect(await downloadedNames(page)).toEqual(["b.png", "d.png"]);
});

test("the trash restores, and asks before it deletes for good", async ({ page, api }) => {
  await deleteAllAndOpenTrash(page);
  await expect(page.locator(".tile img.loaded")).toHaveCount(4);
  await expectAccessible(page);

  await select(page, "b.png");
  await button(page, "Restore").click();
  await expect(tiles(page)).toHaveCount(3);

  await select(page, "a.png");
  await button(page, "Delete for good").click();
  await button(page.getByRole("dialog", { name: "Delete 1 picture for good?" }), "Delete for good").click();
  await expect(tiles(page)).toHaveCount(2);

  await button(page, "Empty trash").click();
  await button(page, "Close").click();
  await expect(tiles(page)).toHaveCount(2);
  await button(page, "Empty trash").click();
  await button(page.getByRole("dialog", { name: "Delete 2 pictures for good?" }), "Delete for good").click();
  await expect(heading(page, "The trash is empty")).toBeVisible();
  expect(Object.keys(await api.tagsByName())).toEqual(["b.png"]);
});

test("a second try at deleting for good reaches only what was asked about", async ({ page }) => {
  await deleteAllAndOpenTrash(page);
  await expect(heading(page, "Trash")).toBeVisible();

  await select(page, "a.png");
  await button(page, "Delete for good").click();
  // The server deletes it, and its answer is lost.
  await intercept(page, "**/api/v1/trash/*", (route) => route.fetch().then(() => route.abort()));
  const confirm = button(page.getByRole("dialog", { name: "Delete 1 picture for good?" }), "Delete for good");
  await confirm.click();
  await expect(page.locator(".tile")).toHaveCount(3);
  await confirm.click();
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await page.reload();
  await expect(tiles(page)).toHaveCount(3);
});

test("unticking one after Select all keeps all the others, loaded or not", async ({ page, api }) => {
  await api.addDays({ "2019-07-04": 130 });
  await signIn(page);
  await select(page, "a.png");
  await button(page, "Select all 134").click();
  await select(page, "a.png");
  await expect(selectionBar(page)).toContainText("133 selected");
  expect(await downloadedNames(page)).toHaveLength(133);
  await button(page, "Edit tags").click();
  await expect(page.getByRole("group", { name: "Their tags" }).getByRole("button")).toHaveText([
    "old 3",
    "private 1",
  ]);
  await field(page, "Add").fill("rest");
  await button(page, "Apply").click();
  await expect(page.getByText("Changed the tags of 133 pictures")).toBeVisible();
  await button(page, "Delete").click();
  await expect(tiles(page)).toHaveCount(1);
  for (const [query, total] of [
    ["", 134],
    ["-rest", 134],
  ] as const) {
    await page.keyboard.press("ControlOrMeta+z");
    await expect.poll(() => api.total(query)).toBe(total);
  }
});

test("all but one of the trash is not all of it, and a restore can be undone", async ({ page, api }) => {
  await deleteAllAndOpenTrash(page);
  await expect(tiles(page)).toHaveCount(4);
  await page.keyboard.press("a");
  await select(page, "c.png");
  await button(page, "Delete for good").click();
  await button(page.getByRole("dialog", { name: "Delete 3 pictures for good?" }), "Delete for good").click();
  await expect(tiles(page)).toHaveCount(1);
  await select(page, "c.png");
  await button(page, "Restore").click();
  await button(page, "Undo").click();
  await expect(tiles(page)).toHaveAttribute("alt", "c.png");
  await expect.poll(() => api.total()).toBe(0);
});
