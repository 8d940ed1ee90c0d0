import {
  OTHER_PASSWORD,
  PASSWORD,
  as,
  card,
  dialog,
  entry,
  openForm,
  takeSecret,
} from "../../support/accounts";
import {
  EXPIRED,
  button,
  closeViewer,
  expectAccessible,
  expectPictures,
  field,
  heading,
  hold,
  link,
  openDetails,
  openMenu,
  signIn,
  signOut,
  upload,
} from "../../support/app";
import { expect, test } from "../../support/fixtures";
import { picture } from "../../support/pictures";

test.use({ settings: { AUTH_MODE: "accounts" } });

test("the printed link makes the first admin, once", async ({ page, picket }) => {
  await expect.poll(() => picket.output).toContain("/invite#");
  const firstLink = /\/invite#\w+/.exec(picket.output)?.[0] ?? "";
  await page.goto(firstLink);
  await field(page, "Username").fill("first");
  await field(page, "Password").fill("password1");
  await button(page, "Save and sign in").click();
  await expect(page.getByRole("alert")).toContainText(/guess|common/i);
  await expectAccessible(page);

  await field(page, "Password").fill(PASSWORD);
  await button(page, "Save and sign in").click();
  await expect(page).toHaveURL("/");
  await link(await openMenu(page), "Admin").click();
  await expect(entry(card(page, "People"), "first")).toContainText("admin");

  await page.goto(firstLink);
  await expect(heading(page, "This link no longer works")).toBeVisible();
});

test("an invited editor of cats sees and edits only cats, until the admin says otherwise", async ({
  page,
  browser,
  baseURL,
  picket,
  api,
}) => {
  await api.addAll({ "dog.png": "dog", "tabby.png": "cat", "ginger.png": "cat" });
  picket.addUser("first", PASSWORD, ["admin"]);
  await signIn(page, "/admin", as("first"));

  const role = await openForm(page, "New role");
  await expect(role.getByRole("status")).toHaveText("Matches 3 pictures.");
  await field(role, "Scope").fill('"cat');
  await expect(role.getByRole("status")).toContainText("quote");
  await field(role, "Scope").fill("cat");
  await expect(role.getByRole("status")).toHaveText("Matches 2 pictures.");
  await field(role, "Name").fill("Editor");
  await field(role, "edit").check();
  await button(role, "Save role").click();
  await expect(role.getByRole("alert")).toHaveText("There is a role of that name already.");
  await expectAccessible(page);
  await field(role, "Name").fill("cats");
  await button(role, "Save role").click();
  await expect(entry(card(page, "Roles"), "cats")).toContainText("read, edit · Scope: cat");

  const invite = await openForm(page, "Invite someone");
  await field(invite, "Username").fill("second");
  await field(invite, "cats").check();
  await button(invite, "Make their link").click();
  const invitation = await takeSecret(page, "One-time link");
  await expect(entry(card(page, "People"), "second")).toContainText("Invited");
  await expectAccessible(page);

  const guest = await browser.newPage({ baseURL });
  await guest.goto(invitation);
  await expect(field(guest, "Username")).toHaveValue("second");
  await field(guest, "Password").fill(OTHER_PASSWORD);
  await button(guest, "Save and sign in").click();
  await expectPictures(guest, ["ginger.png", "tabby.png"]);
  await link(guest, "tabby.png").click();
  await openDetails(guest);
  await button(guest, "Remove tag cat").click();
  await expect(guest.getByRole("alert")).toBeVisible();
  await expect(button(guest, "Delete")).toHaveCount(0);
  expect(await api.total("cat")).toBe(2);

  const manage = await openForm(page, "Manage", "second");
  await field(manage, "viewer").check();
  await expectAccessible(page);
  await button(manage, "Save roles").click();
  await expect(entry(card(page, "People"), "second")).toContainText("cats, viewer");
  await closeViewer(guest);
  await link(guest, "dog.png").click();
  await expect(heading(guest, "dog.png")).toBeVisible();
  await expect(card(guest, "Tags")).toBeVisible();
  await expect(field(guest, "Add tags")).toHaveCount(0);

  await openForm(page, "Manage", "second");
  await button(await openForm(page, "Disable", "second"), "Disable").click();
  await expect(entry(card(page, "People"), "second")).toContainText("Disabled");
  await button(guest, "Back to the gallery").press("Enter");
  await expect(guest.getByRole("alert")).toHaveText(EXPIRED);
  await guest.close();
});

