import { mkdir, writeFile } from "node:fs/promises";
import path from "node:path";
import type { Page } from "@playwright/test";
import {
  EXPIRED,
  UPLOADS,
  button,
  choose,
  endSessionOnServer,
  expectAccessible,
  expectUploadLimit,
  field,
  hold,
  intercept,
  link,
  queueSummary,
  signIn,
  signOut,
  submitLogin,
  upload,
} from "../../support/app";
import { expect, test } from "../../support/fixtures";
import { padded, picture } from "../../support/pictures";
import { startRecordingProxy } from "../../support/proxies/recording-proxy";

const row = (page: Page, name: string) => page.getByRole("listitem").filter({ hasText: name });

/** A folder with a picture, a folder with another, and hidden things. */
async function makeFolder(folder: string): Promise<string> {
  await mkdir(path.join(folder, "inner"), { recursive: true });
  await writeFile(path.join(folder, "top.png"), picture("top.png").buffer);
  await writeFile(path.join(folder, ".DS_Store"), "not a picture");
  await writeFile(path.join(folder, "inner", "deep.png"), picture("deep.png").buffer);
  await mkdir(path.join(folder, ".trash"));
  await writeFile(path.join(folder, ".trash", "deleted.png"), picture("deleted.png").buffer);
  return folder;
}

test.describe("with a limit of 20,000 bytes", () => {
  test.use({ settings: { MAX_UPLOAD_BYTES: "20000" } });

  test("a batch carries on past bad files, and links to the duplicate", async ({ page, api }) => {
    const known = await api.add("known.png", "old");
    await signIn(page, "/upload");
    await expect(page.getByText("Up to 19.5 KiB each.")).toBeVisible();
    const svg = { name: "drawing.svg", mimeType: "image/svg+xml", buffer: Buffer.from("<svg></svg>") };
    const large = { ...picture("large.png"), buffer: Buffer.alloc(20_001) };
    await choose(page, [picture("unwanted.png")]);
    await button(page, "Remove unwanted.png").click();
    await upload(
      page,
      [svg, large, { ...picture("known.png"), name: "copy.png" }, picture("new.png")],
      "trip",
    );

    await expect(queueSummary(page)).toHaveText("1 uploaded, 1 already there, 2 failed");
    await expect(row(page, "drawing.svg")).toContainText("SVG");
    await expect(row(page, "large.png")).toContainText("over the limit of 19.5 KiB");
    expect(await api.tagsByName()).toEqual({ "known.png": ["old", "trip"], "new.png": ["trip"] });
    await expectAccessible(page);
    await link(page, "Already in the library").click();
    await expect(page).toHaveURL(`/images/${known.id}`);
  });
});

test("a batch carries on past a proxy's error page", async ({ page, picket }) => {
  const proxy = await startRecordingProxy(picket.port, 10_000);
  try {
    await page.goto(`${proxy.url}/upload`);
    await submitLogin(page);
    await upload(page, [padded(picture("heavy.png"), 10_000), picture("light.png")]);
    await expect(queueSummary(page)).toHaveText("1 uploaded, 1 failed");
    await expect(row(page, "heavy.png")).toContainText("too large for a proxy");
  } finally {
    proxy.stop();
  }
});

test("on a slow line a file shows its progress, and can be stopped halfway", async ({
  page,
  context,
  api,
}) => {
  await signIn(page, "/upload");
  const devtools = await context.newCDPSession(page);
  const slowLine = { offline: false, latency: 0, downloadThroughput: -1, uploadThroughput: 50_000 };
  await devtools.send("Network.enable");
  await devtools.send("Network.emulateNetworkConditions", slowLine);
  await upload(page, [padded(picture("heavy.png"), 3_000_000)]);
  await expect(row(page, "heavy.png").getByRole("progressbar")).toHaveAttribute("value", /^[1-9]\d?$/);

  const cutOff = page.waitForEvent("requestfailed", (request) => UPLOADS.test(request.url()));
  await button(page, "Cancel all").click();
  await cutOff;
  await expect(queueSummary(page)).toHaveText("1 cancelled");
  expect(await api.total()).toBe(0);
});

test("files wait their turn, and each can be cancelled and retried", async ({ page, api }) => {
  await signIn(page, "/upload");
  const release = await hold(page, UPLOADS);
  await upload(
    page,
    ["a.png", "b.png", "c.png", "d.png"].map((name) => picture(name)),
  );
  await expect(row(page, "a.png").getByRole("progressbar")).toBeVisible();
  await expect(row(page, "d.png")).toContainText("Waiting");
  await expectAccessible(page);

  await button(page, "Cancel b.png").click();
  await expect(row(page, "d.png").getByRole("progressbar")).toBeVisible();
  release();
  await expect(queueSummary(page)).toHaveText("3 uploaded, 1 cancelled");
  expect(await api.total("name:b.png")).toBe(0);

  await intercept(page, UPLOADS, (route) => route.abort(), 3);
  await button(page, "Retry b.png").click();
  await expect(row(page, "b.png")).toContainText("The server cannot be reached");
  await button(page, "Retry all").click();
  await expect(queueSummary(page)).toHaveText("4 uploaded");
  expect(await api.total()).toBe(4);
});

