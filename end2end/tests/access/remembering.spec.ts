// "Keep me signed in", as the server sees it.

import { setTimeout as sleep } from "node:timers/promises";
import { decodeJwt } from "jose";
import { enrolAuthenticator, PASSWORD } from "../../support/accounts";
import { Caller } from "../../support/caller";
import { expect, test } from "../../support/fixtures";
import { OWNER, OWNER_SETTINGS, type Picket } from "../../support/server";

const DAY = 86_400_000;

interface Device {
  id: string;
  current: boolean;
}

const device = (picket: Picket) => new Caller(picket.url).signInAsOwner({ ...OWNER, remember: true });
const copy = (caller: Caller) => new Caller(caller.url, caller.held);

async function renew(caller: Caller): Promise<number> {
  const { status, bytes } = await caller.send("POST auth/refresh");
  if (status === 200)
    caller.held.bearer = (JSON.parse(bytes.toString()) as { access_token: string }).access_token;
  return status;
}

test("without the box, or with it turned off, no cookie is exchanged for a token", async ({ picket }) => {
  const plain = await new Caller(picket.url).signInAsOwner(OWNER);
  expect(Object.keys(decodeJwt(plain.held.bearer ?? "")).sort()).toEqual(["exp", "iat", "jti", "sub"]);
  expect(await renew(plain)).toBe(401);
  const [earlier, lost] = [await device(picket), await device(picket)];
  await picket.restart({ REMEMBER_SECONDS: "0" });
  expect([await renew(earlier), await renew(await device(picket))]).toEqual([401, 401]);
  expect(await plain.ok("GET auth/config")).not.toHaveProperty("canRemember");
  await picket.restart();
  expect([await renew(lost), await renew(await device(picket))]).toEqual([401, 200]);
});

test("the cookie is replaced at each use, and one whose successor was used ends the device", async ({
  picket,
}) => {
  const [laptop, phone] = [await device(picket), await device(picket)];
  const [thief, ...tabs] = [1, 2, 3, 4].map(() => copy(laptop)) as [Caller, ...Caller[]];
  expect(await Promise.all([laptop, ...tabs].map(renew))).toEqual([200, 200, 200, 200]);
  expect(laptop.held.cookies).not.toEqual(thief.held.cookies);
  // Whichever reply the browser got last.
  expect(await renew(tabs[1] ?? thief)).toBe(200);
  expect(await renew(thief)).toBe(401);
  expect([await renew(laptop), await laptop.status("GET trash"), await renew(phone)]).toEqual([
    401, 401, 200,
  ]);
  expect(JSON.stringify(await phone.items("account/audit"))).toContain("may have been copied");
});

test("the cookie opens nothing by itself, and no other site can use it", async ({ picket }) => {
  const { cookies } = (await device(picket)).held;
  const [name = "", value] = Object.entries(cookies).find(([name]) => name.includes("_device_")) ?? [];
  for (const held of [{ cookies }, { bearer: value }])
    expect(await new Caller(picket.url, held).status("GET trash")).toBe(401);
  const headers = { Cookie: `${name}=${value}`, Origin: "http://elsewhere.test" };
  expect((await fetch(`${picket.url}/api/v1/auth/refresh`, { method: "POST", headers })).status).toBe(403);
});

test("devices are listed and ended one by one, which takes the password and no mere renewal", async ({
  picket,
}) => {
  await picket.restart({ RECENT_SIGN_IN_SECONDS: "3" });
  const [laptop, phone] = [await device(picket), await device(picket)];
  await sleep(3000);
  await renew(laptop);
  const listed = await laptop.items<Device>("account/sessions");
  expect(listed.map(({ current }) => current)).toEqual([true, false]);
  const end = `DELETE account/sessions/${listed[1]?.id}`;
  expect(await laptop.status(end)).toBe(403);
  await (await laptop.signInAsOwner({ ...OWNER, remember: true })).ok(end);
  expect([await phone.status("GET trash"), await renew(phone), await renew(laptop)]).toEqual([401, 401, 200]);
  expect(await laptop.items("account/sessions")).toHaveLength(1);
});

test("signing out with a token that has run out, and a new second factor, end devices too", async ({
  picket,
}) => {
  const [laptop, phone, tablet] = [await device(picket), await device(picket), await device(picket)];
  await new Caller(picket.url, { ...tablet.held, bearer: "has.run.out" }).ok("POST auth/logout");
  expect(await renew(tablet)).toBe(401);
  await enrolAuthenticator(laptop);
  expect([await renew(phone), await renew(laptop), await laptop.status("GET trash")]).toEqual([
    401, 200, 200,
  ]);
});

test("a device follows a rotation of the secret, and lapses when it is not used", async ({ picket }) => {
  const laptop = await device(picket);
  const rotated = { JWT_SECRET_KEY: "another-signing-secret-for-the-tests-0123" };
  await picket.restart({ ...rotated, JWT_PREVIOUS_SECRET_KEY: OWNER_SETTINGS.JWT_SECRET_KEY });
  expect(await renew(laptop)).toBe(200);
  await picket.restart(rotated);
  expect(await renew(laptop)).toBe(200);
  await picket.restart({ ...rotated, REMEMBER_SECONDS: "1" });
  await sleep(1000);
  expect(await renew(laptop)).toBe(401);
});

for (const AUTH_MODE of ["accounts", "access-key"]) {
  test(`in ${AUTH_MODE} it is a long session, for 90 days at most`, async ({ picket }) => {
    const settings = { AUTH_MODE, BOOTSTRAP_PASSWORD: PASSWORD, SESSION_SECONDS: "1" };
    picket.addUser("first", PASSWORD, ["admin"]);
    const signIn = async (remember: boolean) => {
      const caller = new Caller(picket.url);
      const body = { username: "first", password: PASSWORD, remember };
      const { expiresAt } = await caller.ok<{ expiresAt: number }>("POST auth/login", body);
      return { caller, days: Math.round((expiresAt - Date.now()) / DAY) };
    };
    await picket.restart(settings);
    const [short, long] = [await signIn(false), await signIn(true)];
    expect([short.days, long.days]).toEqual([0, 30]);
    await sleep(1000);
    expect([await short.caller.status("GET trash"), await long.caller.status("GET trash")]).toEqual([
      401, 200,
    ]);
    expect(await long.caller.items("account/sessions")).toMatchObject([{ remembered: true, current: true }]);

    await picket.restart({ ...settings, REMEMBER_SECONDS: String(365 * 86_400) });
    expect((await signIn(true)).days).toBe(90);
    await picket.restart({ ...settings, REMEMBER_SECONDS: "0" });
    expect([await long.caller.status("GET trash"), (await signIn(true)).days]).toEqual([401, 0]);
  });
}
