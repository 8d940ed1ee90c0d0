// Which headers the `proxy` mode trusts, tested with no proxy in between.

import { readFileSync } from "node:fs";
import { request, type OutgoingHttpHeaders } from "node:http";
import { text } from "node:stream/consumers";
import { PASSWORD } from "../../support/accounts";
import { button, choose, expectAccessible, expectUploadLimit, link, queueSummary } from "../../support/app";
import { picture } from "../../support/pictures";
import { expect, test } from "../../support/fixtures";
import { Picket, type Settings } from "../../support/server";

const SETTINGS = {
  AUTH_MODE: "proxy",
  TRUSTED_PROXIES: "127.0.0.1",
  PROXY_GROUP_ROLES: "staff=admin,family=viewer",
};
const SECRET = "a-secret-of-the-proxy-0123456789abcdef";
const STAFF = { "Remote-User": "first", "Remote-Groups": "staff" };

test.use({ settings: SETTINGS });

/** By node's own client, since `fetch` would join a header that comes twice. */
const ask = (
  picket: Picket,
  headers: OutgoingHttpHeaders,
  route = "auth/whoami",
  method = "GET",
  body = "",
) =>
  new Promise<Record<string, unknown>>((resolve, reject) => {
    const options = { method, agent: false, headers: { "Content-Type": "application/json", ...headers } };
    request(`${picket.url}/api/v1/${route}`, options, (reply) => {
      void text(reply).then((json) =>
        resolve({ status: reply.statusCode, ...(JSON.parse(json || "{}") as object) }),
      );
    })
      .on("error", reject)
      .end(body);
  });

test("it will not start without a proxy to trust", async () => {
  await expect(Picket.start({ AUTH_MODE: "proxy" })).rejects.toThrow(/TRUSTED_PROXIES.* is not set/);
  await expect(Picket.start({ ...SETTINGS, TRUSTED_PROXIES: "0.0.0.0/0" })).rejects.toThrow(
    "holds every address",
  );
  await expect(Picket.start({ ...SETTINGS, PROXY_LOGOUT_URL: "javascript:1" })).rejects.toThrow(
    "PROXY_LOGOUT_URL",
  );
});

test("the headers may have other names, and the log lists those that came instead", async ({ picket }) => {
  await picket.restart({
    ...SETTINGS,
    PROXY_USER_HEADER: "X-authentik-username",
    PROXY_EMAIL_HEADER: "X-authentik-email",
    PROXY_GROUPS_HEADER: "X-authentik-groups",
  });
  expect(await ask(picket, STAFF)).toMatchObject({ status: 401 });
  await expect.poll(() => picket.output).toMatch(/PROXY_USER_HEADER.*remote-user/);
  const named = {
    "X-authentik-username": "second",
    "X-authentik-email": "second@example.org",
    "X-authentik-groups": "family",
  };
  expect(await ask(picket, { ...STAFF, ...named })).toMatchObject({
    user: { username: "second", email: "second@example.org", roles: ["viewer"] },
  });
});

test("with the manual's settings for Tailscale, a client's own headers give no role", async ({ picket }) => {
  const manual = readFileSync(new URL("../../../docs/proxy.md", import.meta.url), "utf8");
  const pairs = /## Tailscale Serve[^]*?```sh([^`]*)/.exec(manual)?.[1]?.matchAll(/(\w+)=(\S+)/g) ?? [];
  await picket.restart(Object.fromEntries([...pairs].map((pair) => pair.slice(1))) as Settings);
  const forged = { "Remote-User": "you@example.org", "Remote-Groups": "you@example.org" };
  for (const [login, roles] of [
    ["you@example.org", ["admin"]],
    ["guest@example.org", []],
  ] as const)
    expect(await ask(picket, { ...forged, "Tailscale-User-Login": login })).toMatchObject({
      user: { email: login, roles },
    });
  expect(await ask(picket, forged)).toMatchObject({ status: 401 });
});

