// A share link of each kind, and what its guests get.

import { Caller, uploadForm, type CallerCredentials } from "../support/caller";
import { picture } from "../support/pictures";

export const LINK_PASSWORD = "a password for the guests";

export interface RecordedLink {
  /** `/s/TOKEN`. */
  path: string;
  /** The cookie of a guest who has given the password. */
  held: CallerCredentials;
  view: GuestView;
}

export interface GuestView {
  /** The status of each kind of request. */
  statuses: Record<string, number>;
  filenames: string[];
}

/** Links that expire need a server whose clock is years ahead. */
export async function makeLinks(admin: Caller): Promise<Record<string, RecordedLink>> {
  const ids = (await admin.items<{ id: string }>("images?q=family")).map(({ id }) => id);
  const kinds = {
    chosen: { selection: { ids }, title: "Chosen – 写真" },
    fixedSearch: { selection: { q: "family -private" }, expiresInSeconds: null },
    live: { selection: { q: "family" }, live: true },
    withPassword: { selection: { ids }, password: LINK_PASSWORD },
    withoutDownloads: { selection: { ids }, allowDownload: false },
    withUploads: { selection: { q: "party" }, live: true, uploadTags: ["party"], maxUploads: 5 },
    paused: { selection: { ids } },
    revoked: { selection: { ids } },
  };
  const links: Record<string, RecordedLink> = {};
  for (const [kind, settings] of Object.entries(kinds)) {
    const { id, url } = await admin.ok<{ id: string; url: string }>("POST shares", settings);
    const path = new URL(url, admin.url).pathname.replace(/\/$/, "");
    const guest = new Caller(admin.url + path);
    if (kind === "withPassword") await guest.ok("POST auth/login", { password: LINK_PASSWORD });
    if (kind === "withUploads") await guest.ok("POST images", uploadForm(picture("from a guest.png")));
    if (kind === "paused") await admin.ok(`PATCH shares/${id}`, { paused: true });
    if (kind === "revoked") await admin.ok(`DELETE shares/${id}`);
    links[kind] = { path, held: guest.held, view: await readGuestView(guest) };
  }
  return links;
}

export async function readGuestView(guest: Caller): Promise<GuestView> {
  const list = await guest.status("GET images");
  const images = list === 200 ? await guest.items<{ id: string; filename: string }>("images") : [];
  const statuses: GuestView["statuses"] = {
    list,
    withoutCookie: await new Caller(guest.url).status("GET images"),
  };
  for (const form of images[0] ? ["thumbnail", "file?download=true"] : [])
    statuses[form] = await guest.status(`GET images/${images[0]?.id}/${form}`);
  return { statuses, filenames: images.map(({ filename }) => filename) };
}
