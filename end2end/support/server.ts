// Starts the real `picket` binary, and finds free ports and temporary folders.

import { execFileSync } from "node:child_process";
import { randomInt } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import path from "node:path";
import { run, type Running } from "./process";

/** Environment variables. `undefined` takes one of the defaults away. */
export type Settings = Record<string, string | undefined>;

export const BINARY = path.resolve(
  import.meta.dirname,
  "..",
  process.env.PICKET_BIN ?? "../target/debug/picket",
);
export const OWNER = { username: "owner", password: "a long enough password" };
/** Works beside every mode, so tests can fill the library without a browser. */
export const API_TOKEN = "a-token-for-the-tests-0123456789abcdef";

export const OWNER_SETTINGS: Settings = {
  JWT_SECRET_KEY: "a-signing-secret-for-the-tests-0123456789",
  OWNER_USERNAME: OWNER.username,
  OWNER_PASSWORD: OWNER.password,
};

/** The real binary, on a free port, with a data folder of its own. In `owner` mode unless told otherwise. */
export class Picket {
  private constructor(
    private process: Running,
    readonly dataDir: string,
  ) {}

  static async start(settings: Settings = {}): Promise<Picket> {
    const dataDir = settings.DATA_DIR ?? (await newFolder());
    // Not port 0, whose choice anything could be given during a restart.
    const PORT = String(await freePort());
    return new Picket(await serve({ DATA_DIR: dataDir, PORT, ...settings }), dataDir);
  }

  get port(): string {
    return this.process.match[1] ?? "";
  }

  get url(): string {
    return `http://127.0.0.1:${this.port}`;
  }

  /** A passkey belongs to a host name, and this is the one that needs no https. */
  get localhost(): string {
    return `http://localhost:${this.port}`;
  }

  get output(): string {
    return this.process.output();
  }

  /** On the same port and data, with these settings in place of the earlier ones. */
  async restart(settings: Settings = {}): Promise<void> {
    await this.stop();
    this.process = await serve({ DATA_DIR: this.dataDir, PORT: this.port, ...settings });
  }

  /** Runs `picket user add` on this server's data. The e-mail address is `<name>@pics.test`. */
  addUser(name: string, password: string, roles: string[] = []): void {
    const options = ["--email", `${name}@pics.test`, ...roles.flatMap((role) => ["--role", role])];
    this.command(["user", "add", name, ...options, "--password-stdin"], { AUTH_MODE: "accounts" }, password);
  }

  command(args: string[], settings: Settings = {}, input = ""): string {
    return command(args, { DATA_DIR: this.dataDir, ...settings }, input);
  }

  stop(): Promise<void> {
    return this.process.stop();
  }

  async remove(): Promise<void> {
    await this.stop();
    await removeFolder(this.dataDir);
  }
}

export const newFolder = (): Promise<string> => mkdtemp(path.join(tmpdir(), "picket-"));

/** The children of a killed browser write to its profile for a moment longer. */
export const removeFolder = (folder: string): Promise<void> =>
  rm(folder, { recursive: true, force: true, maxRetries: 10 });

/** Runs a command that must succeed, and gives what it printed. */
export const command = (args: string[], env: Settings = {}, input = ""): string =>
  execFileSync(BINARY, args, { env, input, encoding: "utf8", stdio: "pipe" });

function serve(settings: Settings): Promise<Running> {
  const mode = settings.AUTH_MODE ?? "owner";
  const env = {
    API_BEARER_TOKEN: API_TOKEN,
    ...(mode === "owner" && OWNER_SETTINGS),
    AUTH_MODE: mode,
    ...settings,
  };
  return run(BINARY, ["serve"], env, /Picket is listening on http:\/\/127\.0\.0\.1:(\d+)\D/);
}

const givenPorts = new Set<number>();

/** It stays free while unused: it is below those that the system hands out, and each worker has its own. */
export async function freePort(): Promise<number> {
  const port = 12_000 + 8 * randomInt(2500) + (Number(process.env.TEST_PARALLEL_INDEX ?? 0) % 8);
  if (givenPorts.has(port)) return freePort();
  givenPorts.add(port);
  const isFree = await new Promise<boolean>((resolve) => {
    const server = createServer().on("error", () => resolve(false));
    server.listen(port, "127.0.0.1", () => server.close(() => resolve(true)));
  });
  return isFree ? port : freePort();
}
