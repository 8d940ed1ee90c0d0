// Data that an earlier release stored still opens, with nothing lost.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { RELEASES, type Release } from "../../releases/all";
import {
  LASTING,
  readContents,
  readView,
  type Contents,
  type Recording,
  type Remembered,
} from "../../releases/library";
import { LINK_PASSWORD, readGuestView } from "../../releases/links";
import { PROXY } from "../../releases/surface";
import { OTHER_PASSWORD, PASSWORD, totp } from "../../support/accounts";
import { Caller, type CallerCredentials } from "../../support/caller";
import { signInByPasskey } from "../../support/auth/passkey";
import { Postgres } from "../../support/postgres";
import { command, Picket, type Settings } from "../../support/server";
import { Redis, S3 } from "../../support/services";
import { test, type TestResources } from "../../support/resources";

const ACCOUNTS = { ...LASTING, AUTH_MODE: "accounts" };

/** These words were tags in the first release. In quotes they still are, as each member's view shows. */
const QUOTED: Record<string, string> = {
  "by:me -taken:2019": '"by:me" -"taken:2019"',
  "taken:2019|text:x": '"taken:2019"|"text:x"',
};

/** A passkey alone was once reported as a second factor, which it is not: the password works without it. */
function corrected({ records, files }: Contents): Contents {
  const { items } = records["admin/users"] as { items: { username: string }[] };
  const users = items.map((user) => (user.username === "keyed" ? { ...user, secondFactor: false } : user));
  const { items: old } = records["admin/roles"] as { items: { scope: string }[] };
  const roles = old.map((role) => ({ ...role, scope: QUOTED[role.scope] ?? role.scope }));
  return { files, records: { ...records, "admin/users": { items: users }, "admin/roles": { items: roles } } };
}

/** All that a backup holds too. */
async function expectPicturesAndPeople(
  picket: Picket,
  { contents, credentials, views }: Recording,
): Promise<void> {
  const caller = () => new Caller(picket.localhost);
  const admin = await caller().signIn("admin", PASSWORD);
  expect(await readContents(admin)).toMatchObject({ ...corrected(contents) });

  const uncoloured = async () =>
    (await admin.items<{ colours: string[] }>("images")).filter(({ colours }) => colours.length !== 3);
  await expect.poll(uncoloured).toEqual([]);

  const { key, recoveryCodes } = credentials.authenticator;
  for (const username of ["coded", "disabled"])
    expect(await caller().status("POST auth/login", { username, password: PASSWORD })).toBe(401);
  await caller().signIn("coded", PASSWORD, recoveryCodes[0]);
  const members = {
    admin,
    relative: await caller().signIn("relative", PASSWORD),
    coded: await caller().signIn("coded", PASSWORD, totp(key, 1)),
    keyed: await signInByPasskey(caller(), credentials.passkey),
  };
  for (const [name, member] of Object.entries(members))
    expect(await readView(member), name).toEqual(views[name]);
  expect(await (await caller().signIn("keyed", PASSWORD)).status("GET images")).toBe(403);

  const trash = await admin.items<{ id: string; sha256: string }>("trash");
  expect(trash).toHaveLength(1);
  for (const { id, sha256 } of trash) {
    await admin.ok(`POST images/${id}/restore`);
    expect(
      createHash("sha256")
        .update(await admin.bytes(`GET images/${id}/original`))
        .digest("hex"),
    ).toBe(sha256);
  }
}

async function expectLinks(picket: Picket, { links = {} }: Recording): Promise<void> {
  for (const [kind, { path, held, view }] of Object.entries(links))
    expect(await readGuestView(new Caller(picket.url + path, held)), kind).toEqual(view);
  if (!links.withPassword) return;
  const newcomer = new Caller(picket.url + links.withPassword.path);
  await newcomer.ok("POST auth/login", { password: LINK_PASSWORD });
  expect(await readGuestView(newcomer)).toEqual(links.withPassword.view);
}

/** A restore brings links back paused. */
async function resumeLinks(picket: Picket, { contents }: Recording): Promise<void> {
  const admin = await new Caller(picket.url).signIn("admin", PASSWORD);
  expect((await admin.items<{ state: string }>("shares")).filter(({ state }) => state !== "paused")).toEqual(
    [],
  );
  const recorded = contents.records.shares as { items: { id: string; state: string }[] } | undefined;
  for (const { id, state } of recorded?.items ?? [])
    if (state === "open") await admin.ok(`PATCH shares/${id}`, { paused: false });
}

async function expectRememberedDevice(picket: Picket, { device }: Remembered): Promise<void> {
  const owner = new Caller(picket.url, device);
  await owner.ok("GET trash");
  for (let renewal = 0; renewal < 2; renewal++) await owner.ok("POST auth/refresh");
  expect(await owner.items("account/sessions")).toMatchObject([{ current: true }]);
}

async function expectProxyUser(picket: Picket, { contents }: Recording): Promise<void> {
  const { items } = contents.records["admin/users"] as { items: { id: string; username: string }[] };
  const headers = { "Remote-User": "proxied", "Remote-Groups": "family" };
  expect(await (await fetch(`${picket.url}/api/v1/auth/whoami`, { headers })).json()).toMatchObject({
    user: { id: items.find(({ username }) => username === "proxied")?.id, roles: ["viewer"] },
  });
}

