import { card, dialog, entry, openForm } from "../../support/accounts";
import {
  button,
  choose,
  endSessionOnServer,
  expectUploadLimit,
  field,
  queueSummary,
} from "../../support/app";
import { expect } from "../../support/fixtures";
import { picture } from "../../support/pictures";
import { allow, restart, signInAs, ssoLink, test } from "../../support/oidc/sso";

test.beforeEach(async ({ page, provider }) => {
  provider.people.set("u1", { preferred_username: "one", groups: ["photo-admins"] });
  expect(await signInAs(page, "u1")).toBe("signed in");
});

test("waiting uploads survive a sign-in at the provider, which opens in a new tab", async ({
  page,
  context,
}) => {
  await page.goto("/upload");
  await expectUploadLimit(page);
  await choose(page, [picture("cat.png")]);
  await endSessionOnServer(page);
  await context.clearCookies();
  await button(page, "Upload 1 file").click();

  const opened = context.waitForEvent("page");
  await ssoLink(page).click();
  await allow(await opened, "u1");
  await expect(queueSummary(page)).toHaveText("1 uploaded");
});

test("the pages offer nothing that belongs to the provider, and send an old sign-in back to it", async ({
  page,
  picket,
  provider,
}) => {
  await page.goto("/admin");
  await expect(entry(card(page, "People"), "one")).toContainText("Single sign-on");
  await expect(button(page, "Invite someone")).toHaveCount(0);
  await expect(await openForm(page, "Manage", "one")).toContainText(/Roles from them\s*admin/);
  await expect(button(page, "Make a password link one")).toHaveCount(0);

  await restart(picket, provider, { RECENT_SIGN_IN_SECONDS: "1" });
  await expect
    .poll(async () => (await page.request.delete("/api/v1/account/sessions/none")).status())
    .toBe(403);
  await page.goto("/account");
  await expect(page.getByRole("heading", { level: 2 })).toHaveText([
    "Signed in as",
    "Sessions",
    "API tokens",
    "Recent activity",
  ]);
  const form = await openForm(page, "New token");
  await field(form, "Name").fill("Backup");
  await button(form, "Make token").click();
  await dialog(page, "Confirm that it is you").getByRole("link").click();
  await allow(page, "u1");
  await expect(page).toHaveURL("/account");
});
