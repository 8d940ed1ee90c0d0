// Two replicas behind nginx, which sends each request to the next in turn.

import type { APIRequestContext } from "@playwright/test";
import { expectPictures, link, signOut, submitLogin, upload } from "../../support/app";
import { expect } from "../../support/fixtures";
import { postFrom, test as base } from "../../support/proxies/hosting";
import { picture } from "../../support/pictures";
import { API_TOKEN, OWNER, type Picket, type Settings } from "../../support/server";
import { startServices } from "../../support/services";
import { allow, ssoLink } from "../../support/oidc/sso";

type Replicas = (
  settings?: Settings,
  extra?: (one: Picket, two: Picket) => string,
) => Promise<[Picket, Picket]>;

const test = base.extend<{ withRedis: boolean; replicas: Replicas }>({
  withRedis: [false, { option: true }],

  replicas: async ({ withRedis, nginx, behind }, use) => {
    const services = await startServices(withRedis);
    await use(async (settings, extra) => {
      const start = () => behind("pics", { ...services.settings, ...settings });
      const [one, two] = await Promise.all([start(), start()]);
      await nginx.start({ pics: [one.port, two.port] }, extra?.(one, two));
      return [one, two];
    });
    await services.stop();
  },
});

/** The statuses of two calls in a row, and so of both replicas. */
const fromBoth = async (request: APIRequestContext, route: string, headers = {}) => [
  (await request.get(`/pics/api/v1/${route}`, { headers })).status(),
  (await request.get(`/pics/api/v1/${route}`, { headers })).status(),
];

for (const withRedis of [false, true]) {
  test.describe(withRedis ? "with Redis" : "through the database alone", () => {
    test.use({ withRedis });

    test("a sign-in that begins on one ends on the other, and changes reach both", async ({
      page,
      request,
      nginx,
      provider,
      replicas,
    }) => {
      provider.people.set("boss", { groups: ["photo-admins"] }).set("u1", { groups: ["crew"] });
      await provider.start([`${nginx.origin}/pics`]);
      const pin = (route: string, to: Picket) =>
        `location = /pics/api/v1/auth/${route} { proxy_pass ${to.url}; }`;
      const settings = { ...provider.settings, OIDC_GROUP_ROLES: "photo-admins=admin,crew=crew" };
      const [one, two] = await replicas(settings, (one, two) => pin("login", one) + pin("callback", two));

      const atProvider = await request.get("/pics/api/v1/auth/login?returnUrl=/health");
      await expect(await request.get(`${atProvider.url()}?person=boss`)).toBeOK();
      const define = async (permissions: string[]) =>
        expect(await request.put("/pics/api/v1/admin/roles/crew", { data: { permissions } })).toBeOK();
      await define(["read", "upload"]);

      await page.goto("/pics/upload");
      await ssoLink(page).click();
      await allow(page, "u1");
      await upload(page, [picture("a.png"), picture("b.png")]);
      await link(page, "See the gallery").click();
      await expect
        .poll(async () => await page.getByRole("list", { name: "Pictures" }).getByRole("img").count())
        .toBe(2);
      await expect
        .poll(() => [one, two].map((replica) => replica.output.includes("auth/callback")))
        .toEqual([false, true]);
      await page.goto("about:blank");

      expect(await fromBoth(page.request, "limits")).toEqual([200, 200]);
      await define(["read"]);
      expect(await fromBoth(page.request, "limits")).toEqual([403, 403]);

      const cookie = (await page.context().cookies(`${nginx.origin}/pics/`))
        .map(({ name, value }) => `${name}=${value}`)
        .join("; ");
      expect(await fromBoth(request, "images", { cookie })).toEqual([200, 200]);
      await page.request.post("/pics/api/v1/auth/logout");
      expect(await fromBoth(request, "images", { cookie })).toEqual([401, 401]);
    });

    test("they share the rate limit, and the owner's sign-out", async ({
      page,
      request,
      nginx,
      replicas,
    }) => {
      const both = await replicas();
      const guess = () =>
        postFrom("127.0.0.2", `${nginx.origin}/pics/api/v1/auth/token`, { ...OWNER, password: "a typo" });
      const statuses = await Promise.all(Array.from({ length: 20 }, guess));
      expect(statuses.filter((status) => status === 401)).toHaveLength(5);
      for (const replica of both) await expect.poll(() => replica.output).toContain("rate_limited");

      await page.goto("/pics/upload");
      await submitLogin(page);
      await expect(page).toHaveURL("/pics/upload");
      const headers = {
        Authorization: `Bearer ${await page.evaluate(() => sessionStorage.getItem("auth_token/pics"))}`,
      };
      const known = () =>
        Promise.all(
          both.map(async ({ url }) => (await request.get(`${url}/api/v1/auth/whoami`, { headers })).status()),
        );
      expect(await known()).toEqual([200, 200]);
      await signOut(page);
      await expect.poll(known).toEqual([401, 401]);
    });
  });
}

test("one file sent to both at once is one image, which outlives either", async ({
  page,
  request,
  replicas,
}) => {
  const [one, two] = await replicas();
  const send = async (name: string) => {
    const multipart = { file: { ...picture(name), mimeType: "image/png" } };
    return (
      await request.post("/pics/api/v1/images", {
        multipart,
        headers: { Authorization: `Bearer ${API_TOKEN}` },
      })
    ).status();
  };
  expect((await Promise.all([send("a.png"), send("a.png")])).toSorted()).toEqual([200, 201]);
  expect([await send("b.png"), await send("c.png")]).toEqual([201, 201]);
  for (const replica of [one, two]) await expect.poll(() => replica.output).toContain("status=201");

  await one.remove();
  await page.goto("/pics/");
  await expectPictures(page, ["c.png", "b.png", "a.png"]);
});
