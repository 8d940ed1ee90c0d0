// The main walk in real Firefox and real WebKit, and where they differ. Every other test runs in Chromium.

import { writeFile } from "node:fs/promises";
import path from "node:path";
import { expect } from "@playwright/test";
import { Api } from "../support/api";
import { Driver, type Browser } from "../support/browsers/driver";
import { startFirefox } from "../support/browsers/firefox";
import { picture } from "../support/pictures";
import { OWNER, Picket } from "../support/server";
import { test, type TestResources } from "../support/resources";
import { startWebKit } from "../support/browsers/webkit";

const TILES = ".tile img";
const SHOWN = ".stage .current img";

async function open(starting: Promise<Browser>): Promise<Driver> {
  const browser = await starting;
  await browser.send("SetWindowRect", { width: 1440, height: 1000 });
  return new Driver(browser);
}

async function upload(driver: Driver, resources: TestResources, name: string, tags: string): Promise<void> {
  const file = path.join(await resources.folder(), name);
  await writeFile(file, picture(name).buffer);
  await driver.choose(file);
  await driver.type("Tags", tags);
  await driver.click("Upload 1 file");
}

for (const [name, start] of Object.entries({ Firefox: startFirefox, WebKit: startWebKit })) {
  test(`in ${name}, the owner signs in, uploads, looks, tags, shares and signs out`, async ({
    resources,
  }) => {
    test.slow();
    const { url } = await resources.keep(Picket.start());
    const owner = await open(start(resources));
    test.info().annotations.push({ type: name, description: owner.browser.version });
    // After a failure too, since a panic says more than the wait that it led to.
    const step = (title: string, work: () => Promise<void>) =>
      test.step(title, () => work().finally(() => owner.expectNoFaults()));

    await step("the guard leads to the login page and back", async () => {
      await owner.goto(`${url}/upload`);
      await owner.expectAddress(`${url}/login?returnUrl=%2Fupload`);
      await owner.type("Username", OWNER.username);
      await owner.type("Password", OWNER.password);
      await owner.click("Sign in");
      await owner.expectAddress(`${url}/upload`);
    });

    await step("uploads show in the gallery, under their date", async () => {
      await upload(owner, resources, "open.png", "garden");
      await owner.expectText("[role=status]", "1 uploaded");
      await upload(owner, resources, "hidden.png", ", private");
      await owner.expectText("[role=status]", "2 uploaded");
      await owner.click("See the gallery");
      await owner.expectPictures(TILES, ["hidden.png", "open.png"]);
      // That was in the order of uploading, which has no headings.
      await owner.goto(url);
      await owner.expectPictures(TILES, ["hidden.png", "open.png"]);
      expect(await owner.texts(".tile h2")).toContainEqual(expect.stringMatching(/^\d+ \w{3} \d{4}$/));
    });

    await step("the viewer leafs and tags", async () => {
      await owner.click("hidden.png (private)");
      await owner.expectText("main", "1 of 2");
      await owner.click("Next picture");
      await owner.expectText("main", "2 of 2");
      await owner.expectPictures(SHOWN, ["open.png"]);
      await owner.click("Details");
      await owner.type("Add tags", "in the sun");
      await owner.click("Add");
      await owner.expectText("main a", "in the sun");
      expect(await new Api(url).tagsByName()).toEqual({
        "hidden.png": ["garden", "private"],
        "open.png": ["garden", "in the sun"],
      });
    });

    await step("a second tab is signed in", () =>
      owner.inNewTab(async () => {
        await owner.goto(url);
        await owner.expectPictures(TILES, ["hidden.png", "open.png"]);
        await owner.click("Upload");
        await owner.expectText("h1", "Upload");
      }),
    );

    await step("a guest opens a share link in a browser of their own", async () => {
      await owner.click("Share");
      await owner.click("Create link");
      await owner.expectText("dialog code", url);
      const [address = ""] = await owner.texts("dialog code");
      await owner.click("Close");
      const guest = await open(start(resources));
      await guest.goto(address);
      await guest.expectPictures(TILES, ["open.png"]).finally(() => guest.expectNoFaults());
      await guest.click("open.png");
      await guest.expectPictures(SHOWN, ["open.png"]);
      await guest.expectNoFaults();
    });

    await step("signing out takes the private picture away", async () => {
      await owner.click("Back to the gallery");
      await owner.expectPictures(TILES, ["hidden.png", "open.png"]);
      await owner.click("Account menu");
      await owner.click("Sign out");
      await owner.expectText("a", "Sign in");
      await owner.expectPictures(TILES, ["open.png"]);
      await owner.goto(url);
      await owner.expectPictures(TILES, ["open.png"]);
    });

    await step("a remembered device renews its token", async () => {
      await owner.click("Sign in");
      await owner.type("Username", OWNER.username);
      await owner.type("Password", OWNER.password);
      await owner.click("Keep me signed in");
      await owner.click("Sign in");
      await owner.expectPictures(TILES, ["hidden.png", "open.png"]);
      await owner.evaluate(() => sessionStorage.setItem("auth_token", "has.run.out"));
      await owner.goto(url);
      await owner.expectPictures(TILES, ["hidden.png", "open.png"]);
    });

    await step("a click on the middle of the scrubber goes to the middle month", async () => {
      await new Api(url).addDays({ "2019-07-04": 40, "2001-01-01": 40 });
      await owner.goto(url);
      await owner.click("Month");
      await owner.expectText(".scrubber .bubble", "July 2019");
    });
  });

  test(`in ${name}, the login form leaves the focus where a quick typist has moved it`, async ({
    resources,
  }) => {
    const { url } = await resources.keep(Picket.start());
    const visitor = await open(start(resources));
    await visitor.goto(url);
    await visitor.evaluate(() =>
      addEventListener("focusin", function moveOn({ target }) {
        if (!(target instanceof HTMLInputElement) || target.name !== "username") return;
        removeEventListener("focusin", moveOn);
        queueMicrotask(() => document.querySelector<HTMLElement>("[type=password]")?.focus());
        const note = () => (document.title = `Focus in ${document.activeElement?.getAttribute("name")}`);
        requestAnimationFrame(() => requestAnimationFrame(note));
      }),
    );
    await visitor.click("Sign in");
    await expect.poll(() => visitor.evaluate(() => document.title)).toBe("Focus in current-password");
  });
}
