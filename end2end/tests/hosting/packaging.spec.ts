// Picket as it is handed out. Neither systemd nor Docker runs here: their files give the commands and settings.

import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import type { Page } from "@playwright/test";
import { expectPictures, link, submitLogin, upload } from "../../support/app";
import { picture } from "../../support/pictures";
import { run, type Running } from "../../support/process";
import { BINARY, type Settings } from "../../support/server";
import { test } from "../../support/resources";

const { expect } = test;
const ROOT = path.resolve(import.meta.dirname, "../../..");
const LISTENING = /Picket is listening on (http:\S+)\n/;
// The one change that an operator might make too, since the usual port may be taken.
const ANY_PORT = { PORT: "0" };

const read = (...parts: string[]) => readFileSync(path.join(...parts), "utf8");
const valuesOf = (pattern: RegExp, text: string) =>
  [...text.matchAll(pattern)].map(([, value]) => value ?? "");
const asSettings = (pairs: string[]) => Object.fromEntries(pairs.map((pair) => pair.split("="))) as Settings;

/** With the password that `picket init` printed. */
async function signInAndUpload(page: Page, server: Running, printed: string): Promise<void> {
  await page.goto(`${server.match[1]}/upload`);
  await submitLogin(page, { Username: "owner", Password: /Password: (\S+)/.exec(printed)?.[1] ?? "" });
  await upload(page, [picture("a.png")], "cat");
  await expect(link(page, "Uploaded")).toBeVisible();
  await link(page, "Picket").click();
  await expectPictures(page, ["a.png"]);
}

function unpack(folder: string): string {
  const env = { ...process.env, PICKET_BIN: BINARY, CARGO_TARGET_DIR: folder };
  const archive = execFileSync(path.join(ROOT, "scripts/package"), { env, encoding: "utf8" }).trim();
  execFileSync("tar", ["-xzf", archive, "-C", folder]);
  return path.join(folder, path.basename(archive, ".tar.gz"));
}

/** As GitHub makes them of a page's headings. */
const anchorsOf = (text: string) =>
  valuesOf(/^#+ (.*)/gm, text).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

function brokenLinks(folder: string, page: string): string[] {
  const from = path.join(folder, page);
  return valuesOf(/\]\((?!https?:)([^)\s]+)\)/g, read(from)).filter((target) => {
    const [file, anchor] = target.split("#");
    const to = file ? path.resolve(path.dirname(from), file) : from;
    return !existsSync(to) || (anchor !== undefined && !anchorsOf(read(to)).includes(anchor));
  });
}

test("the archive runs by itself, and its manual's links resolve", async ({ page, resources }) => {
  test.slow();
  const folder = unpack(await resources.folder());
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" });
  expect(files).toEqual(expect.arrayContaining(["README.md", "docs/api.md", "picket.env", "picket.service"]));
  for (const name of files.filter((file) => file.endsWith(".md")))
    expect.soft(brokenLinks(folder, name), name).toEqual([]);

  const printed = execFileSync("./picket", ["init"], { cwd: folder, env: {}, encoding: "utf8" });
  const server = await resources.keep(run("./picket", ["serve"], ANY_PORT, LISTENING, folder));
  await signInAndUpload(page, server, printed);
});

test("the systemd unit's command and settings serve what the manual sets up", async ({ page, resources }) => {
  const state = await resources.folder();
  const here = (text: string) =>
    text.replaceAll("/usr/local/bin/picket", BINARY).replaceAll("/var/lib/picket", state);
  const unit = here(read(ROOT, "packaging/picket.service"));
  const [init = ""] = valuesOf(
    /^sudo -u picket picket (init[^#]*)#/gm,
    here(read(ROOT, "docs/deployment.md")),
  );
  const printed = execFileSync(BINARY, init.trim().split(" "), { cwd: "/", env: {}, encoding: "utf8" });

  const [command = "", ...args] = valuesOf(/^ExecStart=(.*)/gm, unit).flatMap((line) => line.split(" "));
  const settings = asSettings([
    ...valuesOf(/^Environment=(.*)/gm, unit),
    ...valuesOf(/^(\w+=.*)/gm, read(ROOT, "packaging/picket.env")),
  ]);
  const server = await resources.keep(run(command, args, { ...settings, ...ANY_PORT }, LISTENING, "/"));
  await signInAndUpload(page, server, printed);
  expect(readdirSync(state)).toContain("picket.db");
});

test("the Dockerfile's command and settings set up once, and serve", async ({ page, resources }) => {
  const dockerfile = read(ROOT, "Dockerfile").replaceAll("=/data", `=${await resources.folder()}`);
  const [command = "", ...args] = JSON.parse(valuesOf(/^CMD (.*)/gm, dockerfile).join()) as string[];
  const settings = asSettings(valuesOf(/^ENV (.*)/gm, dockerfile).flatMap((line) => line.split(" ")));
  // Tests listen on loopback only, so the image's own address is just checked.
  const env = { ...settings, ...ANY_PORT, BIND: "127.0.0.1", PATH: `${path.dirname(BINARY)}:/usr/bin:/bin` };
  const start = () => resources.keep(run(command, args, env, LISTENING, "/"));

  const first = await start();
  await signInAndUpload(page, first, first.output());
  await first.stop();
  expect(execFileSync(BINARY, ["check"], { cwd: "/", env: settings, encoding: "utf8" })).toContain("0.0.0.0");

  const second = await start();
  expect(second.output()).not.toContain("Password");
  await page.goto(`${second.match[1]}/`);
  await expectPictures(page, ["a.png"]);
});
