// A real PostgreSQL on loopback.

import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { freePort } from "./server";

export class Postgres {
  private databases = 0;

  private constructor(
    readonly port: number,
    private readonly folder: string,
  ) {}

  static async start(): Promise<Postgres> {
    const server = new Postgres(await freePort(), mkdtempSync(path.join(tmpdir(), "picket-postgres-")));
    chmodSync(server.folder, 0o777);
    server.tool("initdb", ["-D", "data", "-U", "picket", "-E", "UTF8", "--locale=C", "--no-sync"]);
    const options = `-h 127.0.0.1 -p ${server.port} -k '' -F`;
    server.tool("pg_ctl", ["-D", "data", "-l", "log", "-o", options, "start"]);
    return server;
  }

  url(database: string, port = this.port): string {
    return `postgres://picket@127.0.0.1:${port}/${database}?sslmode=disable`;
  }

  /** Gives its name. */
  createDatabase(template = "template1"): string {
    const name = `library${this.databases++}`;
    this.sql("postgres", `CREATE DATABASE ${name} TEMPLATE ${template}`);
    return name;
  }

  /** Gives a line for each row. */
  sql(database: string, script: string): string[] {
    const printed = this.tool("psql", ["-XAtq", "-v", "ON_ERROR_STOP=1", "-d", this.url(database)], script);
    return printed.split("\n").filter(Boolean);
  }

  dump(database: string): string {
    // Newer versions frame a dump with commands that older ones do not know.
    return this.tool("pg_dump", ["--no-owner", "-d", this.url(database)]).replace(
      /^\\(un)?restrict .*/gm,
      "",
    );
  }

  stop(): void {
    this.tool("pg_ctl", ["-D", "data", "-m", "immediate", "stop"]);
    rmSync(this.folder, { recursive: true, force: true });
  }

  /** Debian keeps these programs off the path, and they will not run as root. */
  private tool(program: string, args: string[], input = ""): string {
    const debian = "/usr/lib/postgresql";
    const versions = existsSync(debian)
      ? readdirSync(debian).map((version) => path.join(debian, version, "bin"))
      : [];
    const env = { PATH: [...versions, process.env.PATH].join(path.delimiter) };
    const user = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};
    return execFileSync(program, args, { cwd: this.folder, env, input, stdio: "pipe", ...user }).toString();
  }
}