async function expectAll(
  resources: TestResources,
  release: Release,
  kind: string,
  storage: Settings,
): Promise<void> {
  const recording = release.read<Recording>(`${kind}/recording.json`);
  const { credentials, views, audit } = recording;
  const picket = await resources.keep(Picket.start({ ...LASTING, ...storage }));
  const whoami = (held: CallerCredentials) => new Caller(picket.url, held).status("GET auth/whoami");
  const thumbnail = `GET images/${Object.keys(recording.contents.files).find((file) => file.endsWith("thumbnail"))}`;
  expect(await new Caller(picket.url, credentials.jwt).items("admin/audit")).toMatchObject(audit);
  expect(await whoami(credentials.revokedJwt)).toBe(401);
  await picket.restart({ ...LASTING, ...storage, PUBLIC_READ: "false" });
  for (const [{ cookies }, status] of [
    [credentials.jwt, 200],
    [credentials.revokedJwt, 401],
  ] as const)
    expect(await new Caller(picket.url, { cookies }).status(thumbnail)).toBe(status);

  if (credentials.remembered) await expectRememberedDevice(picket, credentials.remembered);

  const redis = await resources.keep(Redis.start(release.path(`${kind}/dump.rdb`)));
  await picket.restart({ ...ACCOUNTS, ...storage, REDIS_URL: redis.url });
  expect(await whoami(credentials.sessionInRedis)).toBe(200);
  await new Caller(picket.url, credentials.sessionInRedis).ok("POST auth/logout");
  await redis.backToSnapshot();
  await picket.restart({ ...ACCOUNTS, ...storage, REDIS_URL: redis.url });
  expect(await whoami(credentials.sessionInRedis)).toBe(401);

  await picket.restart({ ...ACCOUNTS, ...storage });
  for (const [name, held] of [credentials.sessions, credentials.tokens].flatMap((all) => Object.entries(all)))
    expect(await readView(new Caller(picket.url, held)), name).toEqual(views[name]);
  for (const ended of [credentials.endedSession, credentials.revokedToken])
    expect(await whoami(ended)).toBe(401);
  if (credentials.remembered)
    expect(await readView(new Caller(picket.url, credentials.remembered.session))).toEqual(views.relative);
  await expectLinks(picket, recording);
  await expectPicturesAndPeople(picket, recording);
  const invited = new Caller(picket.url);
  await invited.ok("POST auth/invitation/accept", {
    token: credentials.invitation,
    password: OTHER_PASSWORD,
  });
  expect(await invited.ok("GET auth/whoami")).toMatchObject({
    user: { username: "invited", roles: ["viewer"] },
  });
  expect(picket.command(["verify"], storage)).toContain("made thumbnails for 0");
  if (!release.has("openapi/proxy.json")) return;
  await picket.restart({ ...LASTING, ...storage, ...PROXY });
  await expectProxyUser(picket, recording);
}

async function inPostgresAndS3(
  resources: TestResources,
): Promise<{ postgres: Postgres; s3: S3; storage: Settings }> {
  const [postgres, s3] = [await resources.keep(Postgres.start()), await resources.keep(S3.start())];
  return { postgres, s3, storage: { DATABASE_URL: postgres.url("postgres"), ...s3.settings("library") } };
}

/** Picket tells a copy of a database from the original, and gives it new cookie names. An upgrade is no copy. */
const AS_IF_NOT_COPIED = "DELETE FROM auth_values WHERE name = 'instance_home'";

for (const release of RELEASES) {
  // The first release had no tables of the sign-in crate's.
  const hasAuthTables = release.name !== "0982aad";

  test(`the data folder of ${release.name} opens with every record, byte and credential`, async ({
    resources,
  }) => {
    const DATA_DIR = await resources.folder();
    cpSync(release.path("sqlite/data"), DATA_DIR, { recursive: true });
    if (hasAuthTables) execFileSync("sqlite3", [`${DATA_DIR}/picket.db`, AS_IF_NOT_COPIED]);
    await expectAll(resources, release, "sqlite", { DATA_DIR });
  });

  test(`the PostgreSQL dump of ${release.name} opens with every record, byte and credential`, async ({
    resources,
  }) => {
    const { postgres, s3, storage } = await inPostgresAndS3(resources);
    postgres.sql("postgres", readFileSync(release.path("postgres/dump.sql"), "utf8"));
    // The recording's last sign-in was by a clock that ran years ahead, and would count as a guess until then.
    postgres.sql("postgres", `DELETE FROM ${hasAuthTables ? "auth_" : ""}guess_buckets`);
    if (hasAuthTables) postgres.sql("postgres", AS_IF_NOT_COPIED);
    cpSync(release.path("postgres/data/library"), s3.objects("library"), { recursive: true });
    await expectAll(resources, release, "postgres", storage);
  });

  for (const into of ["SQLite", "PostgreSQL"]) {
    test(`the backup of ${release.name} restores into ${into}`, async ({ resources }) => {
      const storage = into === "SQLite" ? {} : (await inPostgresAndS3(resources)).storage;
      const settings = { ...ACCOUNTS, ...storage, DATA_DIR: await resources.folder() };
      command(["restore", release.path("backup.zip")], settings);
      const recording = release.read<Recording>("sqlite/recording.json");
      // These are made anew, by whatever encoder there is today.
      for (const file of Object.keys(recording.contents.files))
        if (file.endsWith("thumbnail")) delete recording.contents.files[file];
      // A backup holds the groups that a provider named, but not when it did so or in which claims.
      const users = recording.contents.records["admin/users"] as { items: { lastSaid?: object }[] };
      for (const { lastSaid } of users.items) if (lastSaid) Object.assign(lastSaid, { at: null, claims: [] });
      const picket = await resources.keep(Picket.start(settings));
      await resumeLinks(picket, recording);
      await expectLinks(picket, recording);
      await expectPicturesAndPeople(picket, recording);
    });
  }
}
