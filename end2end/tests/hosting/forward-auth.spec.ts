// The `proxy` mode in a browser, behind real proxies. forward-auth-blocks.spec.ts has what needs no browser.

import type { Page } from "@playwright/test";
import { card } from "../../support/accounts";
import {
  button,
  choose,
  expectAccessible,
  expectPictures,
  expectUploadLimit,
  heading,
  link,
  openMenu,
  queueSummary,
  upload,
} from "../../support/app";
import { Caller } from "../../support/caller";
import { test as base, expect } from "../../support/fixtures";
import {
  PROXY_NAMES,
  isUnavailable,
  startSite,
  type ServiceName,
  type Site,
} from "../../support/proxies/forward-auth";
import type { ProxyName } from "../../support/proxies/reverse-proxies";
import { picture } from "../../support/pictures";
import type { AuthPortal } from "../../support/proxies/portal";
import { allow, whoami } from "../../support/oidc/sso";
import { resources, type TestResources } from "../../support/resources";

const people = { first: { email: "first@pics.test", groups: ["staff", "admins"] } };

const testBehind = (proxyName: ProxyName, service: ServiceName) =>
  base.extend<{ resources: TestResources; site: Site; portal: AuthPortal }>({
    resources,
    site: async ({ resources }, use) => use(await startSite(resources, proxyName, service, { people })),
    portal: async ({ site }, use) => use(site.portal as AuthPortal),
    api: async ({ site }, use) => use(site.api),
    baseURL: async ({ site }, use) => use(site.url),
  });

async function arrive(page: Page, path: string, person = "first"): Promise<void> {
  await page.goto(path);
  await allow(page, person);
  await expect(button(page, "Account menu")).toBeVisible();
}

for (const proxyName of PROXY_NAMES) {
  const test = testBehind(proxyName, "oauth2-proxy");

  test.describe(`behind ${proxyName} and oauth2-proxy`, () => {
    test.skip(isUnavailable(proxyName, "oauth2-proxy"), "scripts/test could not install it");

    test("an upload waits while its owner signs in again in another tab", async ({ page, context, api }) => {
      await arrive(page, "/upload");
      await expectUploadLimit(page);
      await choose(page, [picture("a.png")]);
      await context.clearCookies();
      await button(page, "Upload 1 file").click();
      const opened = context.waitForEvent("page");
      await link(page, "Continue to sign in").click();
      await allow(await opened, "first");
      await expect.poll(() => api.total()).toBe(1);
    });
  });
}

for (const proxyName of ["nginx", "caddy"] as const) {
  const test = testBehind(proxyName, "authelia");

  test.describe(`behind ${proxyName} and a stand-in for Authelia`, () => {
    test("people get accounts and roles from the proxy, and sign out there", async ({ page }) => {
      await arrive(page, "/upload");
      await upload(page, [picture("a.png")], "private");
      await expect(queueSummary(page)).toHaveText("1 uploaded");
      await page.goto("/");
      await expectPictures(page, ["a.png"]);
      await page.goto("/account");
      await expect(card(page, "Signed in as")).toContainText(
        /first@pics.test.*At the proxy.*admin.*staff, admins/,
      );
      await expectAccessible(page);
      await button(await openMenu(page), "Sign out").click();
      await expect(page).toHaveURL(/\/logout$/);
      await page.goto("/");
      await expect(heading(page, "Portal")).toBeVisible();
    });

    test("a client's own headers give nothing, and another site cannot write", async ({ page, baseURL }) => {
      const headers = { "Remote-User": "first", "Remote-Groups": "admins", "Remote-Email": "a@b.test" };
      const stranger = (path: string, more = {}) =>
        fetch(`${baseURL}${path}`, { headers: { ...headers, ...more }, redirect: "manual" });
      expect((await stranger("/api/v1/auth/whoami")).status).toBe(302);
      expect((await stranger("/api/v1/auth/whoami", { Authorization: "Bearer made-up" })).status).toBe(401);

      await page.setExtraHTTPHeaders(headers);
      await arrive(page, "/account", "plain");
      await expect(page.getByRole("alert")).toContainText("You have no roles yet");
      expect((await whoami(page)).user).toMatchObject({
        username: "plain",
        email: null,
        roles: [],
        groups: [],
      });
      const write = await page.request.post("/api/v1/account/tokens", {
        headers: { Origin: "http://elsewhere.test" },
      });
      expect(await write.json()).toMatchObject({ code: "cross_origin" });
    });

    test("personal tokens and share links work past it", async ({ page, api, browser, baseURL }) => {
      const { id } = await api.add("a.png", "private");
      await arrive(page, "/");
      const first = new Caller(baseURL ?? "", { cookies: { portal: "first" } });
      expect(await (await first.script(["read"])).items("images")).toHaveLength(1);
      const { url } = await first.ok<{ url: string }>("POST shares", { selection: { ids: [id] } });
      const guest = await (await browser.newContext()).newPage();
      await guest.goto(url);
      await expectPictures(guest, ["a.png"]);
      await guest.context().close();
    });

    test("when its session ends, the app goes to its login page once, and comes back", async ({
      page,
      portal,
      faults,
    }) => {
      await arrive(page, "/");
      await expect(heading(page, "No pictures yet")).toBeVisible();
      portal.signedIn.clear();
      await link(page, "Tags").click();
      await allow(page, "first");
      await expect(heading(page, "Tags")).toBeVisible();
      await expect(heading(page, "No tags yet")).toBeVisible();

      // So soon again, it asks first.
      portal.signedIn.clear();
      await link(page, "Picket").click();
      await expect(link(page, "Continue to sign in")).toBeVisible();
      await expectAccessible(page);
      expect(portal.visits).toBe(2);
      await link(page, "Continue to sign in").click();
      await allow(page, "first");
      await expect(button(page, "Account menu")).toBeVisible();
      // The policy stops a call from following the proxy to its login page.
      expect(faults.splice(0).filter((fault) => !fault.includes(portal.host))).toEqual([]);
    });

    test("an upload waits while its owner signs in again in another tab", async ({
      page,
      context,
      portal,
      api,
      faults,
    }) => {
      await arrive(page, "/upload");
      await expectUploadLimit(page);
      await choose(page, [picture("a.png")]);
      portal.signedIn.clear();
      await button(page, "Upload 1 file").click();
      const opened = context.waitForEvent("page");
      await link(page, "Continue to sign in").click();
      await allow(await opened, "first");
      await expect.poll(() => api.total()).toBe(1);
      expect(faults.splice(0).filter((fault) => !fault.includes(portal.host))).toEqual([]);
    });
  });
}
