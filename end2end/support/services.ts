// PostgreSQL, S3 and Redis on loopback, for replicas to share.

import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { run, type Running } from "./process";
import { freePort, type Settings } from "./server";

export interface Services {
  settings: Settings;
  stop(): Promise<void>;
}

export async function startServices(withRedis: boolean): Promise<Services> {
  const folder = mkdtempSync(path.join(tmpdir(), "picket-services-"));
  chmodSync(folder, 0o777);
  const [postgres, s3, redis] = [
    String(await freePort()),
    String(await freePort()),
    String(await freePort()),
  ];
  const data = ["-D", path.join(folder, "postgres")];
  postgresTool(folder, "initdb", ...data, "-U", "picket", "-E", "UTF8", "--locale=C", "--no-sync");
  postgresTool(folder, "pg_ctl", ...data, "-l", "log", "-o", `-h 127.0.0.1 -p ${postgres} -k '' -F`, "start");

  mkdirSync(path.join(folder, "s3/bucket"), { recursive: true });
  const keys = ["--access-key", "picket-tests", "--secret-key", "a-secret-for-the-tests"];
  const running: Running[] = [
    await run(
      "s3s-fs",
      ["--host", "127.0.0.1", "--port", s3, ...keys, path.join(folder, "s3")],
      { RUST_LOG: "info" },
      /server is running/,
    ),
  ];
  if (withRedis)
    running.push(
      await run(
        "redis-server",
        ["--bind", "127.0.0.1", "--port", redis, "--save", ""],
        {},
        /Ready to accept/,
      ),
    );

  return {
    settings: {
      DATABASE_URL: `postgres://picket@127.0.0.1:${postgres}/postgres`,
      STORAGE_URL: "s3://bucket/library",
      AWS_ENDPOINT_URL: `http://127.0.0.1:${s3}`,
      AWS_ACCESS_KEY_ID: keys[1],
      AWS_SECRET_ACCESS_KEY: keys[3],
      REDIS_URL: withRedis ? `redis://127.0.0.1:${redis}` : undefined,
    },
    async stop() {
      for (const service of running) await service.stop();
      postgresTool(folder, "pg_ctl", ...data, "-m", "immediate", "stop");
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

/** Debian keeps these programs off the path, and they will not run as root. */
function postgresTool(cwd: string, program: string, ...args: string[]): void {
  const debian = "/usr/lib/postgresql";
  const versions = existsSync(debian)
    ? readdirSync(debian).map((version) => path.join(debian, version, "bin"))
    : [];
  const user = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};
  execFileSync(program, args, {
    cwd,
    env: { PATH: [...versions, process.env.PATH].join(path.delimiter) },
    stdio: "ignore",
    ...user,
  });
}
