// A program that was written against a release keeps working.

import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "@playwright/test";
import { RELEASES } from "../../releases/all";
import { breaks, type OpenApi } from "../../releases/openapi";
import { modes, readCommands, readOpenApi, type Setting } from "../../releases/surface";
import { BINARY, Picket, type Settings } from "../../support/server";
import { test } from "../../support/resources";

test("there is a release to compare with", () => expect(RELEASES.length).toBeGreaterThan(0));

for (const release of RELEASES) {
  test(`every route and field of ${release.name} is still there, in each mode`, async ({ resources }) => {
    const notAProvider = await resources.keep(Picket.start());
    const all = Object.entries(modes(notAProvider.url));
    const offered = all.filter(([mode]) => mode !== "proxy" || release.has("openapi/proxy.json"));
    for (const [mode, settings] of offered)
      expect(breaks(release.read(`openapi/${mode}.json`), await readOpenApi(settings)), mode).toEqual([]);
  });

  test(`a change that would break ${release.name} is noticed`, () => {
    const released = release.read<OpenApi>("openapi/accounts.json");
    for (const [before, after] of [
      ['"/api/v1/trash/{id}"', '"/api/v1/bin/{id}"'],
      ['"thumbnailUrl":', '"thumbnail":'],
      ['"name":"cursor"', '"name":"after"'],
      ['"largest"', '"biggest"'],
      ['"required":["from","to"]', '"required":["from","to","reason"]'],
      ['"filename":{"type":"string"', '"filename":{"type":["string","null"]'],
    ] as const) {
      const changed = JSON.parse(JSON.stringify(released).replaceAll(before, after)) as OpenApi;
      expect(breaks(released, changed), after).not.toEqual([]);
    }
  });

  test(`every command and flag of ${release.name} is still there`, () => {
    const current = readCommands();
    expect(release.read<string[]>("commands.json").filter((line) => !current.includes(line))).toEqual([]);
  });

  test(`every setting of ${release.name} is still read, in each of its forms`, async ({ resources }) => {
    const [settings, cwd] = [release.read<Setting[]>("settings.json"), await resources.folder()];
    // The values are wrong on purpose, so that `check` lists them and stops before it tries any service.
    const unread = (wanted: Setting[], env: Settings, ...args: string[]) => {
      const listed = spawnSync(BINARY, ["check", ...args], { cwd, env: { AUTH_MODE: "?", ...env } }).stdout;
      const isRead = ({ name }: Setting) =>
        new RegExp(`^${name} +(?! |default)`, "m").test(listed.toString());
      return wanted.filter((setting) => !isRead(setting)).map(({ name }) => name);
    };
    const each = (wanted: Setting[], name: (setting: Setting) => string, value = "?") =>
      unread(wanted, Object.fromEntries(wanted.map((setting) => [name(setting), value])));
    writeFileSync(path.join(cwd, "secret"), "?");
    writeFileSync(path.join(cwd, "all.toml"), settings.map(({ key }) => `${key} = "?"\n`).join(""));

    expect(unread(settings, {}).length).toBe(settings.length - 1);
    expect(each(settings, ({ name }) => name)).toEqual([]);
    expect(
      each(
        settings.filter(({ alias }) => alias),
        ({ alias = "" }) => alias,
      ),
    ).toEqual([]);
    expect(
      each(
        settings.filter(({ isSecret }) => isSecret),
        ({ name }) => `${name}_FILE`,
        "secret",
      ),
    ).toEqual([]);
    expect(unread(settings, { AUTH_MODE: undefined }, "--config", "all.toml")).toEqual([]);
  });
}
