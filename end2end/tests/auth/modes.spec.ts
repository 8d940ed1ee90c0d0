import type { Page } from "@playwright/test";
import type { Settings } from "../../support/server";
import {
  button,
  closeViewer,
  expectAccessible,
  expectPictures,
  field,
  heading,
  link,
  openMenu,
  signIn,
  signOut,
  submitLogin,
  upload,
} from "../../support/app";
import { expect, test } from "../../support/fixtures";
import { picture } from "../../support/pictures";
import { API_TOKEN, OWNER } from "../../support/server";

const SECRET = "pässwörd:пароль🔑";

/** Uploads a hidden picture and sees it, in the grid and on its page, with no credential in any address. */
async function uploadAndSeeHiddenPicture(page: Page): Promise<void> {
  const queries: string[] = [];
  page.on("request", (request) => queries.push(...new URL(request.url()).searchParams.keys()));
  await upload(page, [picture("hidden.png")], "private");
  await link(page, "See the gallery").click();
  await expectPictures(page, ["hidden.png"]);
  await link(page, "hidden.png (private)").click();
  await expect(heading(page, "hidden.png")).toBeVisible();
  await page.reload();
  await expect(page.getByRole("img", { name: "hidden.png" })).toHaveJSProperty("naturalWidth", 120);
  await closeViewer(page);
  expect(queries.filter((name) => !["limit", "contains", "size", "sort", "from"].includes(name))).toEqual([]);
}

const FORMS: Record<string, { settings: Settings; label: string; secret: string; refusal: string }> = {
  owner: { settings: {}, label: "Password", secret: OWNER.password, refusal: "Invalid username or password" },
  token: { settings: {}, label: "API token", secret: ` ${API_TOKEN} `, refusal: "Invalid API token" },
  "access-key": {
    settings: { BOOTSTRAP_PASSWORD: SECRET },
    label: "Access key",
    secret: SECRET,
    refusal: "Invalid access key",
  },
};

for (const [mode, { settings, label, secret, refusal }] of Object.entries(FORMS)) {
  test.describe(mode, () => {
    test.use({ settings: { AUTH_MODE: mode, ...settings } });

    // Browsers keep Secure cookies from localhost, which would hide a fault that a home network shows.
    test("signs in, uploads and signs out, on a plain-HTTP host that is not localhost", async ({
      page,
      picket,
    }) => {
      await page.goto(`http://pics.test:${picket.port}/upload`);
      expect(await page.evaluate(() => isSecureContext)).toBe(false);
      if (mode === "owner") await field(page, "Username").fill(OWNER.username);
      for (const wrong of ["wrong", "не то"]) {
        await submitLogin(page, { [label]: wrong });
        await expect(page.getByRole("alert")).toHaveText(refusal);
      }
      await expectAccessible(page);
      await submitLogin(page, { [label]: secret });
      await uploadAndSeeHiddenPicture(page);

      const source = await page.getByRole("img", { name: "hidden.png" }).getAttribute("src");
      await signOut(page);
      await expect(page.getByRole("img", { name: "hidden.png" })).toHaveCount(0);
      const status = await page.evaluate(
        async (url) => (await fetch(url, { cache: "no-store" })).status,
        `${source}`,
      );
      expect([401, 404]).toContain(status);
    });
  });
}

test.describe("basic", () => {
  test.use({ settings: { AUTH_MODE: "basic", BASIC_AUTH_TOKEN: SECRET } });

  test("lets nobody in without the password", async ({ page }) => {
    expect((await page.request.get("/")).status()).toBe(401);
  });

  test("works from an address that holds the password, as a wall display's does", async ({
    page,
    picket,
    api,
  }) => {
    await api.add("hidden.png", "private");
    await page.goto(`http://display:${encodeURIComponent(SECRET)}@127.0.0.1:${picket.port}/`);
    await expectPictures(page, ["hidden.png"]);
    await link(page, "hidden.png (private)").click();
    await expect(heading(page, "hidden.png")).toBeVisible();
  });

  test.describe("with the password", () => {
    test.use({ httpCredentials: { username: "anyone", password: SECRET } });

    test("uploads, and the menu says why there is no sign-out", async ({ page }) => {
      await page.goto("/upload");
      await uploadAndSeeHiddenPicture(page);
      await expect(await openMenu(page)).toContainText("your browser keeps the password");
      await expect(button(page, "Sign out")).toHaveCount(0);
    });

    test("fifty thumbnails at once do not count as guesses", async ({ page, api }) => {
      await api.addMany(50);
      await page.setViewportSize({ width: 1440, height: 1600 });
      await page.goto("/");
      await expect(page.locator(".tile img.loaded")).toHaveCount(50);
    });
  });
});

test.describe("disabled", () => {
  test.use({ settings: { AUTH_MODE: "disabled" } });

  test("shows no login, and lets everyone do everything", async ({ page }) => {
    await page.goto("/login?returnUrl=/upload");
    await uploadAndSeeHiddenPicture(page);
    await expect(await openMenu(page)).toContainText("Sign-in is turned off");
    await expect(page.getByText(/^Sign (in|out)$/)).toHaveCount(0);
  });
});

test.describe("when the mode changes under an open tab", () => {
  const ACCESS_KEY = { AUTH_MODE: "access-key", BOOTSTRAP_PASSWORD: SECRET };

  test("the next failed call brings the new login form", async ({ page, picket }) => {
    await signIn(page);
    await expect(heading(page, "No pictures yet")).toBeVisible();
    await picket.restart(ACCESS_KEY);
    await link(page, "Tags").click();
    await submitLogin(page, { "Access key": SECRET });
    await expect(heading(page, "No tags yet")).toBeVisible();
  });

  test("a form for the old mode is replaced, and says so", async ({ page, picket }) => {
    await page.goto("/login");
    await expect(field(page, "Username")).toBeVisible();
    await picket.restart(ACCESS_KEY);
    await submitLogin(page);
    await expect(page.getByRole("alert")).toContainText("The way to sign in has changed");
    await expect(field(page, "Access key")).toBeVisible();
  });
});