test("headers count only from a trusted proxy, once each, and with its secret", async ({ picket }) => {
  expect(await ask(picket, STAFF)).toMatchObject({ method: "proxy", user: { roles: ["admin"] } });
  for (const twice of [{ "Remote-User": ["first", "first"] }, { "Remote-Groups": ["family", "staff"] }])
    expect(await ask(picket, { ...STAFF, ...twice }, "images")).toMatchObject({ status: 401 });
  expect(await ask(picket, { ...STAFF, Authorization: "Bearer the-proxys-own" })).toMatchObject({
    status: 401,
  });
  expect(await ask(picket, { "Remote-User": "" })).toMatchObject({ status: 401 });
  await expect.poll(() => picket.output).toContain("a header came twice");

  await picket.restart({ ...SETTINGS, TRUSTED_PROXIES: "192.0.2.1" });
  expect(await ask(picket, { ...STAFF, "X-Forwarded-For": "192.0.2.1" })).toMatchObject({ status: 401 });
  await expect.poll(() => picket.output).toMatch(/not in TRUSTED_PROXIES.*127\.0\.0\.1/);

  await picket.restart({ ...SETTINGS, PROXY_SECRET: SECRET });
  for (const [given, status] of [
    [[], 401],
    [["wrong"], 401],
    [["wrong", SECRET], 401],
    [[SECRET], 200],
  ] as const)
    expect(await ask(picket, { ...STAFF, "X-Proxy-Secret": [...given] })).toMatchObject({ status });
  await expect.poll(() => picket.output).toContain("PROXY_SECRET");
  expect(picket.output).not.toContain(SECRET);
});

test("a name from the proxy is never a local account, and its groups hold from the next request", async ({
  picket,
}) => {
  picket.addUser("local", PASSWORD, ["admin"]);
  const namesake = { "Remote-User": "local", "Remote-Email": "local@pics.test" };
  expect(await ask(picket, namesake)).toMatchObject({ user: { roles: [], authType: "external" } });
  for (const groups of ["a,family", "a; family", "a|family|"])
    expect(await ask(picket, { ...namesake, "Remote-Groups": groups })).toMatchObject({
      user: { groups: ["a", "family"], roles: ["viewer"] },
    });
  expect(await ask(picket, namesake, "images")).toMatchObject({ status: 403 });
  await expect.poll(() => picket.output).toContain("PROXY_GROUPS_HEADER");
  for (const encoding of ["utf8", "latin1"] as const)
    expect(
      await ask(picket, { "Remote-User": Buffer.from("zoë", encoding).toString("latin1") }),
    ).toMatchObject({
      user: { username: "zoë" },
    });
});

test("someone who is disabled, removed or without a role is told so", async ({ page, picket }) => {
  const second = { "Remote-User": "second", "Remote-Groups": "family" };
  const { id } = (await ask(picket, second)).user as { id: string };
  await ask(picket, STAFF, `admin/users/${id}`, "PATCH", '{"disabled": true}');
  await page.setExtraHTTPHeaders(second);
  await page.goto("/");
  await expect(page.getByRole("alert")).toContainText("This account is disabled");
  await expectAccessible(page);
  await ask(picket, STAFF, `admin/users/${id}`, "DELETE");
  expect(await ask(picket, second)).toMatchObject({
    status: 401,
    detail: expect.stringContaining("was removed"),
  });

  await picket.restart({ ...SETTINGS, PROXY_REQUIRE_ROLE: "true" });
  const outsider = await ask(picket, { "Remote-User": "third", "Remote-Groups": "neighbours" });
  expect(outsider).toMatchObject({ status: 401, detail: expect.stringContaining("in no group") });
  expect(await ask(picket, STAFF, "admin/users")).toMatchObject({ items: [{ username: "first" }] });
  await expect.poll(() => picket.output).toMatch(/PROXY_GROUP_ROLES.*neighbours/);
});

for (const status of [200, 403]) {
  test(`a proxy that answers ${status} with its login page makes an upload wait`, async ({ page }) => {
    await page.setExtraHTTPHeaders(STAFF);
    await page.goto("/upload");
    await expectUploadLimit(page);
    await choose(page, [picture("a.png")]);
    const loginPage = { status, contentType: "text/html", body: "<h1>Who are you?</h1>" };
    await page.route("**/api/v1/**", (route) => route.fulfill(loginPage));
    await page.route("**/auth/config", (route) =>
      route.fulfill({ status: status === 200 ? 302 : status, headers: { Location: "/portal" } }),
    );
    await button(page, "Upload 1 file").click();
    await expect(link(page, "Continue to sign in")).toHaveAttribute("target", "_blank");
    await page.unrouteAll();
    await page.evaluate(() => new BroadcastChannel("auth:").postMessage('{"SignedIn": null}'));
    await expect(queueSummary(page)).toHaveText("1 uploaded");
  });
}
