// Records what a release stores and offers, for tests/releases/ to hold every later Picket to.
// Run it in a checkout of that release, with its binary: PICKET_BIN=FILE npm run record-release NAME

import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { Postgres } from "../support/postgres";
import { command, newFolder, Picket } from "../support/server";
import { Redis } from "../support/services";
import { fill } from "./fill";
import { modes, readCommands, readOpenApi, readSettings } from "./surface";

const name = process.argv[2];
if (!name) throw new Error("Name the release.");
const here = (...parts: string[]) => path.join(import.meta.dirname, name, ...parts);
const write = (file: string, value: unknown, indent = 2) =>
  writeFileSync(here(file), `${JSON.stringify(value, null, indent)}\n`);

// It fails if the folder is there, since a recording is never changed.
mkdirSync(here());
for (const folder of ["openapi", "sqlite", "postgres"]) mkdirSync(here(folder));

const notAProvider = await Picket.start();
for (const [mode, settings] of Object.entries(modes(notAProvider.url)))
  write(`openapi/${mode}.json`, await readOpenApi(settings), 0);
await notAProvider.remove();
write("commands.json", readCommands());
const settingsSources = ["../../server/src/config/settings.rs", "../../auth/axum/src/settings/table.rs"].map(
  (file) => readFileSync(new URL(file, import.meta.url), "utf8"),
);
write("settings.json", settingsSources.flatMap(readSettings));

const postgres = await Postgres.start();
for (const [kind, DATABASE_URL] of Object.entries({
  sqlite: undefined,
  postgres: postgres.url("postgres"),
})) {
  const [DATA_DIR, redis] = [await newFolder(), await Redis.start()];
  write(`${kind}/recording.json`, await fill({ DATA_DIR, DATABASE_URL }, redis));
  if (DATABASE_URL) writeFileSync(here("postgres/dump.sql"), postgres.dump("postgres"));
  else command(["backup", here("backup.zip")], { DATA_DIR });
  // Closing the database folds its log into the one file.
  command(["check"], { DATA_DIR, DATABASE_URL, AUTH_MODE: "accounts" });
  rmSync(path.join(DATA_DIR, "reserved-space"), { force: true });
  cpSync(DATA_DIR, here(kind, "data"), { recursive: true });
  redis.command("SAVE");
  cpSync(path.join(redis.folder, "dump.rdb"), here(kind, "dump.rdb"));
  await redis.stop();
  rmSync(DATA_DIR, { recursive: true });
}
postgres.stop();
