// A form that meets someone else's change says so, shows the current values, and saves nothing.

import { PASSWORD, as, card, entry, openForm } from "../../support/accounts";
import { button, expectAccessible, field, link, openDetails, signIn } from "../../support/app";
import { Caller } from "../../support/caller";
import { expect, test } from "../../support/fixtures";

test.use({ settings: { AUTH_MODE: "accounts" } });

let other: Caller;
const putRole = (name: string, scope: string) =>
  other.ok(`PUT admin/roles/${name}`, { permissions: ["read"], scope });

test.beforeEach(async ({ picket }) => {
  picket.addUser("first", PASSWORD, ["admin"]);
  other = await new Caller(picket.url).signIn("first", PASSWORD);
  await putRole("relatives", "family");
  picket.addUser("second", PASSWORD, ["relatives", "viewer"]);
});

test("an admin's forms open with current values, and a stale save gives nothing back", async ({ page }) => {
  const second = async () => (await other.items<{ id: string; roles: string[] }>("admin/users"))[1];
  const giveRoles = async (roles: string[]) =>
    other.ok(`PATCH admin/users/${(await second())?.id}`, { roles });
  await signIn(page, "/admin", as("first"));
  await expect(entry(card(page, "People"), "second")).toContainText("relatives, viewer");

  await giveRoles(["relatives"]);
  const manage = await openForm(page, "Manage", "second");
  await expect(field(manage, "viewer")).not.toBeChecked();
  await giveRoles([]);
  await button(manage, "Save roles").click();
  await expect(manage.getByRole("alert")).toContainText("nothing was saved. These are the current values.");
  await expect(manage.getByRole("alert")).toBeFocused();
  await expect(field(manage, "relatives")).not.toBeChecked();
  expect((await second())?.roles).toEqual([]);
  await expectAccessible(page);
  await button(manage, "Close").click();
  await expect(entry(card(page, "People"), "second")).toContainText("No roles");

  await putRole("relatives", "family -work");
  const role = await openForm(page, "Edit", "relatives");
  await expect(field(role, "Scope")).toHaveValue("family -work");
  await putRole("relatives", "family -private");
  await field(role, "Require a second factor").check();
  await button(role, "Save role").click();
  await expect(role.getByRole("alert")).toContainText("Someone has changed this role");
  await expect(field(role, "Scope")).toHaveValue("family -private");
  await field(role, "Require a second factor").check();
  await button(role, "Save role").click();
  await expect(entry(card(page, "Roles"), "relatives")).toContainText(/second factor.*family -private/);

  const loaded = page.waitForResponse("**/admin/roles");
  const fresh = await openForm(page, "New role");
  await loaded;
  await button(fresh, "family").click();
  await putRole("family", "cats");
  await button(fresh, "Save role").click();
  await expect(fresh.getByRole("alert")).toContainText("with read in the scope “cats”. Nothing was saved.");
});

test("a stale page neither takes `private` off a picture nor the password off a link", async ({
  page,
  api,
}) => {
  const { id } = await api.add("a.png", "private");
  const share = await other.ok<{ id: string }>("POST shares", { selection: { ids: [id] } });
  const loaded = page.waitForResponse(`**/images/${id}/viewers`);
  await signIn(page, `/images/${id}`, as("first"));
  await openDetails(page);
  await loaded;
  await other.ok(`PATCH images/${id}/tags`, { add: ["family"] });
  await button(page, "Remove tag private").click();
  await expect(page.getByRole("alert")).toContainText("nothing was saved. These are its current tags.");
  await expect(link(page, "family")).toBeVisible();
  expect(await api.total("private")).toBe(1);
  await button(page, "Remove tag private").click();
  await expect(link(page, "private")).toBeHidden();

  await page.goto("/links");
  await page.getByRole("button", { name: /^Change/ }).click();
  await field(page, "Title").fill("Cats");
  await other.ok(`PATCH shares/${share.id}`, { password: "lake house", paused: true });
  await button(page, "Save").click();
  await expect(page.getByRole("alert")).toContainText("Someone has changed this link");
  await expect(field(page, "Ask for a password")).toBeChecked();
  await button(page, "Close").click();
  await page.getByRole("button", { name: /^Copy/ }).click();
  await expect(page.getByRole("dialog")).toContainText("This link is paused");
  await expect(page.getByRole("dialog")).not.toContainText("It works until");
});

test("a link's form warns of who sees guests' pictures, and a rename of what it does to links", async ({
  page,
  api,
}) => {
  await api.addAll({ "a.png": "rome", "b.png": "rome, private" });
  await signIn(page, "/tags", as("first"));
  const dialog = page.getByRole("dialog");
  await button(page, "Share rome").click();
  await dialog.getByText("More options").click();
  await field(page, "Also show pictures that match later").check();
  await field(page, "Guests may add pictures").check();
  await expect(dialog).toContainText("can be seen before you have looked, by:The role viewer (1 person)");
  await putRole("relatives", "");
  await button(dialog, "Create link").click();
  await expect(dialog.getByRole("alert")).toContainText("nothing was saved");
  await expect(dialog).toContainText("The role relatives (1 person)");
  await expectAccessible(page);
  await button(dialog, "Create link").click();
  await expect(dialog).toContainText("It works until");
  await button(dialog, "Close").click();

  await button(page, "Rename rome").click();
  await field(page, "New name").fill("roma");
  await expect(dialog.getByRole("status")).toContainText("The link “rome” will follow the new name.");
  await button(dialog, "Close").click();
  await button(page, "Rename private").click();
  await field(page, "New name").fill("secret");
  await expect(dialog.getByRole("status")).toContainText("The link “rome” will gain 1 picture.");
  await api.add("c.png", "rome, private");
  await button(dialog, "Rename").click();
  await expect(dialog.getByRole("status")).toContainText(/gain 2 pictures.*nothing was saved/);
  expect(await api.total("private")).toBe(2);
});
