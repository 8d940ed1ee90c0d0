// What is recorded of a release's library, and how it is read through the API.

import { createHash } from "node:crypto";
import type { Caller, CallerCredentials } from "../support/caller";
import type { Passkey } from "../support/auth/passkey";
import type { RecordedLink } from "./links";

const TEN_YEARS = String(10 * 365 * 86_400);

/** So that no credential or entry in a recording runs out. */
export const LASTING = { SESSION_SECONDS: TEN_YEARS, JWT_EXPIRY_SECONDS: TEN_YEARS, AUDIT_DAYS: "36500" };

export interface Credentials {
  /** By user name. */
  sessions: Record<string, CallerCredentials>;
  tokens: Record<string, CallerCredentials>;
  sessionInRedis: CallerCredentials;
  endedSession: CallerCredentials;
  revokedToken: CallerCredentials;
  jwt: CallerCredentials;
  revokedJwt: CallerCredentials;
  invitation: string;
  authenticator: { key: string; recoveryCodes: string[] };
  passkey: Passkey;
  /** Absent from a release that could not keep anyone signed in. */
  remembered?: Remembered;
}

export interface Remembered {
  session: CallerCredentials;
  /** One of the owner's devices, which has renewed its token once. */
  device: CallerCredentials;
}

export interface Contents {
  /** The reply to each listing. */
  records: Record<string, unknown>;
  /** The SHA-256 of each form of each picture. */
  files: Record<string, string>;
}

export interface Recording {
  credentials: Credentials;
  contents: Contents;
  /** The file names that each user finds, by search. */
  views: Record<string, Record<string, string[]>>;
  audit: { id: string }[];
  /** By kind. Absent from a release that had no share links. */
  links?: Record<string, RecordedLink>;
}

export async function readContents(admin: Caller): Promise<Contents> {
  const contents: Contents = { records: {}, files: {} };
  for (const list of ["images", "trash", "tags", "shares", "admin/users", "admin/roles"])
    // A link's address holds the server's, whose port differs each time.
    contents.records[list] = JSON.parse(String(await admin.bytes(`GET ${list}`)).replaceAll(admin.url, ""));
  for (const { id } of await admin.items<{ id: string }>("images")) {
    for (const form of ["original", "file", "thumbnail"]) {
      const bytes = await admin.bytes(`GET images/${id}/${form}`);
      contents.files[`${id}/${form}`] = createHash("sha256").update(bytes).digest("hex");
    }
  }
  return contents;
}

export async function readView(caller: Caller): Promise<Record<string, string[]>> {
  const view: Record<string, string[]> = {};
  for (const search of ["", "taken:2019", "by:me", "text:x"]) {
    const found = await caller.items<{ filename: string }>(`images?sort=name&q=${search}`);
    view[search] = found.map((image) => image.filename);
  }
  return view;
}
