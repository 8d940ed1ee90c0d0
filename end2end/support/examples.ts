// The apps in examples/, which scripts/test has built with plain trunk and cargo.

import path from "node:path";
import { run } from "./process";
import { BINARY, freePort, type Settings } from "./server";
import type { TestResources } from "./resources";

export const EXAMPLES = path.resolve(import.meta.dirname, "../../examples");

export interface Example {
  url: string;
  output(): string;
  stop(): Promise<void>;
}

/** Its name and folder, and what its settings begin with. */
const APPS = { hello: ["quick-start", ""], notes: ["notes", "NOTES_"] } as const;

/** On a free port, with a database of its own unless `settings`, which have no prefix, name one. */
export async function startExample(
  resources: TestResources,
  name: keyof typeof APPS,
  settings: Settings,
): Promise<Example> {
  const [folder, prefix] = APPS[name];
  const all = {
    ADDRESS: `127.0.0.1:${await freePort()}`,
    DATABASE_URL: `sqlite:${await resources.folder()}/app.db?mode=rwc`,
    ...settings,
  };
  const env = Object.fromEntries(Object.entries(all).map(([key, value]) => [prefix + key, value]));
  const binary = path.join(path.dirname(BINARY), name);
  const running = await resources.keep(
    run(binary, [], env, /is listening on (\S+)\n/, path.join(EXAMPLES, folder)),
  );
  return { ...running, url: running.match[1] ?? "" };
}

export const firstAdminLink = (app: Example): string => /^http\S+#\S+/m.exec(app.output())?.[0] ?? "no link";
