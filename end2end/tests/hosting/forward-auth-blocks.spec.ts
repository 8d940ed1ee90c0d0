// Each block in `packaging/forward-auth/`, behind its real proxy. oauth2-proxy is real too; Authelia and Authentik
// are stand-ins.

import { once } from "node:events";
import { request, type IncomingMessage } from "node:http";
import { Caller, uploadForm } from "../../support/caller";
import {
  PROXY_NAMES,
  isUnavailable,
  SERVICE_NAMES,
  startSite,
  type Site,
} from "../../support/proxies/forward-auth";
import {
  FORGED_IDENTITY,
  FORGED_ORIGIN,
  forgedHeadersIn,
  NETWORK_ADDRESS,
} from "../../support/proxies/forgery";
import { padded, picture } from "../../support/pictures";
import type { Me } from "../../support/oidc/sso";
import { TestResources, test } from "../../support/resources";
import { WebClient } from "../../support/proxies/web-client";

const { expect } = test;
const WHOAMI = "/api/v1/auth/whoami";
const SECRET = "a-secret-of-the-proxy-0123456789abcdef";

async function userOf(client: WebClient): Promise<Me["user"]> {
  const { status, body } = await client.get(WHOAMI);
  expect(status, body).toBe(200);
  return (JSON.parse(body) as Me).user;
}

