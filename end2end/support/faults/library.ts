// A library in PostgreSQL and S3 behind the fault injector, with a record of every write that it has acknowledged.

import { spawn, type ChildProcess } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "@playwright/test";
import { Caller } from "../caller";
import type { FaultInjector } from "./injector";
import type { Postgres } from "../postgres";
import { API_TOKEN, BINARY, type Settings } from "../server";
import type { S3 } from "../services";

export interface Backends {
  postgres: Postgres;
  s3: S3;
  injector: FaultInjector;
  folder: string;
}

export const sha256 = (bytes: Uint8Array): string => createHash("sha256").update(bytes).digest("hex");

export class LibraryUnderTest {
  /** The SHA-256 of each image that must be there, by id. */
  readonly acknowledged = new Map<string, string>();
  readonly purged = new Set<string>();
  private server?: { process: ChildProcess; url?: string };

  constructor(
    private readonly backends: Backends,
    readonly database: string,
  ) {}

  /** Runs a `picket` command. Returns whether it succeeded, and what it printed. */
  async run(...args: string[]): Promise<{ ok: boolean; output: string }> {
    const child = this.spawn(args);
    this.backends.injector.kill = () => child.kill("SIGKILL");
    let output = "";
    for (const stream of [child.stdout, child.stderr])
      stream?.on("data", (chunk: Buffer) => (output += chunk.toString()));
    await once(child, "close");
    return { ok: child.exitCode === 0, output };
  }

  /** Starts the server unless it is running, and returns a caller. Returns nothing if it fails to start. */
  async serve(): Promise<Caller | undefined> {
    if (!this.server || this.server.process.killed || this.server.process.exitCode !== null) {
      const server: typeof this.server = { process: this.spawn(["serve"]) };
      this.server = server;
      this.backends.injector.kill = () => server.process.kill("SIGKILL");
      server.process.stderr?.resume();
      server.url = await new Promise((resolve) => {
        server.process.on("close", () => resolve(undefined));
        server.process.stdout?.on("data", (line: Buffer) => resolve(/http:\S+/.exec(line.toString())?.[0]));
      });
    }
    const { process, url } = this.server;
    this.backends.injector.kill = () => process.kill("SIGKILL");
    return url === undefined ? undefined : new Caller(url, { bearer: API_TOKEN });
  }

  stop(): void {
    this.server?.process.kill("SIGKILL");
  }

  sql(script: string): string[] {
    return this.backends.postgres.sql(this.database, script);
  }

  /** Expires every deadline and starts the server, which cleans up first. Waits until that ends or is faulted. */
  async tidy(): Promise<void> {
    this.stop();
    this.sql(
      "UPDATE loose_files SET remove_after = 1; UPDATE images SET deleted_at = 1 WHERE deleted_at > 1",
    );
    if (!(await this.serve())) return;
    const left = "SELECT image_id FROM loose_files UNION SELECT id FROM images WHERE deleted_at = 1";
    const isOver = () => this.backends.injector.faultedCall !== undefined || this.sql(left).length === 0;
    await expect.poll(isOver, { intervals: [20] }).toBe(true);
  }

  /** The SHA-256 of each image that has a record, by id. */
  records(): Map<string, string> {
    return new Map(
      this.sql("SELECT id, sha256 FROM images").map((row) => row.split("|") as [string, string]),
    );
  }

  expectIntact(when: string): void {
    const records = this.records();
    for (const [id, hash] of records) {
      const file = path.join(
        this.backends.s3.objects(this.database),
        "originals",
        id.slice(0, 2),
        `${id}.png`,
      );
      // Tidying may be at work, so a record counts only if it is still there afterwards.
      const found = existsSync(file) ? sha256(readFileSync(file)) : this.records().has(id) ? "no file" : hash;
      expect(found, `the original of ${id}, ${when}`).toBe(hash);
    }
    for (const [id, hash] of this.acknowledged)
      expect(records.get(id), `the record of ${id}, ${when}`).toBe(hash);
    expect(
      [...this.purged].filter((id) => records.has(id)),
      `purged, ${when}`,
    ).toEqual([]);
  }

  expectNoLeftovers(when: string): void {
    const [records, folder] = [this.records(), this.backends.s3.objects(this.database)];
    const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) =>
      entry.isFile(),
    );
    const unowned = files.map(({ name }) => name).filter((name) => !records.has(name.split(".")[0] ?? ""));
    expect(unowned, `files with no record, ${when}`).toEqual([]);
  }

  private spawn(args: string[]): ChildProcess {
    const { postgres, s3, injector, folder } = this.backends;
    const env: Settings = {
      ...s3.settings(this.database, injector.ports.storage),
      DATABASE_URL: postgres.url(this.database, injector.ports.database),
      DATA_DIR: this.database,
      API_BEARER_TOKEN: API_TOKEN,
      PORT: "0",
    };
    return spawn(BINARY, args, { cwd: folder, env });
  }
}
