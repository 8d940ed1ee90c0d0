// The jobs into which tests/hosting/faults.spec.ts injects faults, and what must hold after each.

import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "@playwright/test";
import { unzipSync } from "fflate";
import { uploadForm } from "../caller";
import { CALL_KINDS, type FaultEffect } from "./injector";
import { LibraryUnderTest, sha256, type Backends } from "./library";
import { picture } from "../pictures";
import type { TestResources } from "../resources";

const KEPT_PICTURES = 2;

/** `attempt` runs with a fault, and is then repeated. It returns whether it succeeded. */
interface Job {
  attempt(): Promise<boolean>;
  check?(when: string): unknown;
}

export class FaultTrial {
  private drawn = 0;
  private readonly library: LibraryUnderTest;
  private readonly migrated: string;

  constructor(
    private readonly resources: TestResources,
    readonly backends: Backends,
    private readonly seed: string,
  ) {
    this.migrated = backends.postgres.createDatabase();
    this.library = new LibraryUnderTest(backends, backends.postgres.createDatabase());
  }

  pick<T>(choices: T[]): T {
    return choices[
      parseInt(sha256(Buffer.from(`${this.seed} ${this.drawn++}`)).slice(0, 8), 16) % choices.length
    ] as T;
  }

  async begin(): Promise<void> {
    await this.resources.keep(Promise.resolve(this.library));
    expect((await new LibraryUnderTest(this.backends, this.migrated).run("check")).ok).toBe(true);
    for (let count = 0; count < KEPT_PICTURES; count++) await this.must(await this.jobs.upload());
    await this.must(await this.jobs.backup());
  }

  readonly jobs = {
    upload: async (): Promise<Job> => {
      await this.library.serve();
      const file = picture(`${this.seed} ${this.drawn++}.png`, 16, 8);
      const attempt = async () => {
        const reply = await this.call("POST images", uploadForm(file));
        if (reply)
          this.library.acknowledged.set((JSON.parse(reply) as { id: string }).id, sha256(file.buffer));
        return reply !== undefined;
      };
      return { attempt };
    },
    purge: async (): Promise<Job> => {
      const id = await this.fillTrash();
      const attempt = async () =>
        (await this.call("DELETE trash")) !== undefined && !!this.library.purged.add(id);
      return { attempt };
    },
    tidy: async (): Promise<Job> => {
      await this.fillTrash();
      const attempt = () => this.library.tidy().then(() => this.backends.injector.faultedCall === undefined);
      return { attempt, check: (when) => this.library.expectNoLeftovers(when) };
    },
    backup: async (): Promise<Job> => {
      await this.shrink();
      const attempt = async () => {
        const { ok } = await this.library.run("backup", "--force", "backup.zip");
        // Whole in any case, and up to date if it says so.
        const held = this.inBackup();
        if (ok) expect([...held]).toEqual(expect.arrayContaining([...this.library.acknowledged]));
        return ok;
      };
      const drafts = () => readdirSync(this.backends.folder).filter((name) => name.endsWith(".partial"));
      const isBegun = (name: string) => readFileSync(path.join(this.backends.folder, name)).length > 0;
      return { attempt, check: (when) => expect.soft(drafts().filter(isBegun), when).toEqual([]) };
    },
    restore: async (): Promise<Job> => {
      const copy = new LibraryUnderTest(this.backends, this.backends.postgres.createDatabase(this.migrated));
      await this.resources.keep(Promise.resolve(copy));
      const attempt = async () => {
        const { ok, output } = await copy.run("restore", "backup.zip");
        const isIn = ok || output.includes("has images already");
        if (isIn || copy.records().size > 0)
          for (const [id, hash] of this.inBackup()) copy.acknowledged.set(id, hash);
        copy.expectIntact(`after a restore that printed: ${output}`);
        return isIn;
      };
      const check = async (when: string) => {
        await copy.tidy();
        copy.stop();
        copy.expectIntact(when);
        copy.expectNoLeftovers(when);
      };
      return { attempt, check };
    },
  };

  /** Runs a job with a fault at the call numbered `after`. Returns whether the job made that many calls. */
  async runWithFault(name: keyof FaultTrial["jobs"], effect: FaultEffect, after: number): Promise<boolean> {
    const [job, { injector }] = [await this.jobs[name](), this.backends];
    let isDone = false;
    const attempt = async () => (isDone = await job.attempt());
    const first = await injector.during({ effect, after }, attempt);
    this.library.expectIntact(`after a ${name} whose call ${after}, ${first}, ${effect}`);
    // What cleans up after one fault can meet another, above all where it removes a file.
    const kind = after % 2 === 0 ? "DELETE" : this.pick(CALL_KINDS);
    const second = isDone ? undefined : await injector.during({ effect: "fails", after: 0, kind }, attempt);
    const when = `after a ${name} whose call ${after}, ${first}, ${effect}; then one where ${second} fails`;
    if (!isDone || name === "tidy") expect(await job.attempt(), `running it again ${when}`).toBe(true);
    await job.check?.(when);
    this.library.expectIntact(when);
    return first !== undefined;
  }

  async end(): Promise<void> {
    await this.library.tidy();
    this.library.expectNoLeftovers("at the end");
    expect(await this.library.run("verify")).toMatchObject({ ok: true });
  }

  private async must(job: Job): Promise<void> {
    expect(await job.attempt()).toBe(true);
  }

  /** The body of a success. */
  private async call(route: string, body?: object): Promise<string | undefined> {
    const reply = await (await this.library.serve())?.send(route, body).catch(() => undefined);
    return reply && reply.status < 300 ? reply.bytes.toString() : undefined;
  }

  private async trash(id: string): Promise<string> {
    expect(await this.call(`DELETE images/${id}`)).toBe("");
    this.library.acknowledged.delete(id);
    return id;
  }

  private async fillTrash(): Promise<string> {
    await this.must(await this.jobs.upload());
    return this.trash(this.pick([...this.library.acknowledged.keys()]));
  }

  /** Removes extra pictures. Otherwise each backup would make more calls, and the trial would never end. */
  private async shrink(): Promise<void> {
    for (const id of [...this.library.acknowledged.keys()].slice(KEPT_PICTURES)) await this.trash(id);
    expect(await this.call("DELETE trash")).toBe("");
  }

  private inBackup(): Map<string, string> {
    const entries = unzipSync(readFileSync(path.join(this.backends.folder, "backup.zip")));
    const manifest = JSON.parse(Buffer.from(entries["manifest.json"] ?? []).toString()) as {
      images: { id: string; path: string }[];
    };
    return new Map(manifest.images.map(({ id, path }) => [id, sha256(entries[path] ?? Buffer.alloc(0))]));
  }
}