for (const proxyName of PROXY_NAMES) {
  for (const service of SERVICE_NAMES) {
    test.describe(`${proxyName} with ${service}`, () => {
      test.skip(isUnavailable(proxyName, service), "scripts/test could not install it");
      // In turn and in one worker, so that they share one set of servers.
      test.describe.configure({ mode: "default" });

      // The separator that this service does not use is an ordinary character in a group's name.
      const oddGroups = [service === "authentik" ? "x,admins" : "x|admins", "y;admins"];
      // oauth2-proxy lets nobody in without an e-mail address.
      const plainEmail = service === "oauth2-proxy" ? "plain@pics.test" : undefined;
      const people = {
        boss: { email: "boss@pics.test", groups: ["staff", "admins"] },
        member: { email: "member@pics.test", groups: ["family"] },
        plain: { email: plainEmail },
        odd: { email: "odd@pics.test", groups: oddGroups },
      };
      const resources = new TestResources();
      let site: Site;

      test.beforeAll(async () => {
        site = await startSite(resources, proxyName, service, {
          people,
          // So that whoever gets past the service with no name sees something.
          settings: { PUBLIC_READ: "true" },
          oauth2ProxyFlags: [`--trusted-ip=${NETWORK_ADDRESS}`],
        });
      });
      test.afterAll(() => resources.clear());
      test.beforeEach(() => void (site.seenByPicket.length = site.seenByService.length = 0));

      async function signedIn(person: string, headers = {}): Promise<WebClient> {
        const client = new WebClient(site.url, headers);
        await client.signIn(person);
        return client;
      }
      const asCaller = (client: WebClient) =>
        new Caller(site.url, { cookies: Object.fromEntries(client.cookies) });

      test("a sign-in comes back to the whole address, and signing out ends it", async () => {
        const client = new WebClient(site.url);
        const path = "/?q=cat%20%26+dog&sort=oldest&authelia_url=/elsewhere&allowed_groups=none&rd=/tags";
        const loginPage = await client.follow(path);
        // Another tab's call, meanwhile.
        await client.get(WHOAMI);
        expect(await client.submit(loginPage, "boss")).toMatchObject({ status: 200, url: site.url + path });
        expect(await userOf(client)).toMatchObject({ username: "boss", ...people.boss, roles: ["admin"] });

        const { redirectUrl } = await asCaller(client).ok<{ redirectUrl: string }>("POST auth/logout");
        await client.get(redirectUrl);
        expect([302, 401]).toContain((await client.get("/api/v1/images")).status);
      });

      test("a member who sends every identity header stays who they are", async () => {
        expect(await userOf(await signedIn("member", FORGED_IDENTITY))).toMatchObject({
          username: "member",
          ...people.member,
          roles: ["viewer"],
        });
        expect(forgedHeadersIn(site.seenByPicket)).toEqual([]);
      });

      test("so does one of whom the service sends no groups", async () => {
        expect(await userOf(await signedIn("plain", FORGED_IDENTITY))).toMatchObject({
          username: "plain",
          email: plainEmail ?? null,
          groups: [],
          roles: [],
        });
        expect(forgedHeadersIn(site.seenByPicket)).toEqual([]);
      });

      test(`a group named ${oddGroups[0]} gives no role`, async () => {
        expect(await userOf(await signedIn("odd"))).toMatchObject({ groups: oddGroups, roles: [] });
      });

      test("a stranger gets nowhere, and the service learns their true address", async () => {
        const stranger = new WebClient(site.url, { ...FORGED_IDENTITY, ...FORGED_ORIGIN });
        for (const path of ["/", "/api/v1/images", WHOAMI, "/S/x", "/verify"])
          expect([302, 401], path).toContain((await stranger.get(path)).status);
        expect(site.seenByPicket).toEqual([]);

        await stranger.signIn("member");
        // Authelia and Authentik may have other rules for other hosts. oauth2-proxy has the same for all.
        await stranger.get("/", { Host: "forged.example.org" });
        const questions = site.seenByService.filter(
          ({ headers }) => service !== "oauth2-proxy" || headers.host !== "forged.example.org",
        );
        expect(forgedHeadersIn(questions)).toEqual([]);
        for (const { headers } of questions) expect(headers["x-forwarded-for"]).toBe(WebClient.ADDRESS);
      });

      test("share links and tokens pass the service by, and take no identity with them", async () => {
        const { id } = await site.api.add("shared.png", "private");
        const boss = asCaller(await signedIn("boss"));
        const link = await boss.ok<{ url: string }>("POST shares", { selection: { ids: [id] } });
        const token = (await boss.script(["read"])).held.bearer;
        site.seenByService.length = 0;

        const stranger = new WebClient(site.url, FORGED_IDENTITY);
        expect((await stranger.get(link.url)).status).toBe(200);
        for (const scheme of ["Bearer", "bearer"]) {
          const status = async (token?: string) =>
            (await stranger.get(`/api/v1/images/${id}`, { Authorization: `${scheme} ${token}` })).status;
          expect([await status(token), await status("made-up")]).toEqual([200, 401]);
        }
        expect(site.seenByService).toEqual([]);
        expect(forgedHeadersIn(site.seenByPicket)).toEqual([]);
      });

      test("a path that only looks like a share link's reaches nothing else", async () => {
        const stranger = new WebClient(site.url);
        for (const dots of ["/../", "/%2e%2e/", "%2F..%2F"])
          for (const path of [
            `/s${dots}api/v1/images`,
            `/upload${dots}s/x`,
            `/api/v1/images/x${dots.repeat(4)}s/x`,
          ])
            await stranger.get(path);
        const paths = site.seenByPicket.map(({ path }) => path);
        expect(paths.filter((path) => !/^\/(s\/|health$)/.test(path))).toEqual([]);
      });

      test("a large upload streams through", async () => {
        const { cookieHeader } = await signedIn("boss");
        const form = new Response(uploadForm(padded(picture("large.png"), 12_000_000)));
        const body = Buffer.from(await form.arrayBuffer());
        const upload = request(`${site.url}/api/v1/images`, {
          method: "POST",
          agent: false,
          headers: {
            ...Object.fromEntries(form.headers),
            Cookie: cookieHeader,
            "Content-Length": body.length,
          },
        });
        const replied = once(upload, "response");
        upload.write(body.subarray(0, 100_000));
        await expect.poll(() => site.seenByPicket.map(({ path }) => path)).toContain("/api/v1/images");
        upload.end(body.subarray(100_000));
        const [reply] = (await replied) as [IncomingMessage];
        expect(reply.resume().statusCode).toBe(201);
      });

      test("PROXY_SECRET goes from the block to Picket, and to nobody else", async ({ resources }) => {
        const { url, seenByService } = await startSite(resources, proxyName, service, {
          people,
          secret: SECRET,
        });
        const client = new WebClient(url, FORGED_IDENTITY);
        await client.signIn("member");
        expect(await userOf(client)).toMatchObject({ username: "member" });
        expect(JSON.stringify(seenByService)).not.toContain(SECRET);
      });
    });
  }

  test(`${proxyName} passes on the cookie that oauth2-proxy renews`, async ({ resources }) => {
    test.skip(isUnavailable(proxyName, "oauth2-proxy"), "scripts/test could not install it");
    const member = { email: "member@pics.test", groups: ["family"] };
    const options = { people: { member }, oauth2ProxyFlags: ["--cookie-refresh=1s"] };
    const client = new WebClient((await startSite(resources, proxyName, "oauth2-proxy", options)).url);
    await client.signIn("member");
    // Twice, since the provider takes each refresh token only once.
    for (const group of ["admins", "family"]) {
      const before = client.cookies.get("_oauth2_proxy");
      member.groups = [group];
      await expect.poll(async () => (await userOf(client)).groups, { intervals: [200] }).toEqual([group]);
      expect(client.cookies.get("_oauth2_proxy")).not.toBe(before);
    }
  });
}
