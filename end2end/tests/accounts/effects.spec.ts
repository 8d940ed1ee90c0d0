// Before a choice changes who sees what, the app says so in numbers.

import { PASSWORD, as, card, entry, openForm } from "../../support/accounts";
import { button, expectAccessible, field, signIn } from "../../support/app";
import { Caller } from "../../support/caller";
import { expect, test } from "../../support/fixtures";

test.use({ settings: { AUTH_MODE: "accounts", PUBLIC_READ: "true" } });

const TAGS = { "a.png": "family", "b.png": "family, private", "c.png": "private", "d.png": "work" };

test.beforeEach(async ({ api, picket }) => {
  await api.addAll(TAGS);
  picket.addUser("first", PASSWORD, ["admin"]);
  const admin = await new Caller(picket.url).signIn("first", PASSWORD);
  await admin.ok("PUT admin/roles/relatives", { permissions: ["read"], scope: "family -private" });
  picket.addUser("second", PASSWORD, ["relatives"]);
});

test("an invitation starts with no role, and counts what each choice shows", async ({ page, picket }) => {
  await picket.restart({ AUTH_MODE: "accounts" });
  await signIn(page, "/admin", as("first"));
  const invite = await openForm(page, "Invite someone");
  await expect(invite.getByRole("status")).toHaveText("They will see no pictures.");
  await expect(invite.getByRole("checkbox", { checked: true })).toHaveCount(0);
  await expect(field(invite, "viewer")).toHaveAccessibleDescription(
    "Can see every picture, private ones too.",
  );
  await field(invite, "relatives").check();
  await expect(invite.getByRole("status")).toHaveText("They will see 1 picture, which is not private.");
  await field(invite, "viewer").check();
  await expect(invite.getByRole("status")).toHaveText("They will see 4 pictures, 2 of them private.");
  await expectAccessible(page);
});

test("giving roles, editing a scope and removing a role say what is gained and lost", async ({ page }) => {
  await signIn(page, "/admin", as("first"));
  const manage = await openForm(page, "Manage", "second");
  // What visitors see is theirs too.
  await expect(manage.getByRole("status")).toHaveText("They will see 2 pictures, none of them private.");
  await field(manage, "editor").check();
  await expect(manage.getByRole("status")).toContainText("2 of them private. They will gain 2 pictures.");
  await button(manage, "Close").click();

  const role = await openForm(page, "Edit", "relatives");
  await field(role, "Scope").fill("private");
  await expect(role.getByRole("status")).toHaveText(
    "Matches 2 pictures, 2 of them private. The role will gain 2 pictures and lose 1.",
  );
  await button(role, "Close").click();
  await expect((await openForm(page, "Remove", "relatives")).getByRole("status")).toHaveText(
    "It shows them 1 picture.",
  );
});

test("a merge that publishes pictures warns first, is audited, and can be undone", async ({ page, api }) => {
  await signIn(page, "/tags", as("first"));
  const before = await api.tagsByName();
  await button(page, "Rename private").click();
  const form = page.getByRole("dialog");
  // Enter comes before any warning could have been read.
  let answer = () => {};
  const answered = new Promise<void>((resolve) => (answer = resolve));
  await page.route("**/preview", (route) => answered.then(() => route.continue()));
  await field(form, "New name").fill("family");
  await page.keyboard.press("Enter");
  answer();
  await expect(form.getByRole("status").getByRole("listitem")).toHaveText([
    "Visitors will gain 2 pictures.",
    "The role relatives (1 person) will gain 2 pictures.",
  ]);
  await expect(form).toContainText("Nothing is changed yet");
  expect(await api.tagsByName()).toEqual(before);
  await expectAccessible(page);

  await button(form, "Merge").click();
  await expect.poll(() => api.total("private")).toBe(0);
  await expect(button(page, "Rename private")).toHaveCount(0);
  await button(page, "Undo").click();
  await expect(button(page, "Rename private")).toBeVisible();
  expect(await api.tagsByName()).toEqual(before);
  await page.goto("/admin");
  await expect(entry(card(page, "Audit log"), "Tags changed")).toHaveText([
    /Undone on 2/,
    /"private" to "family" on 2. Visitors: 2 more/,
  ]);
});

test("bulk tagging says who loses pictures, and can be undone", async ({ page, api }) => {
  await signIn(page, "/", as("first"));
  const before = await api.tagsByName();
  await field(page, "Select a.png").click();
  await button(page, "Select all 4").click();
  await button(page, "Edit tags").click();
  await field(page, "Add").fill("private,");
  await expect(page.getByRole("dialog").getByRole("status").getByRole("listitem")).toHaveText([
    "Visitors will lose 2 pictures.",
    "The role relatives (1 person) will lose 1 picture.",
  ]);
  await field(page, "Remove").focus();
  await page.keyboard.press("Enter");
  await expect.poll(() => api.total("private")).toBe(4);
  await button(page, "Undo").click();
  await expect.poll(() => api.tagsByName()).toEqual(before);
});