test("a retry keeps the file's own tags, unless they were what failed", async ({ page, api }) => {
  await signIn(page, "/upload");
  await intercept(page, UPLOADS, (route) => route.abort(), 3);
  await upload(page, [picture("cut.png")], "kept");
  await expect(queueSummary(page)).toHaveText("1 failed");
  await upload(page, [picture("typo.png")], `private, lost, ${"x".repeat(65)}`);
  await expect(queueSummary(page)).toHaveText("2 failed");

  await field(page, "Tags").fill("beach");
  await button(page, "Retry all").click();
  await expect(queueSummary(page)).toHaveText("2 uploaded");
  expect(await api.tagsByName()).toEqual({ "cut.png": ["beach", "kept"], "typo.png": ["beach", "private"] });
});

test("the queue survives an expired session and a sign-in", async ({ page, api }) => {
  await signIn(page, "/upload");
  await expectUploadLimit(page);
  const release = await hold(page, UPLOADS);
  await upload(
    page,
    ["1", "2", "3", "4", "5"].map((name) => padded(picture(`${name}.png`), 2_000_000)),
    "trip",
  );
  await endSessionOnServer(page);
  release();

  await expect(page.getByRole("alert")).toHaveText(EXPIRED);
  await expect(page.getByText("5 uploads will carry on")).toBeVisible();
  await submitLogin(page);
  await expect(queueSummary(page)).toHaveText("5 uploaded");
  await expect(field(page, "Tags")).toHaveValue("trip");
  expect(await api.total("trip")).toBe(5);
});

test("a file whose 401 is lost with the connection waits for the sign-in too", async ({ page }) => {
  await signIn(page, "/upload");
  await expectUploadLimit(page);
  await choose(page, [picture("heavy.png")]);
  await endSessionOnServer(page);
  // As happens, by a race, when the server refuses a large body that is still being sent.
  await intercept(page, UPLOADS, (route) => route.abort("connectionreset"));
  await button(page, "Upload 1 file").click();

  await expect(page.getByText("1 upload will carry on")).toBeVisible();
  await submitLogin(page);
  await expect(queueSummary(page)).toHaveText("1 uploaded");
});

test("signing out leaves no queue for the next person", async ({ page }) => {
  await signIn(page, "/upload");
  await choose(page, [picture("mine.png")]);
  await field(page, "Tags").fill("mine");
  await signOut(page);
  await link(page, "Add the first pictures").click();
  await submitLogin(page);
  await expect(field(page, "Tags")).toBeEmpty();
  await expect(queueSummary(page)).toHaveCount(0);
});

test("a folder can be picked or dropped, and a picture pasted", async ({ page, context, api }, testInfo) => {
  const folder = await makeFolder(testInfo.outputPath("holiday"));
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await signIn(page, "/upload");
  const chooser = page.waitForEvent("filechooser");
  await button(page, "Choose a folder").click();
  await (await chooser).setFiles(folder);
  await button(page, "Upload 2 files").click();
  await expect(queueSummary(page)).toHaveText("2 uploaded");
  await button(page, "Clear list").click();

  // Dropped on the gallery, as the operating system would.
  await link(page, "Picket").click();
  // The browser takes no drop on an element that arrived since the last move.
  await expect(page.locator(".tile img.loaded")).toHaveCount(2);
  const devtools = await context.newCDPSession(page);
  const data = { items: [], files: [folder], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"] as const) {
    await devtools.send("Input.dispatchDragEvent", { type, x: 180, y: 300, data });
  }
  await expect(queueSummary(page)).toHaveText("2 ready");

  await page.evaluate(
    async (bytes) => {
      const png = new Blob([new Uint8Array(bytes)], { type: "image/png" });
      await navigator.clipboard.write([new ClipboardItem({ "image/png": png })]);
    },
    [...picture("pasted.png").buffer],
  );
  await page.keyboard.press("ControlOrMeta+v");
  await button(page, "Upload 3 files").click();
  await expect(queueSummary(page)).toHaveText("1 uploaded, 2 already there");
  expect(Object.keys(await api.tagsByName()).sort()).toEqual(["deep.png", "image.png", "top.png"]);
});

test("a long batch keeps a short list, and carries on behind the gallery", async ({ page }) => {
  await signIn(page, "/upload");
  await choose(
    page,
    Array.from({ length: 70 }, (_, index) => picture(`${index}.png`, 16, 16)),
  );
  await expect(page.getByText("And 10 more files.")).toBeVisible();
  await expect(page.getByRole("listitem")).toHaveCount(60);
  await button(page, "Upload 70 files").click();
  await link(page, "Picket").click();
  await expect(page.getByText("70 pictures", { exact: true })).toBeVisible();
});
