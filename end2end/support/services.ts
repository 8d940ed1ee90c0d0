// S3 and Redis on loopback, and all three services together for replicas to share.

import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { Postgres } from "./postgres";
import { run, type Running } from "./process";
import { freePort, type Settings } from "./server";

const KEY = { id: "picket-tests", secret: "a-secret-for-the-tests" };

/** `s3s-fs`, which keeps each object as a plain file. */
export class S3 {
  private constructor(
    readonly port: number,
    private readonly folder: string,
    private readonly process: Running,
  ) {}

  static async start(): Promise<S3> {
    const [port, folder] = [await freePort(), mkdtempSync(path.join(tmpdir(), "picket-s3-"))];
    mkdirSync(path.join(folder, "bucket"));
    const keys = ["--access-key", KEY.id, "--secret-key", KEY.secret];
    const args = ["--host", "127.0.0.1", "--port", String(port), ...keys, folder];
    return new S3(port, folder, await run("s3s-fs", args, { RUST_LOG: "s3s_fs=info" }, /server is running/));
  }

  settings(prefix: string, port = this.port): Settings {
    return {
      STORAGE_URL: `s3://bucket/${prefix}`,
      AWS_ENDPOINT_URL: `http://127.0.0.1:${port}`,
      AWS_ACCESS_KEY_ID: KEY.id,
      AWS_SECRET_ACCESS_KEY: KEY.secret,
    };
  }

  /** The folder that holds a prefix's objects. */
  objects(prefix: string): string {
    return path.join(this.folder, "bucket", prefix);
  }

  async stop(): Promise<void> {
    await this.process.stop();
    rmSync(this.folder, { recursive: true, force: true });
  }
}

export class Redis {
  private process?: Running;

  private constructor(
    private readonly port: string,
    readonly folder: string,
  ) {}

  static async start(snapshot?: string): Promise<Redis> {
    const redis = new Redis(String(await freePort()), mkdtempSync(path.join(tmpdir(), "picket-redis-")));
    if (snapshot) cpSync(snapshot, path.join(redis.folder, "dump.rdb"));
    await redis.backToSnapshot();
    return redis;
  }

  get url(): string {
    return `redis://127.0.0.1:${this.port}`;
  }

  command(...words: string[]): string {
    return execFileSync("redis-cli", ["-h", "127.0.0.1", "-p", this.port, ...words], { encoding: "utf8" });
  }

  /** Kills it, and starts it with what it had at the last `SAVE`. */
  async backToSnapshot(): Promise<void> {
    await this.process?.stop();
    const args = ["--bind", "127.0.0.1", "--port", this.port, "--save", "", "--dir", this.folder];
    this.process = await run("redis-server", args, {}, /Ready to accept/);
  }

  async stop(): Promise<void> {
    await this.process?.stop();
    rmSync(this.folder, { recursive: true, force: true });
  }
}

export interface Services {
  settings: Settings;
  stop(): Promise<void>;
}

export async function startServices(withRedis: boolean): Promise<Services> {
  const [postgres, s3] = [await Postgres.start(), await S3.start()];
  const redis = withRedis ? await Redis.start() : undefined;
  return {
    settings: { DATABASE_URL: postgres.url("postgres"), ...s3.settings("library"), REDIS_URL: redis?.url },
    async stop() {
      await Promise.all([s3.stop(), redis?.stop()]);
      postgres.stop();
    },
  };
}
