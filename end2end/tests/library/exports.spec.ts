// What an export marks as hidden is private, however its parts are picked.

import { mkdir, writeFile } from "node:fs/promises";
import path from "node:path";
import {
  UPLOADS,
  button,
  choose,
  expectAccessible,
  expectPictures,
  expectUploadLimit,
  pickFolder,
  queueSummary,
  signIn,
  signOut,
} from "../../support/app";
import { expect, test } from "../../support/fixtures";
import { picture } from "../../support/pictures";

const YEAR = "Google Photos/Photos from 2016";
const sidecar = (fields: object) =>
  JSON.stringify({ photoTakenTime: { timestamp: "1470737472" }, ...fields });

const locked = (name: string) => ({
  name,
  mimeType: "application/json",
  buffer: Buffer.from(sidecar({ inLockedFolder: true })),
});

/** Returns the two parts. Most pictures are in the first, and their sidecars in the second. */
async function makeTakeout(folder: string): Promise<[string, string]> {
  const files = {
    "Takeout/Google Photos/Locked Folder/card.png": picture("card.png").buffer,
    [`Takeout/${YEAR}/ferry.png`]: picture("ferry.png").buffer,
    [`Takeout/${YEAR}/receipt.png`]: picture("receipt.png").buffer,
    "Takeout/Google Photos/Album/receipt.png": picture("receipt.png").buffer,
    "Takeout/Google Photos/Album/receipt.png.json": sidecar({}),
    "Takeout 2/Google Photos/Locked Folder/card.png.json": sidecar({ inLockedFolder: true }),
    [`Takeout 2/${YEAR}/ferry.png.supplemental-metadata.json`]: sidecar({ description: "On the ferry" }),
    [`Takeout 2/${YEAR}/receipt.png.supplemental-metadata.json`]: sidecar({ archived: true }),
  };
  for (const [name, content] of Object.entries(files)) {
    await mkdir(path.dirname(path.join(folder, name)), { recursive: true });
    await writeFile(path.join(folder, name), content);
  }
  return [path.join(folder, "Takeout"), path.join(folder, "Takeout 2")];
}

test("a visitor sees nothing that a two-part Takeout had locked", async ({ page, api }, testInfo) => {
  const [first, second] = await makeTakeout(testInfo.outputPath("export"));
  await signIn(page, "/upload");
  await pickFolder(page, first);
  await expect(page.getByText("Add all parts of the export before you upload.")).toBeVisible();
  await pickFolder(page, second);
  await expect(page.getByText("2 pictures are private because the export marks them")).toBeVisible();
  await expect(page.getByText("Add all parts")).toBeHidden();
  await expectAccessible(page);

  // Each reply shows what a visitor could have seen at that moment.
  type Uploaded = { filename: string; tags: string[] };
  const replies: Promise<Uploaded>[] = [];
  page.on("response", (reply) => {
    if (UPLOADS.test(reply.url()) && reply.request().method() === "POST")
      replies.push(reply.json() as Promise<Uploaded>);
  });
  await button(page, "Upload 4 files").click();
  await expect(queueSummary(page)).toHaveText("3 uploaded, 1 already there");
  const visible = (await Promise.all(replies)).filter(({ tags }) => !tags.includes("private"));
  expect(visible.map(({ filename }) => filename)).toEqual(["ferry.png"]);
  expect(await api.total("text:ferry taken:2016-08-09")).toBe(1);

  await signOut(page);
  await page.goto("/");
  await expectPictures(page, ["ferry.png"]);
});

test("parts that are dropped together are paired too", async ({ page, context, api }, testInfo) => {
  const data = { items: [], files: await makeTakeout(testInfo.outputPath("export")), dragOperationsMask: 1 };
  await signIn(page, "/upload");
  await expectUploadLimit(page);
  const devtools = await context.newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"] as const)
    await devtools.send("Input.dispatchDragEvent", { type, x: 180, y: 200, data });
  await button(page, "Upload 4 files").click();
  await expect(queueSummary(page)).toHaveText("3 uploaded, 1 already there");
  expect(await api.tagsByName()).toEqual({
    "card.png": ["private"],
    "ferry.png": [],
    "receipt.png": ["private"],
  });
});

test("a sidecar that comes late, or cannot be paired, still hides", async ({ page, api }) => {
  await signIn(page, "/upload");
  await choose(page, [picture("early.png")]);
  await button(page, "Upload 1 file").click();
  await expect(queueSummary(page)).toHaveText("1 uploaded");

  await choose(page, [locked("early.png.json"), locked("card.png.json"), picture("renamed.png")]);
  await expect(page.getByText("1 picture is private because it has no sidecar")).toBeVisible();
  await expect(page.getByText("1 sidecar that may hide a picture could not be paired.")).toBeVisible();
  await expect.poll(() => api.tagsByName()).toEqual({ "early.png": ["private"] });
  await button(page, "Upload 1 file").click();
  await expect(queueSummary(page)).toHaveText("1 uploaded, 1 already there, 1 skipped");
  expect(await api.tagsByName()).toEqual({ "early.png": ["private"], "renamed.png": ["private"] });
});

test("a hiding sidecar whose picture was taken off the list is not dropped in silence", async ({ page }) => {
  await signIn(page, "/upload");
  await choose(page, [picture("gone.png"), picture("other.png")]);
  await button(page, "Remove gone.png").click();
  await choose(page, [locked("gone.png.json")]);
  await expect(page.getByText("1 sidecar that may hide a picture could not be paired.")).toBeVisible();
});
