// The `proxy` mode in a browser, behind real proxies.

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
import { FRONTS, Portal } from "../../support/forward-auth";
import { picture } from "../../support/pictures";
import { allow, whoami } from "../../support/sso";
import { Stage } from "../../support/stage";

const SETTINGS = {
  AUTH_MODE: "proxy",
  TRUSTED_PROXIES: "127.0.0.1",
  PROXY_GROUP_ROLES: "photo-admins=admin,family=viewer",
};

for (const [name, startFront] of Object.entries(FRONTS)) {
  const test = base.extend<{ portal: Portal }>({
    settings: SETTINGS,
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    portal: async ({}, use) => {
      const portal = await Portal.start();
      portal.people.set("first", {
        "Remote-Email": "first@pics.test",
        "Remote-Groups": "staff; photo-admins",
      });
      await use(portal);
      portal.stop();
    },
    baseURL: async ({ picket, portal }, use) => {
      const stage = new Stage();
      const { url } = await stage.keep(startFront(await stage.folder(), portal, picket.port));
      await picket.restart({
        ...SETTINGS,
        PUBLIC_URL: url,
        PROXY_LOGOUT_URL: `http://${portal.host}/logout`,
      });
      await use(url);
      await stage.clear();
    },
  });

  const arrive = async (page: Page, path: string, person = "first") => {
    await page.goto(path);
    await allow(page, person);
    await expect(button(page, "Account menu")).toBeVisible();
  };

  test.describe(`behind ${name}`, () => {
    test("people get accounts and roles from the proxy, and sign out there", async ({ page }) => {
      await arrive(page, "/upload");
      await upload(page, [picture("a.png")], "private");
      await expect(queueSummary(page)).toHaveText("1 uploaded");
      await page.goto("/");
      await expectPictures(page, ["a.png"]);
      await page.goto("/account");
      await expect(card(page, "Signed in as")).toContainText(
        /first@pics.test.*At the proxy.*admin.*staff, photo-admins/,
      );
      await expectAccessible(page);
      await button(await openMenu(page), "Sign out").click();
      await expect(page).toHaveURL(/\/logout$/);
      await page.goto("/");
      await expect(heading(page, "Portal")).toBeVisible();
    });

    test("a client's own headers give nothing, and another site cannot write", async ({ page, baseURL }) => {
      const headers = { "Remote-User": "first", "Remote-Groups": "photo-admins", "Remote-Email": "a@b.test" };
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
