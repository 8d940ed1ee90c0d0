// Holds the server to the table in docs/security.md: which credential ends when.

import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "@playwright/test";
import { World } from "../../support/credentials";
import { test } from "../../support/stage";

const ROOT = path.resolve(import.meta.dirname, "../../..");
const SECTION =
  readFileSync(path.join(ROOT, "docs/security.md"), "utf8")
    .split("## When access ends")[1]
    ?.split("\n## ")[0] ?? "";
const [HEADINGS = [], , ...ROWS] = (SECTION.match(/^\|.*/gm) ?? []).map((line) =>
  line
    .split("|")
    .slice(1, -1)
    .map((cell) => cell.trim()),
);
const AFTERMATHS = ["Restart", "Old Redis", "Restore"];

const column = (heading: string): Record<string, string | undefined> =>
  Object.fromEntries(ROWS.map((row) => [row[0] ?? "", row[HEADINGS.indexOf(heading)]?.split(" ")[0]]));

/** Each provider in the source, with the row for what it accepts, or the reason why it has none. */
const PROVIDERS: Record<string, string> = {
  Members: "Session",
  AccessKey: "Session, by access key",
  Owner: "Owner's JWT",
  PersonalTokens: "Personal token",
  PasswordSignIn: "Invitation",
  Oidc: "Provider's access token",
  ApiToken: "none: it is a setting, and ends when that changes",
  Basic: "none: it is a setting, and ends when that changes",
  Custom: "none: it is for a mode of another app's own, and Picket has none",
  Proxy: "none: the proxy vouches for each request",
  Disabled: "none: it takes no credential",
};

test("every cell ends or says why not, and every kind of credential has a row", () => {
  const reasons = [...SECTION.matchAll(/^(\d+)\. \S/gm)].map(([, number]) => `stays (${number})`);
  expect(new Set(ROWS.flatMap((row) => row.slice(1)))).toEqual(new Set(["ends", ...reasons]));

  const source = path.join(ROOT, "auth/axum/src");
  const files = readdirSync(source, { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".rs"),
  );
  const code = files.map((name) => readFileSync(path.join(source, name), "utf8")).join("");
  const providers = [...code.matchAll(/^impl.* Provider\b.* for (\w+)/gm)].map(([, name]) => name);
  expect(providers.sort()).toEqual(Object.keys(PROVIDERS).sort());
  const rows = Object.values(PROVIDERS).filter((row) => !row.startsWith("none:"));
  expect(ROWS.map(([name]) => name)).toEqual(expect.arrayContaining(rows));
});

for (const event of HEADINGS.slice(1).filter((heading) => !AFTERMATHS.includes(heading))) {
  test(`${event}: the table holds, also after a restart, an old Redis and a restore`, async ({
    stage,
    page,
  }) => {
    const world = await World.create(stage, page);
    expect(new Set(Object.values(await world.states()))).toEqual(new Set(["stays"]));
    world.redis.command("SAVE");
    const backup = await world.backUp();

    await world.events[event]?.();
    expect.soft(await world.states(), "at once").toEqual(column(event));
    await world.restart();
    expect.soft(await world.states(), "after a restart").toEqual(column(event));
    await world.redis.backToSnapshot();
    expect.soft(await world.states(), "with an old Redis").toEqual(column(event));
    await world.restore(backup);
    expect.soft(await world.states(), "after a restore").toEqual(column("Restore"));
  });
}

test("a restart, an old Redis and a restore by themselves", async ({ stage, page }) => {
  const world = await World.create(stage, page);
  expect(HEADINGS.slice(1)).toEqual([...Object.keys(world.events), ...AFTERMATHS]);
  world.redis.command("SAVE");
  await world.restart();
  expect(await world.states()).toEqual(column("Restart"));
  await world.redis.backToSnapshot();
  expect(await world.states()).toEqual(column("Old Redis"));
  await world.restore(await world.backUp());
  expect(await world.states()).toEqual(column("Restore"));
});

test("giving someone their rights again brings back no link and no ended session", async ({
  stage,
  page,
}) => {
  const world = await World.create(stage, page);
  world.redis.command("SAVE");
  await world.change("accounts", { OIDC_GROUP_ROLES: "team=viewer" });
  await world.change("accounts", { OIDC_GROUP_ROLES: "team=staff" });
  expect(await world.states()).toMatchObject({ "Invitation, by SSO": "ends", Invitation: "stays" });

  await world.toBoth("PATCH", { disabled: true });
  await world.toBoth("PATCH", { disabled: false });
  await world.redis.backToSnapshot();
  const ended = [
    "Session",
    "Session, remembered",
    "Session, by SSO",
    "Invitation",
    "Invitation, by SSO",
    "Reset link",
  ];
  const states = Object.entries(await world.states());
  expect(
    states
      .filter(([, state]) => state !== "stays")
      .map(([name]) => name)
      .sort(),
  ).toEqual(ended.sort());
});
