// Gives a library one of everything, through the routes and commands that people use.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { enrolAuthenticator, PASSWORD } from "../support/accounts";
import { Caller, uploadForm } from "../support/caller";
import { addPasskey, signInByPasskey } from "../support/auth/passkey";
import { animatedGif, picture } from "../support/pictures";
import { AUDIENCE, Provider } from "../support/oidc/provider";
import { OWNER, Picket, type Settings } from "../support/server";
import type { Redis } from "../support/services";
import { LASTING, readContents, readView, type Recording } from "./library";
import { makeLinks } from "./links";
import { PROXY } from "./surface";

const ROLES = {
  relatives: { permissions: ["read"], scope: "family -private" },
  // In quotes these words are tags, and without them they are filters.
  year: { permissions: ["read", "edit"], scope: '"taken:2019"|taken:1965' },
  mine: { permissions: ["read", "upload"], scope: 'by:me|"by:me" -"taken:2019"' },
};
const USERS = { admin: "admin", relative: "relatives", coded: "year", keyed: "mine", disabled: "viewer" };

async function addPictures(admin: Caller): Promise<string> {
  const scan = { name: "scan.bmp", buffer: readFileSync(new URL("scan.bmp", import.meta.url)) };
  let last = { id: "" };
  for (const [file, tags] of [
    [picture("Urząd 写真 100%.png"), "family, Golden Retriever"],
    [picture("hidden.png"), "family, private"],
    [picture("year.png"), "taken:2019, by:me"],
    [animatedGif("mine.gif"), "by:me"],
    [scan, "text:x"],
    [picture("untagged.png"), ""],
    [picture("deleted.png"), "family"],
  ] as const)
    last = await admin.ok("POST images", uploadForm(file, tags));
  const [untagged] = await admin.items<{ id: string }>("images?q=name:untagged");
  await admin.ok(`PATCH images/${untagged?.id}`, {
    caption: "By the pond ✓",
    takenAt: "1965-06-01T12:00:00",
  });
  return last.id;
}

/** The trash, links and remembered sign-ins last 90 days at most, so those are made with the clock set ahead. */
function yearsAhead(): Settings {
  const library = execFileSync("faketime", ["-m", "now", "printenv", "LD_PRELOAD"], { encoding: "utf8" });
  return { LD_PRELOAD: library.trim(), FAKETIME: "+9y", FAKETIME_DONT_FAKE_MONOTONIC: "1" };
}

export async function fill(storage: Settings, redis: Redis): Promise<Recording> {
  const [base, provider] = [{ ...LASTING, ...storage }, await Provider.reserve()];
  const accounts = { ...base, ...provider.settings, AUTH_MODE: "accounts,oidc" };
  const picket = await Picket.start(base);
  const caller = () => new Caller(picket.localhost);
  const signedIn = (name: string) => caller().signIn(name, PASSWORD);
  await provider.start([picket.url]);

  const [owner, gone] = [await caller().signInAsOwner(OWNER), await caller().signInAsOwner(OWNER)];
  const revokedJwt = structuredClone(gone.held);
  await gone.ok("POST auth/logout");
  const unwanted = await addPictures(owner);

  await picket.restart(accounts);
  const add = (name: string, role: string) =>
    picket.command(["user", "add", name, "--role", role, "--password-stdin"], accounts, PASSWORD);
  add("admin", USERS.admin);
  const admin = await signedIn("admin");
  for (const [name, role] of Object.entries(ROLES)) await admin.ok(`PUT admin/roles/${name}`, role);
  for (const [name, role] of Object.entries(USERS).slice(1)) add(name, role);
  picket.command(["user", "disable", "disabled"], accounts);
  const claims = { iss: provider.issuer, aud: AUDIENCE, sub: "outsider", exp: 2 ** 32, groups: ["family"] };
  await new Caller(picket.url, { bearer: await provider.sign(claims) }).ok("GET auth/whoami");

  const [relative, coded] = [await signedIn("relative"), await signedIn("coded")];
  const authenticator = await enrolAuthenticator(coded);
  const passkey = await addPasskey(await signedIn("keyed"));
  const keyed = await signInByPasskey(caller(), passkey);
  for (const role of ["year", "mine"])
    await admin.ok(`PUT admin/roles/${role}/second-factor`, { required: true });

  const recording = { sessions: {}, tokens: {} } as Pick<Recording["credentials"], "sessions" | "tokens">;
  const views: Recording["views"] = {};
  for (const [name, member] of Object.entries({ admin, relative, coded, keyed })) {
    recording.sessions[name] = member.held;
    recording.tokens[name] = (await member.script(["read"])).held;
  }
  const ended = [await signedIn("relative"), await relative.script(["read"])];
  const [endedSession = {}, revokedToken = {}] = ended.map((one) => structuredClone(one.held));
  for (const one of ended) await one.ok("POST auth/logout");

  await picket.restart({ ...accounts, REDIS_URL: redis.url });
  const sessionInRedis = (await signedIn("relative")).held;

  await picket.restart({ ...base, ...PROXY });
  const headers = { "Remote-User": "proxied", "Remote-Groups": "family" };
  expect((await fetch(`${picket.url}/api/v1/auth/whoami`, { headers })).status).toBe(200);

  await picket.restart({ ...base, ...yearsAhead() });
  const device = await caller().signInAsOwner({ ...OWNER, remember: true });
  await device.ok("POST auth/refresh");

  await picket.restart({ ...base, AUTH_MODE: "accounts", ...yearsAhead() });
  const [later, staying] = [await signedIn("admin"), caller()];
  await staying.ok("POST auth/login", { username: "relative", password: PASSWORD, remember: true });
  await later.ok(`DELETE images/${unwanted}`);
  const invited = await later.ok<{ token: string }>("POST admin/users", {
    username: "invited",
    roles: ["viewer"],
  });
  const links = await makeLinks(later);
  for (const [name, held] of Object.entries(recording.sessions))
    views[name] = await readView(new Caller(picket.url, held));

  const contents = await readContents(later);
  const audit = await later.items<{ id: string }>("admin/audit");
  await Promise.all([picket.stop(), provider.stop()]);
  const others = { sessionInRedis, endedSession, revokedToken, revokedJwt, authenticator, passkey };
  const remembered = { device: device.held, session: staying.held };
  const credentials = { ...recording, ...others, remembered, jwt: owner.held, invitation: invited.token };
  return { credentials, contents, views, audit, links };
}
