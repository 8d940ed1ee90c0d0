// A folder goes in with its dates and words, and they can be corrected.

import { cp, mkdir, writeFile } from "node:fs/promises";
import path from "node:path";
import {
  button,
  closeViewer,
  expectAccessible,
  expectPictures,
  expectUploadLimit,
  field,
  link,
  openDetails,
  pickFolder,
  queueSummary,
  search,
  signIn,
} from "../../support/app";
import { expect, test } from "../../support/fixtures";
import { picture } from "../../support/pictures";

const CASES = path.join(import.meta.dirname, "../../../server/tests/cases");
const CAPTION = "<img src=x onerror=alert(1)> Große Straße";

// Far from UTC, so that a date which is moved into the viewer's zone shows.
test.use({ timezoneId: "Pacific/Auckland", locale: "en-GB" });

async function makeCollection(folder: string): Promise<string> {
  await cp(path.join(CASES, "recycle"), folder, { recursive: true });
  await mkdir(path.join(folder, "Rome, Italy"));
  const takeout = { title: "a.png", description: CAPTION, photoTakenTime: { timestamp: "1200000000" } };
  const files = {
    "Rome, Italy/a(1).png": picture("a(1).png").buffer,
    "Rome, Italy/a.png.supplemental-met(1).json": JSON.stringify(takeout),
    "Rome, Italy/A(1).TXT": "cat，dog",
    "Rome, Italy/clip.mp4": "a video",
    "unsure.png": picture("unsure.png").buffer,
    "unsure.png.txt": Buffer.from("private, caf\xe9", "latin1"),
  };
  for (const [name, content] of Object.entries(files)) await writeFile(path.join(folder, name), content);
  for (const [from, to] of [
    ["ios18.heic", "IMG_20230704_233000.HEIC"],
    ["dates/b.jpg", "b.jpg"],
    ["xmp-sidecar/a.jpg.xmp", "b.xmp"],
  ] as const)
    await cp(path.join(CASES, from), path.join(folder, to));
  return folder;
}

test("a folder goes in with its sidecars, and without its recycle bins", async ({ page, api }, testInfo) => {
  const folder = await makeCollection(testInfo.outputPath("Trips"));
  const takesWords = field(page, "Take keywords and captions from the files");
  await signIn(page, "/upload");
  await pickFolder(page, folder);
  await expect(queueSummary(page)).toHaveText("5 ready, 1 skipped");
  await expect(page.getByText("with b.xmp")).toBeVisible();
  await expect(takesWords).toBeChecked();
  await takesWords.uncheck();
  await expectAccessible(page);
  await button(page, "Upload 5 files").click();
  await expect(queueSummary(page)).toHaveText("4 uploaded, 1 failed, 1 skipped");
  await expect(page.getByText('The sidecar "unsure.png.txt" cannot be read')).toBeVisible();
  expect(await api.tagsByName()).toMatchObject({ "a(1).png": ["cat", "dog"], "b.jpg": ["private"] });

  await link(page, "See the gallery").click();
  await page.getByLabel("Sort order").selectOption("First taken");
  await expectPictures(page, ["b.jpg", "a(1).png", "IMG_20230704_233000.HEIC", "kept.jpg"]);
  await search(page, "text:strasse taken:2008");
  await expectPictures(page, ["a(1).png"]);
  await link(page, "a(1).png").click();
  await expect(page.getByText(CAPTION)).toBeVisible();
  await openDetails(page);
  await expect(field(page, "Taken")).toHaveValue("2008-01-10T21:20");
  await expect(field(page, "Taken")).toHaveAccessibleDescription(/UTC\+00:00/);
  await button(page, "Remove tag dog").click();
  await expect(link(page, "dog")).toHaveCount(0);

  await closeViewer(page);
  await link(page, "1 upload failed").click();
  await button(page, "Clear list").click();
  await pickFolder(page, folder);
  await takesWords.check();
  await field(page, "Tag pictures with their folders’ names").check();
  await button(page, "Upload 5 files").click();
  await expect(queueSummary(page)).toHaveText("4 already there, 1 failed, 1 skipped");
  await expect(page.getByText('The tag "dog" was removed in the library')).toBeVisible();
  expect(await api.tagsByName()).toMatchObject({
    "a(1).png": ["cat", "italy", "rome", "trips"],
    "b.jpg": ["beach", "private", "trips"],
  });
});

test("a dropped folder brings its sidecars too", async ({ page, context, api }) => {
  await signIn(page, "/upload");
  await expectUploadLimit(page);
  const devtools = await context.newCDPSession(page);
  const data = { items: [], files: [path.join(CASES, "stem-sidecar")], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"] as const)
    await devtools.send("Input.dispatchDragEvent", { type, x: 180, y: 200, data });
  await field(page, "Tag pictures with their folders’ names").check();
  await button(page, "Upload 1 file").click();
  await expect(queueSummary(page)).toHaveText("1 uploaded");
  expect(await api.tagsByName()).toEqual({ "a.jpg": ["beach", "private", "stem-sidecar"] });
});

test("one picture's date and caption are corrected by those who may edit", async ({ page, api }) => {
  const { id } = await api.add("IMG_20190704_233015.png");
  await page.goto(`/images/${id}`);
  await openDetails(page);
  await expect(page.getByText("4 Jul 2019, 23:30")).toBeVisible();
  await expect(field(page, "Caption")).toHaveCount(0);

  await signIn(page, `/images/${id}`);
  await expect(button(page, "Save")).toBeHidden();
  await field(page, "Caption").fill("x".repeat(2001));
  await button(page, "Save").click();
  await expect(page.getByRole("alert")).toContainText("at most 2000 characters");
  await field(page, "Caption").fill("Two\nlines");
  await expectAccessible(page);
  await button(page, "Details").click();
  await openDetails(page);
  await expect(field(page, "Caption")).toHaveValue("Two\nlines");
  await field(page, "Taken").fill("1962-05-06T07:08");
  await button(page, "Save").click();
  await expect(button(page, "Save")).toBeHidden();
  expect(await api.total('taken:1962-05-06 text:"two lines"')).toBe(1);
  await button(page, "Undo").click();
  await expect(field(page, "Taken")).toHaveValue("2019-07-04T23:30:15");
  await expect(field(page, "Caption")).toBeEmpty();
});

test("a wrong clock is moved for many pictures, and moved back by Undo", async ({ page, api }) => {
  for (const name of ["20191231_233000.png", "20191231_120000.png", "undated.png"]) await api.add(name);
  await signIn(page);
  await field(page, "Select undated.png").check();
  await button(page, "Select all 3").click();
  await button(page, "Edit dates").click();
  await button(page, "Apply").click();
  await expect(page.getByRole("alert")).toContainText("how far off the clock was");
  await field(page, "Hours").fill("2");
  await expectAccessible(page);
  await button(page, "Apply").click();
  await expect(page.getByText("Changed 3 pictures")).toBeVisible();
  expect([await api.total("taken:2020"), await api.total("taken:2019")]).toEqual([1, 1]);

  await button(page, "Undo").click();
  await expect(page.getByText("The dates and captions are as they were")).toBeVisible();
  expect(await api.total("taken:2019")).toBe(2);
});
