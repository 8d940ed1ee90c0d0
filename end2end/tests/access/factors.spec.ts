// What a password alone gives access to, when the user also has a passkey.

import { PASSWORD, as, card, dialog, enrolAuthenticator, entry, openForm } from "../../support/accounts";
import { button, signIn } from "../../support/app";
import { Caller } from "../../support/caller";
import { expect, test } from "../../support/fixtures";
import { addPasskey, signInByPasskey } from "../../support/auth/passkey";

test.use({ settings: { AUTH_MODE: "accounts" }, baseURL: ({ picket }, use) => use(picket.localhost) });
test.beforeEach(({ picket }) => picket.addUser("first", PASSWORD, ["admin"]));

test("a password alone neither removes a passkey nor adds a factor beside it", async ({ picket }) => {
  const caller = () => new Caller(picket.localhost);
  const earlier = await caller().signIn("first", PASSWORD);
  const { state } = await earlier.ok<{ state: string }>("POST account/passkeys/challenge");
  await earlier.ok("POST account/totp");
  const passkey = await addPasskey(await caller().signIn("first", PASSWORD));
  const [{ id } = { id: "" }] = await earlier.items<{ id: string }>("account/passkeys");

  for (const byPassword of [earlier, await caller().signIn("first", PASSWORD)]) {
    for (const [route, body] of [
      [`DELETE account/passkeys/${id}`],
      ["POST account/passkeys/challenge"],
      ["POST account/passkeys", { state, credential: "{}" }],
      ["POST account/totp"],
      ["POST account/totp/confirm", { otp: "123456" }],
    ] as const)
      expect((await byPassword.send(route, body)).bytes.toString(), route).toContain(
        "reauthentication_required",
      );
  }
  await (await signInByPasskey(caller(), passkey)).ok(`DELETE account/passkeys/${id}`);
});

test("a token has a role that needs a second factor only if its sign-in showed one", async ({ picket }) => {
  const caller = () => new Caller(picket.localhost);
  const passkey = await addPasskey(await caller().signIn("first", PASSWORD));
  const byPasskey = await signInByPasskey(caller(), passkey);
  const strong = await byPasskey.script(["read"]);
  const weak = await (await caller().signIn("first", PASSWORD)).script(["read"]);
  await byPasskey.ok("PUT admin/roles/admin/second-factor", { required: true });
  expect([await strong.status("GET images"), await weak.status("GET images")]).toEqual([200, 403]);
});

test("the badge and the prompt tell a passkey from a second factor", async ({ page, picket }) => {
  const member = await new Caller(picket.localhost).signIn("first", PASSWORD);
  await addPasskey(member);
  picket.addUser("second", PASSWORD);
  await enrolAuthenticator(await new Caller(picket.url).signIn("second", PASSWORD));

  await signIn(page, "/admin", as("first"));
  await expect(entry(card(page, "People"), "first").locator(".badge")).toHaveText(["Passkey"]);
  await expect(entry(card(page, "People"), "second").locator(".badge")).toHaveText(["Second factor"]);
  await page.goto("/account");
  await button(await openForm(page, "Remove", "Phone"), "Remove passkey").click();
  await expect(dialog(page, "Confirm that it is you")).toContainText("Sign in with your passkey");
  expect(await member.items("account/passkeys")).toHaveLength(1);
});
