import { PASSWORD, as } from "../../support/accounts";
import {
  UPLOADS,
  button,
  choose,
  expectAccessible,
  expectUploadLimit,
  field,
  heading,
  hold,
  link,
  queueSummary,
  signIn,
  upload,
} from "../../support/app";
import { Caller } from "../../support/caller";
import { expect, test } from "../../support/fixtures";
import { picture } from "../../support/pictures";

const pictures = (count: number) => Array.from({ length: count }, (_, index) => picture(`${index}.png`));

for (const outage of ["the network", "the server"]) {
  test(`uploads wait while ${outage} is gone, and go on`, async ({ page, context, picket, api }) => {
    await signIn(page, "/upload");
    await expectUploadLimit(page);
    await (outage === "the network" ? context.setOffline(true) : picket.stop());
    await upload(page, pictures(7));
    await expect(page.getByRole("alert")).toContainText("The uploads go on when it can");
    await expect(queueSummary(page)).toHaveText("7 to go");
    await expectAccessible(page);
    await (outage === "the network" ? context.setOffline(false) : picket.restart());
    await expect(queueSummary(page)).toHaveText("7 uploaded");
    expect(await api.total()).toBe(7);
  });
}

test("the tags in the address join those that were typed", async ({ page }) => {
  await signIn(page, "/upload?tags=cat");
  await expect(field(page, "Tags")).toHaveValue("cat");
  await field(page, "Tags").fill("garden");
  await link(page, "Tags").click();
  await expect(heading(page, "Tags")).toBeVisible();
  await page.goBack();
  await expect(field(page, "Tags")).toHaveValue("garden, cat");
});

test("a failure is announced on any page, and heads the list", async ({ page }) => {
  await signIn(page, "/upload");
  const release = await hold(page, UPLOADS);
  await upload(page, [
    ...pictures(5),
    { name: "broken.png", mimeType: "image/png", buffer: Buffer.from("no") },
  ]);
  await link(page, "Tags").click();
  release();
  await expect(page.getByText("1 file could not be uploaded")).toBeVisible();
  await expect(link(page, "1 upload failed")).toBeVisible();
  await expectAccessible(page);
  await button(page, "Show").click();
  await expect(page.getByRole("listitem").first()).toContainText("broken.png");
});

test.describe("with roles", () => {
  test.use({ settings: { AUTH_MODE: "accounts" } });

  test("someone with a scope is told which tags an upload needs, and permissions are in words", async ({
    page,
    picket,
    api,
  }) => {
    picket.addUser("first", PASSWORD, ["admin"]);
    const admin = await new Caller(picket.url).signIn("first", PASSWORD);
    await admin.ok("PUT admin/roles/kin", {
      permissions: ["read", "upload", "edit"],
      scope: '"our family" -private',
    });
    picket.addUser("second", PASSWORD, ["kin"]);
    await signIn(page, "/upload", as("second"));
    await expect(page.getByText('only pictures whose tags match “"our family" -private”')).toBeVisible();
    await expect(field(page, "Tags")).toHaveValue("our family");
    await expectAccessible(page);
    await upload(page, pictures(1), await field(page, "Tags").inputValue());
    await expect.poll(() => api.total()).toBe(1);

    await page.goto("/account");
    await button(page, "New token").click();
    await expect(field(page, "edit")).toHaveAccessibleDescription(/reveal locations/);
    await expect(field(page, "upload")).toBeChecked();
    await expect(field(page, "edit")).not.toBeChecked();
  });
});

test("each batch is announced with its own count", async ({ page }) => {
  await signIn(page);
  for (const [batch, news] of [
    [pictures(3), "Uploaded 3 pictures"],
    [[picture("later.png")], "Uploaded 1 picture"],
  ] as const) {
    await link(page, "Upload").click();
    const release = await hold(page, UPLOADS);
    await upload(page, [...batch]);
    await link(page, "Tags").click();
    await expect(heading(page, "Tags")).toBeVisible();
    release();
    await expect(page.getByText(news, { exact: true })).toBeVisible();
  }
});

test("a sidecar that is picked after its picture goes with it", async ({ page, api }) => {
  await signIn(page, "/upload");
  await choose(page, [picture("a.png")]);
  await choose(page, [{ name: "a.png.txt", mimeType: "text/plain", buffer: Buffer.from("private") }]);
  await expect(page.getByText("with a.png.txt")).toBeVisible();
  await field(page, "Tags").press("Enter");
  await expect(queueSummary(page)).toHaveText("1 uploaded");
  expect(await api.tagsByName()).toEqual({ "a.png": ["private"] });
});
