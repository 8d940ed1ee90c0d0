import {
  button,
  choose,
  endSessionBehindItsBack,
  expectAccessible,
  expectPictures,
  field,
  heading,
  link,
  openMenu,
  queueSummary,
  signIn,
  signOut,
  submitLogin,
} from "../../support/app";
import { expect, test } from "../../support/fixtures";
import { picture } from "../../support/pictures";
import { freePort } from "../../support/server";

const PASSWORD = "lantern orchard velvet 42";
const as = (name: string) => ({ Username: name, Password: PASSWORD });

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
  await choose(page, [picture("mine.png")]);
  await endSessionBehindItsBack(page);
  await button(page, "Upload 1 file").click();
  await expect(page.getByText("1 upload will carry on")).toBeVisible();

  const sent: string[] = [];
  page.on("request", (request) => request.url().endsWith("/images") && sent.push(request.url()));
  await submitLogin(page, as("second"));
  await expect(page.getByText("Up to 50 MiB each.")).toBeVisible();
  await expect(queueSummary(page)).toHaveCount(0);
  expect(sent).toEqual([]);
});

test("a password can be changed on the account page", async ({ page, picket }) => {
  const next = "harbour thimble quartz 17";
  picket.addUser("first", PASSWORD, ["viewer"]);
  await signIn(page, "/account", as("first"));
  await field(page, "Current password").fill(PASSWORD);
  await field(page, "New password").fill(next);
  await button(page, "Change password").click();
  await expect(page.getByText("Password changed")).toBeVisible();
  await signOut(page);
  await signIn(page, "/account", { Username: "first", Password: next });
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

test("single sign-on sits above the form, and a failure is explained with a retry", async ({
  page,
  picket,
}) => {
  await picket.restart({
    AUTH_MODE: "accounts,oidc",
    PUBLIC_URL: picket.url,
    OIDC_ISSUER: `http://127.0.0.1:${await freePort()}`,
    OIDC_CLIENT_ID: "picket",
  });
  const returnUrl = "/upload?tags=a%26b&x=1#f";
  await page.goto(returnUrl);
  const singleSignOn = link(page, "Continue with single sign-on");
  const [above, below] = [await singleSignOn.boundingBox(), await field(page, "Username").boundingBox()];
  expect(above?.y).toBeLessThan(below?.y ?? 0);

  // Nothing listens at the issuer's address.
  await singleSignOn.click();
  await expect(page.getByRole("alert")).toContainText("Single sign-on is not available right now");
  const retry = new URL(`${await link(page, "Try single sign-on again").getAttribute("href")}`);
  expect(retry.searchParams.get("returnUrl")).toBe(returnUrl);
  await expectAccessible(page);
});
