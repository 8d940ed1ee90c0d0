// Behind nginx, with TLS, on an unusual port and under a sub-path.

import { writeFileSync } from "node:fs";
import path from "node:path";
import {
  button,
  closeViewer,
  expectPictures,
  heading,
  link,
  openMenu,
  signOut,
  submitLogin,
  upload,
} from "../../support/app";
import { Caller, uploadForm } from "../../support/caller";
import { expect } from "../../support/fixtures";
import { FORGED_IDENTITY, forgedHeadersIn } from "../../support/proxies/forgery";
import { postFrom, test } from "../../support/proxies/hosting";
import { packaged } from "../../support/proxies/nginx";
import { picture } from "../../support/pictures";
import { startRecordingProxy } from "../../support/proxies/recording-proxy";
import { API_TOKEN, OWNER } from "../../support/server";
import { allow, ssoLink } from "../../support/oidc/sso";

const KEY = "a key for the household";
const WITH_KEY = { AUTH_MODE: "access-key", BOOTSTRAP_PASSWORD: KEY };

for (const [mode, settings, fields] of [
  ["owner", {}, undefined],
  ["access-key", WITH_KEY, { "Access key": KEY }],
] as const) {
  test(`in ${mode} mode, deep links, assets, pictures and writes all stay under the sub-path`, async ({
    page,
    nginx,
    behind,
    context,
  }) => {
    await nginx.start({ pics: [(await behind("pics", settings)).port] });
    const strays: string[] = [];
    page.on("request", (request) => {
      if (
        !request
          .url()
          .replace(/^blob:.*/, `${nginx.origin}/pics/`)
          .startsWith(`${nginx.origin}/pics/`)
      )
        strays.push(request.url());
    });

    const first = await page.goto("/pics/upload?tags=a%26b");
    expect(first?.headers()["strict-transport-security"]).toBe("max-age=31536000");
    await submitLogin(page, fields);
    await expect(page).toHaveURL("/pics/upload?tags=a%26b");
    await upload(page, [picture("hidden.png")], "private");
    await link(page, "See the gallery").click();
    await expectPictures(page, ["hidden.png"]);
    await link(page, "hidden.png (private)").click();
    await expect(page).toHaveURL(/\/pics\/images\//);
    await page.reload();
    await expect(heading(page, "hidden.png")).toBeVisible();
    await expect(page.getByRole("img", { name: "hidden.png" })).toHaveJSProperty("naturalWidth", 120);

    const [cookie] = await context.cookies();
    expect(cookie).toMatchObject({ path: "/pics", secure: true, httpOnly: true, sameSite: "Lax" });
    expect(cookie?.name).toMatch(/^__Secure-/);
    await closeViewer(page);
    await signOut(page);
    expect(await context.cookies()).toEqual([]);
    expect(strays).toEqual([]);
  });
}

test("single sign-on comes back under the sub-path, both ways", async ({ page, nginx, behind, provider }) => {
  provider.people.set("u1", { groups: ["editors"] });
  await provider.start([`${nginx.origin}/pics`]);
  await nginx.start({ pics: [(await behind("pics", provider.settings)).port] });
  await page.goto("/pics/upload?x=1#f");
  await ssoLink(page).click();
  await allow(page, "u1");
  await expect(page).toHaveURL("/pics/upload?x=1#f");
  await button(await openMenu(page), "Sign out").click();
  await button(page, "Sign out at the provider").click();
  await page.waitForURL(`${nginx.origin}/pics/**`);
});

test("one client's typos lock out nobody else, and only they match the fail2ban filter", async ({
  nginx,
  behind,
}) => {
  const picket = await behind("pics", { LOGIN_ATTEMPTS_PER_MINUTE: "1" });
  await nginx.start({ pics: [picket.port] });
  const url = `${nginx.origin}/pics/api/v1/auth/token`;
  expect(await postFrom("127.0.0.2", url, { ...OWNER, password: "a typo" })).toBe(401);
  expect(await postFrom("127.0.0.2", url, OWNER, { "x-forwarded-for": "127.0.0.9" })).toBe(429);
  expect(await postFrom("127.0.0.3", url, OWNER)).toBe(200);
  const framing = ` WARN request{id=a}: sign-in client=127.0.0.9 mode="owner" outcome="invalid_credentials"`;
  expect(await postFrom("127.0.0.3", url, OWNER, { origin: framing })).toBe(403);
  await expect.poll(() => picket.output).toContain("status=403");

  const filter = /^failregex = (.*)$/m.exec(packaged("fail2ban-filter.conf"))?.[1] ?? "";
  const banned = [...picket.output.matchAll(new RegExp(filter.replace("<ADDR>", "(\\S+)"), "gm"))];
  expect(banned.map((match) => match[1])).toEqual(["127.0.0.2", "127.0.0.2"]);
});

test.describe("where the proxy asks for a Basic password of its own", () => {
  test.use({ httpCredentials: { username: "door", password: "knock" } });

  test("cookie sign-in works all the same", async ({ page, nginx, behind }, { outputDir }) => {
    const users = path.join(outputDir, "users");
    writeFileSync(users, "door:{PLAIN}knock\n");
    await nginx.start(
      { pics: [(await behind("pics", WITH_KEY)).port] },
      `auth_basic "Proxy"; auth_basic_user_file "${users}";`,
    );
    await page.goto("/pics/upload");
    await submitLogin(page, { "Access key": KEY });
    await upload(page, [picture("a.png")]);
    await link(page, "See the gallery").click();
    await expectPictures(page, ["a.png"]);
  });
});

test("the rule for share links lets a guest in, and nothing else past the proxy's password", async ({
  page,
  nginx,
  behind,
}) => {
  const picket = await behind("pics");
  const rule = packaged("nginx-links-only.conf").replace("8321", String(picket.port));
  await nginx.start({ pics: [picket.port] }, `auth_basic "Proxy"; auth_basic_user_file /dev/null; ${rule}`);
  const script = new Caller(picket.url, { bearer: API_TOKEN });
  await script.ok("POST images", uploadForm(picture("a.png"), ""));
  const { url } = await script.ok<{ url: string }>("POST shares", { selection: { q: "" }, password: KEY });

  await page.goto(url);
  await page.getByLabel("Password", { exact: true }).fill(KEY);
  await button(page, "Open").click();
  await expectPictures(page, ["a.png"]);
  for (const outside of ["/pics/api/v1/images", "/pics/s/..%2Fapi/v1/images"])
    expect((await page.request.get(outside)).status()).toBe(401);
});

test("in the proxy mode, a client cannot name itself through either block", async ({
  request,
  nginx,
  behind,
}) => {
  const toPicket = await startRecordingProxy((await behind("pics", { AUTH_MODE: "proxy" })).port);
  try {
    const { port } = new URL(toPicket.url);
    await nginx.start({ pics: [port] }, packaged("nginx-links-only.conf").replace("8321", port));
    await request.get("/pics/s/any", { headers: FORGED_IDENTITY });
    const namesSomeone = /-(user|username|login|email|groups|secret)$/;
    expect(forgedHeadersIn(toPicket.seen).filter((name) => namesSomeone.test(name))).toEqual([]);
    expect((await request.get("/pics/api/v1/auth/whoami", { headers: FORGED_IDENTITY })).status()).toBe(401);
  } finally {
    toPicket.stop();
  }
});

test("two libraries on one host name do not sign each other in or out", async ({
  page,
  context,
  nginx,
  behind,
}) => {
  const other = { JWT_SECRET_KEY: "another-signing-secret-for-the-tests-0123" };
  const sites = {
    one: await behind("one"),
    two: await behind("two", other),
    three: await behind("three", WITH_KEY),
  };
  await nginx.start(Object.fromEntries(Object.entries(sites).map(([name, picket]) => [name, [picket.port]])));
  const isSignedInAt = async (tab: typeof page, name: string) => {
    await tab.goto(`/${name}/upload`);
    await expect(button(tab, "Choose files").or(button(tab, "Sign in"))).toBeVisible();
    return button(tab, "Choose files").isVisible();
  };

  // One tab, whose session storage they share.
  for (const name of ["one", "two", "three"]) {
    expect(await isSignedInAt(page, name), name).toBe(false);
    await submitLogin(page, name === "three" ? { "Access key": KEY } : undefined);
    await expect(button(page, "Choose files")).toBeVisible();
  }
  expect(await isSignedInAt(page, "one")).toBe(true);

  const second = await context.newPage();
  await second.goto("/three/upload");
  await signOut(second);
  for (const name of ["one", "two"]) expect(await isSignedInAt(page, name), name).toBe(true);
});
