import { expectPictures, heading, link, openDetails, signOut, submitLogin, upload } from "../support/app";
import { expect, test } from "../support/fixtures";
import { picture } from "../support/pictures";

test("the page is always checked for a new version, and its files are kept for good", async ({ page }) => {
  const caching = new Map<string, string | undefined>();
  page.on("response", (reply) =>
    caching.set(new URL(reply.url()).pathname, reply.headers()["cache-control"]),
  );
  await page.goto("/tags");
  await expect(heading(page, "Tags")).toBeVisible();

  expect(caching.get("/tags")).toBe("no-cache");
  const files = [...caching].filter(([path]) => /\.(wasm|js|css)$/.test(path));
  expect(files.filter(([path]) => path.endsWith(".wasm"))).toHaveLength(1);
  expect(files.filter(([, header]) => !header?.includes("immutable"))).toEqual([]);
  expect((await page.request.get("/picket-app-0123456789abcdef_bg.wasm")).status()).toBe(404);
});

for (const kind of ["wasm", "js"]) {
  test(`when the .${kind} file does not arrive, the page says so`, async ({ page }) => {
    await page.route(`**/*.${kind}`, (route) => route.abort());
    await page.goto("/");
    await expect(page.getByRole("alert")).toContainText("Picket could not load");
  });
}

// Every test fails on a violation. This one shows that there is a policy, and that we would notice.
test("the Content-Security-Policy stops a script that is not ours", async ({ page, faults }) => {
  await page.goto("/");
  await expect(heading(page, "No pictures yet")).toBeVisible();
  expect(faults).toEqual([]);
  await page.evaluate(() => {
    document.body.append(Object.assign(document.createElement("script"), { text: "document.title = 'ran'" }));
  });
  await expect.poll(() => faults.length).toBe(1);
  await expect(page).toHaveTitle("All pictures · Picket");
  faults.pop();
});

test("names and tags are shown as text, never as markup", async ({ page, api }) => {
  const [name, tag] = ["<img src=x onerror=alert(1)>.png", "<b>bold</b>"];
  const { id } = await api.add(name, tag);
  await page.goto(`/images/${id}`);
  await expect(heading(page, name)).toBeVisible();
  await openDetails(page);
  await link(page, tag).click();
  await expect(heading(page, tag)).toBeVisible();
  await expectPictures(page, [name]);
  expect(await (await page.request.get("/")).text()).toContain('alt="&lt;img src=x');
});

test("one build works under a sub-path", async ({ page, picket }) => {
  const root = `${picket.url}/pics`;
  await picket.restart({ PUBLIC_URL: root });
  const strays: string[] = [];
  page.on("request", (request) => /^(blob:|[^?]*\/pics\/)/.test(request.url()) || strays.push(request.url()));

  await page.goto(`${root}/upload?tags=cat`);
  await expect(page).toHaveURL(`${root}/login?returnUrl=%2Fupload%3Ftags%3Dcat`);
  await submitLogin(page);
  await upload(page, [picture("hidden.png")], "private");
  await link(page, "Uploaded").click();
  await expect(heading(page, "hidden.png")).toBeVisible();
  await page.reload();
  await openDetails(page);
  await link(page, "private").click();
  await expect(page).toHaveURL(`${root}/?q=private`);
  await expectPictures(page, ["hidden.png"]);
  await signOut(page);
  await expect(page).toHaveURL(`${root}/`);
  expect(strays).toEqual([]);
});
