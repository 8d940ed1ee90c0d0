import {
  button,
  expectAccessible,
  expectPictures,
  field,
  heading,
  link,
  openDetails,
  openMenu,
  queueSummary,
  search,
  signIn,
  signOut,
  submitLogin,
  upload,
} from "../../support/app";
import { expect, test } from "../../support/fixtures";
import { picture } from "../../support/pictures";

test("the owner signs in, uploads, finds, tags, deletes and signs out", async ({ page, api }) => {
  await page.goto("/upload");
  await expect(page).toHaveURL("/login?returnUrl=%2Fupload");
  await expectAccessible(page);
  await submitLogin(page);
  await expect(page).toHaveURL("/upload");

  await upload(page, [picture("cat.png")], "Cat, garden");
  await expect(queueSummary(page)).toHaveText("1 uploaded");
  await upload(page, [picture("dog.png")], "dog, garden");
  await expect(queueSummary(page)).toHaveText("2 uploaded");
  await expectAccessible(page);

  await link(page, "See the gallery").click();
  await expectPictures(page, ["dog.png", "cat.png"]);
  await expectAccessible(page);
  await search(page, "cat");
  await expectPictures(page, ["cat.png"]);

  await link(page, "cat.png").click();
  await openDetails(page);
  await field(page, "Add tags").fill("asleep, in the sun");
  await button(page, "Add").click();
  await expect(link(page, "in the sun")).toBeVisible();
  await button(page, "Remove tag garden").click();
  await expect(link(page, "garden")).toBeHidden();
  expect(await api.tagsByName()).toEqual({
    "cat.png": ["asleep", "cat", "in the sun"],
    "dog.png": ["dog", "garden"],
  });
  await expectAccessible(page);

  await button(page, "Delete").click();
  await expect(page.getByText("Moved 1 picture to the trash")).toBeVisible();
  await expect(heading(page, "No pictures match")).toBeVisible();
  await expectAccessible(page);

  await signOut(page);
  await expect(link(page, "Sign in")).toBeVisible();
  await expectPictures(page, ["dog.png"]);
});

test("a visitor browses what is public and can change nothing", async ({ page, api }) => {
  await api.add("open.png", "garden");
  const hidden = await api.add("hidden.png", "garden, private");

  await page.goto("/tags");
  await expect(page.getByRole("main").getByRole("listitem")).toHaveText(["garden 1"]);
  await expect(page.getByRole("main").getByRole("button")).toHaveCount(0);
  await link(page, "garden 1").click();
  await expectPictures(page, ["open.png"]);

  await link(page, "open.png").click();
  await openDetails(page);
  await expect(link(page, "Download")).toBeVisible();
  const changes = [field(page, "Add tags"), button(page, "Remove tag garden"), button(page, "Delete")];
  for (const control of [...changes, link(page, "Upload"), link(page, "Download original")]) {
    await expect(control).toHaveCount(0);
  }

  await page.goto(`/images/${hidden.id}`);
  await expect(heading(page, "Picture not found")).toBeVisible();
  await link(page, "Sign in and look again").click();
  await submitLogin(page);
  await expect(heading(page, "hidden.png")).toBeVisible();
});

test("the pages with nothing on them say what to do next", async ({ page }) => {
  await signIn(page);
  await expect(link(page, "Add the first pictures")).toBeVisible();
  await expectAccessible(page);
  for (const [path, title] of [
    ["/tags", "No tags yet"],
    ["/trash", "The trash is empty"],
    ["/no/such/page", "Page not found"],
    ["/account", "Signed in as"],
  ] as const) {
    await page.goto(path);
    await expect(heading(page, title)).toBeVisible();
    await expectAccessible(page);
  }
  await openMenu(page);
  await expectAccessible(page);
});
