// Checks the server against the table in docs/security.md, which says when each credential stops working.

import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "@playwright/test";
import { CredentialMatrix } from "../../support/auth/credentials";
import { test } from "../../support/resources";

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
    resources,
    page,
  }) => {
    const matrix = await CredentialMatrix.create(resources, page);
    expect(new Set(Object.values(await matrix.states()))).toEqual(new Set(["stays"]));
    matrix.redis.command("SAVE");
    const backup = await matrix.backUp();

    await matrix.events[event]?.();
    expect.soft(await matrix.states(), "at once").toEqual(column(event));
    await matrix.restart();
    expect.soft(await matrix.states(), "after a restart").toEqual(column(event));
    await matrix.redis.backToSnapshot();
    expect.soft(await matrix.states(), "with an old Redis").toEqual(column(event));
    await matrix.restore(backup);
    expect.soft(await matrix.states(), "after a restore").toEqual(column("Restore"));
  });
}

test("a restart, an old Redis and a restore by themselves", async ({ resources, page }) => {
  const matrix = await CredentialMatrix.create(resources, page);
  expect(HEADINGS.slice(1)).toEqual([...Object.keys(matrix.events), ...AFTERMATHS]);
  matrix.redis.command("SAVE");
  await matrix.restart();
  expect(await matrix.states()).toEqual(column("Restart"));
  await matrix.redis.backToSnapshot();
  expect(await matrix.states()).toEqual(column("Old Redis"));
  await matrix.restore(await matrix.backUp());
  expect(await matrix.states()).toEqual(column("Restore"));
});

test("giving someone their rights again brings back no link and no ended session", async ({
  resources,
  page,
}) => {
  const matrix = await CredentialMatrix.create(resources, page);
  matrix.redis.command("SAVE");
  await matrix.change("accounts", { OIDC_GROUP_ROLES: "team=viewer" });
  await matrix.change("accounts", { OIDC_GROUP_ROLES: "team=staff" });
  expect(await matrix.states()).toMatchObject({ "Invitation, by SSO": "ends", Invitation: "stays" });

  await matrix.toBoth("PATCH", { disabled: true });
  await matrix.toBoth("PATCH", { disabled: false });
  await matrix.redis.backToSnapshot();
  const ended = [
    "Session",
    "Session, remembered",
    "Session, by SSO",
    "Invitation",
    "Invitation, by SSO",
    "Reset link",
  ];
  const states = Object.entries(await matrix.states());
  expect(
    states
      .filter(([, state]) => state !== "stays")
      .map(([name]) => name)
      .sort(),
  ).toEqual(ended.sort());
});
