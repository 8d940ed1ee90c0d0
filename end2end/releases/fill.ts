// Gives a library one of everything, through the routes and commands that people use.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { enrolAuthenticator, PASSWORD } from "../support/accounts";
import { Caller, uploadForm } from "../support/caller";
import { addPasskey, signInByPasskey } from "../support/passkey";
import { animatedGif, picture } from "../support/pictures";
import { AUDIENCE, Provider } from "../support/provider";
import { OWNER, Picket, type Settings } from "../support/server";
import type { Redis } from "../support/services";
import { LASTING, readContents, readView, type Recording } from "./library";

const ROLES = {
  relatives: { permissions: ["read"], scope: "family -private" },
  // Later searches give these words a meaning, which must not change what these roles see.
  year: { permissions: ["read", "edit"], scope: "taken:2019|text:x" },
  mine: { permissions: ["read", "upload"], scope: "by:me -taken:2019" },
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
  return last.id;
}

/** The trash keeps a picture for 30 days and a link lasts 7, so those are made with the clock set ahead. */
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

  await picket.restart({ ...base, AUTH_MODE: "accounts", ...yearsAhead() });
  const later = await signedIn("admin");
  await later.ok(`DELETE images/${unwanted}`);
  const invited = await later.ok<{ token: string }>("POST admin/users", {
    username: "invited",
    roles: ["viewer"],
  });
  for (const [name, held] of Object.entries(recording.sessions))
    views[name] = await readView(new Caller(picket.url, held));

  const contents = await readContents(later);
  const audit = await later.items<{ id: string }>("admin/audit");
  await Promise.all([picket.stop(), provider.stop()]);
  const others = { sessionInRedis, endedSession, revokedToken, revokedJwt, authenticator, passkey };
  const credentials = { ...recording, ...others, jwt: owner.held, invitation: invited.token };
  return { credentials, contents, views, audit };
}
