import { PASSWORD, as } from "../../support/accounts";
import {
  button,
  choose,
  endSessionOnServer,
  expectAccessible,
  expectPictures,
  expectUploadLimit,
  field,
  heading,
  openMenu,
  queueSummary,
  signIn,
  submitLogin,
} from "../../support/app";
import { expect, test } from "../../support/fixtures";
import { picture } from "../../support/pictures";

test.use({ settings: { AUTH_MODE: "accounts", PUBLIC_READ: "true" } });

test("the login page points to the first admin's link, then takes an e-mail address", async ({
  page,
  picket,
}) => {
  const note = page.getByText("There are no accounts yet.");
  await page.goto("/login");
  await expect(note).toBeVisible();
  await expectAccessible(page);

  picket.addUser("first", PASSWORD, ["admin"]);
  await page.reload();
  await field(page, "Username").waitFor();
  await expect(note).toHaveCount(0);
  await submitLogin(page, as("First@Pics.test "));
  await expect(await openMenu(page)).toContainText(/first.*first@pics.test.*Password.*admin.*1 h 59 min/);
});

test("someone with no roles is told why they see what visitors see", async ({ page, picket, api }) => {
  await api.addAll({ "open.png": "", "hidden.png": "private" });
  picket.addUser("newcomer", PASSWORD);
  await signIn(page, "/", as("newcomer"));
  await expect(page.getByRole("alert")).toContainText("You have no roles yet");
  await expectPictures(page, ["open.png"]);

  await page.goto("/upload");
  await expect(heading(page, "You do not have access to this page")).toBeVisible();
  await expect(page.getByText("It needs the “upload” permission.")).toBeVisible();
  await expectAccessible(page);
});

test("unfinished work waits for its owner, and is gone if someone else signs in", async ({
  page,
  picket,
}) => {
  for (const name of ["first", "second"]) picket.addUser(name, PASSWORD, ["editor"]);
  await signIn(page, "/upload", as("first"));
  await expectUploadLimit(page);
  await choose(page, [picture("mine.png")]);
  await endSessionOnServer(page);
  await button(page, "Upload 1 file").click();
  await expect(page.getByText("1 upload will carry on")).toBeVisible();

  const sent: string[] = [];
  page.on("request", (request) => request.url().endsWith("/images") && sent.push(request.url()));
  await submitLogin(page, as("second"));
  await expectUploadLimit(page);
  await expect(queueSummary(page)).toHaveCount(0);
  expect(sent).toEqual([]);
});

test("a browser that drops the cookie is told so, and not that the password is wrong", async ({
  page,
  context,
  picket,
}) => {
  picket.addUser("first", PASSWORD, ["viewer"]);
  await page.route("**/auth/whoami", async (route) => {
    await context.clearCookies();
    const response = await route.fetch({ headers: {} });
    await route.fulfill({ response });
  });
  await page.goto("/login");
  await submitLogin(page, as("first"));
  await expect(page.getByRole("alert")).toContainText("did not keep the sign-in cookie");
});

test("someone who is disabled is told so, once their password is right", async ({ page, picket }) => {
  picket.addUser("gone", PASSWORD, ["viewer"]);
  picket.command(["user", "disable", "gone"]);
  await page.goto("/login");
  await submitLogin(page, as("gone"));
  await expect(page.getByRole("alert")).toContainText("This account is disabled");
});
