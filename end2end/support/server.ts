import { execFileSync } from "node:child_process";
import { mkdtemp, rm } from "node:fs/promises";
import { createServer, type AddressInfo } from "node:net";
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
    return new Picket(await serve({ DATA_DIR: dataDir, PORT: "0", ...settings }), dataDir);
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
    await rm(this.dataDir, { recursive: true, force: true });
  }
}

export const newFolder = (): Promise<string> => mkdtemp(path.join(tmpdir(), "picket-"));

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

/** For a program that cannot pick a port itself, or whose address must be known before it starts. */
export async function freePort(): Promise<number> {
  const server = createServer();
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}