test("an admin resets, signs out and removes others, and cannot remove the last admin", async ({
  page,
  request,
  picket,
}) => {
  picket.addUser("first", PASSWORD, ["admin"]);
  picket.addUser("second", PASSWORD, ["viewer"]);
  await signIn(page, "/admin", as("first"));
  const act = async (name: string, action: string) => {
    await openForm(page, "Manage", name);
    await button(await openForm(page, action, name), action).click();
  };
  await expect(entry(card(page, "People"), "second")).toBeVisible();

  await expect(
    await request.post("/api/v1/auth/login", { data: { username: "second", password: PASSWORD } }),
  ).toBeOK();
  // A dialog that opened before the list has come again would vanish with the old one.
  const release = await hold(page, "**/admin/users");
  await act("second", "End sessions");
  await expect(page.getByRole("dialog")).toHaveCount(0);
  const manage = button(page, "Manage second");
  await expect(manage).toBeDisabled();
  await manage.dispatchEvent("click");
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(resolve)));
  expect(await page.getByRole("dialog").count()).toBe(0);
  release();
  expect((await request.get("/api/v1/auth/whoami")).status()).toBe(401);

  await act("second", "Make a password link");
  const token = new URL(await takeSecret(page, "One-time link")).hash.slice(1);
  const inspected = await request.post("/api/v1/auth/invitation/inspect", { data: { token } });
  expect(await inspected.json()).toEqual({ username: "second" });

  await act("second", "Remove");
  await expect(card(page, "People").getByRole("listitem")).toHaveCount(1);
  await act("first", "Remove");
  await expect(dialog(page, "Remove: first").getByRole("alert")).toContainText("admin");
});

test("a role can be changed and removed", async ({ page, picket }) => {
  picket.addUser("first", PASSWORD, ["admin"]);
  await signIn(page, "/admin", as("first"));
  await expect(
    await page.request.put("/api/v1/admin/roles/cats", { data: { permissions: ["read"] } }),
  ).toBeOK();
  await page.reload();
  const form = await openForm(page, "Edit", "cats");
  await field(form, "read").uncheck();
  await button(form, "Save role").click();
  await expect(form.getByRole("alert")).toContainText("at least one permission");
  await field(form, "upload").check();
  await button(form, "Save role").click();
  await expect(entry(card(page, "Roles"), "cats")).toContainText("upload · Every picture");

  await button(await openForm(page, "Remove", "cats"), "Remove role").click();
  await expect(entry(card(page, "Roles"), "cats")).toHaveCount(0);
  await expect(button(page, "Remove editor")).toHaveCount(0);
});

test("the audit log pages and filters, and a person sees only their own", async ({
  page,
  request,
  picket,
}) => {
  picket.addUser("first", PASSWORD, ["admin"]);
  picket.addUser("second", PASSWORD, ["viewer"]);
  await request.post("/api/v1/auth/login", { data: { username: "second", password: "wrong" } });
  await signIn(page, "/admin", as("first"));
  for (let role = 0; role < 50; role++) {
    await page.request.put("/api/v1/admin/roles/busy", { data: { permissions: ["read"], scope: `${role}` } });
  }
  await page.reload();
  const log = card(page, "Audit log");
  await expect(log.getByRole("listitem")).toHaveCount(50);
  await expect(log.getByRole("listitem").first()).toContainText(/Role changed.*first.*read in 49.*127.0.0.1/);
  await button(log, "Older").click();
  await expect(entry(log, "Sign-in failed")).toContainText("second");

  await field(log, "Event").selectOption("Signed in");
  await expect(log.getByRole("listitem")).toHaveText([/Signed in.*first/]);
  await field(log, "Person").fill("second");
  await expect(log).toContainText("No entries.");

  await signOut(page);
  await signIn(page, "/account", as("second"));
  await expect(entry(card(page, "Recent activity"), "Sign-in failed")).toBeVisible();
  await expect(card(page, "Recent activity")).not.toContainText("first");
  await page.goto("/admin");
  await expect(heading(page, "You do not have access to this page")).toBeVisible();
});

test("the owner's admin page has the audit log, and no people", async ({ page, picket }) => {
  await picket.restart();
  await signIn(page, "/admin");
  await expect(entry(card(page, "Audit log"), "Signed in")).toBeVisible();
  await expect(card(page, "People")).toHaveCount(0);
});

test("the preset for one's own pictures gives a member a corner of their own", async ({
  page,
  picket,
  api,
}) => {
  await api.add("theirs.png");
  picket.addUser("first", PASSWORD, ["admin"]);
  await signIn(page, "/admin", as("first"));
  const form = await openForm(page, "New role");
  await button(form, "own-pictures").click();
  await expect(field(form, "Scope")).toHaveValue("by:me");
  await expectAccessible(page);
  await button(form, "Save role").click();
  await expect(entry(card(page, "Roles"), "own-pictures")).toBeVisible();
  await signOut(page);

  picket.addUser("second", PASSWORD, ["own-pictures"]);
  await signIn(page, "/upload", as("second"));
  await upload(page, [picture("mine.png")]);
  await link(page, "See the gallery").click();
  await expectPictures(page, ["mine.png"]);
});
