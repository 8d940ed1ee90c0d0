// What a program can be written against: routes and their fields, commands and their flags, and settings.

import { Caller } from "../support/caller";
import { API_TOKEN, command, Picket, type Settings } from "../support/server";

export const PROXY = { AUTH_MODE: "proxy", TRUSTED_PROXIES: "127.0.0.1", PROXY_GROUP_ROLES: "family=viewer" };

/** `oidc` needs an issuer to start, but not one that answers. */
export const modes = (issuer: string): Record<string, Settings> => ({
  owner: {},
  token: { AUTH_MODE: "token" },
  basic: { AUTH_MODE: "basic", BASIC_AUTH_TOKEN: "a long enough password" },
  "access-key": { AUTH_MODE: "access-key" },
  accounts: { AUTH_MODE: "accounts" },
  oidc: { AUTH_MODE: "oidc", OIDC_ISSUER: issuer, OIDC_CLIENT_ID: "picket" },
  proxy: PROXY,
  disabled: { AUTH_MODE: "disabled" },
});

export async function readOpenApi<T>(settings: Settings): Promise<T> {
  const picket = await Picket.start(settings);
  try {
    return await new Caller(picket.url, { bearer: API_TOKEN }).ok<T>("GET openapi.json");
  } finally {
    await picket.remove();
  }
}

/** Each command, and each of its flags, as one would type them. */
export function readCommands(words: string[] = []): string[] {
  const help = command([...words, "--help"]);
  const flags = [...help.matchAll(/^ +(?:(-\w), )?(--[\w-]+)/gm)].flatMap((found) => found.slice(1));
  const listed = /^Commands:\n((?: .*\n)+)/m.exec(help)?.[1] ?? "";
  const names = [...listed.matchAll(/^ {2}([\w-]+)/gm)].map((found) => found[1] ?? "");
  return [
    ...["", ...flags.filter(Boolean)].map((flag) => ["picket", ...words, flag].join(" ").trim()),
    ...names.filter((name) => name !== "help").flatMap((name) => readCommands([...words, name])),
  ];
}

export interface Setting {
  name: string;
  key: string;
  alias?: string;
  isSecret: boolean;
}

/** Reads the rows of a `settings_table!` in Rust source. */
export function readSettings(source: string): Setting[] {
  return [...source.matchAll(/^ {4}([A-Z_]+) = "([\w.]+)"(.*);$/gm)].map(
    ([, name = "", key = "", options = ""]) => ({
      name,
      key,
      alias: /alias\("(\w+)"\)/.exec(options)?.[1],
      isSecret: options.includes(".secret()"),
    }),
  );
}
