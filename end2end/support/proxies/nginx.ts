// Debian's nginx with TLS on a free port, configured with the location block that we ship.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { issueCertificate } from "../certificate";
import { run, type Running } from "../process";
import { freePort } from "../server";

export const packaged = (name: string): string =>
  readFileSync(path.join(import.meta.dirname, "../../../packaging", name), "utf8");

export class Nginx {
  private process?: Running;

  private constructor(
    private readonly folder: string,
    readonly port: number,
  ) {}

  static async reserve(folder: string, port?: number): Promise<Nginx> {
    mkdirSync(folder, { recursive: true });
    return new Nginx(folder, port ?? (await freePort()));
  }

  get origin(): string {
    return `https://localhost:${this.port}`;
  }

  /** `sites` gives the ports behind each sub-path; several take turns. `extra` goes into the server block. */
  async start(sites: Record<string, string[]>, extra = ""): Promise<void> {
    const { certificate, key } = issueCertificate(this.folder, "localhost");
    const upstreams = Object.entries(sites).map(
      ([name, ports]) => `upstream ${name} { ${ports.map((port) => `server 127.0.0.1:${port};`).join(" ")} }`,
    );
    const locations = Object.keys(sites).map((name) =>
      packaged("nginx-location.conf")
        .replace("location /pics/", `location /${name}/`)
        .replace("127.0.0.1:8321", name),
    );
    await this.serve(
      `listen 127.0.0.1:${this.port} ssl; ssl_certificate "${certificate}"; ssl_certificate_key "${key}";
       ${extra}
       ${locations.join("\n")}`,
      upstreams.join(" "),
    );
  }

  /** Without TLS, and with `block` as all the rest of the server block. `outer` goes into the http block. */
  startPlain(block: string, outer = ""): Promise<void> {
    return this.serve(`listen 127.0.0.1:${this.port};\n${block}`, outer);
  }

  private async serve(block: string, outer = ""): Promise<void> {
    const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
      (kind) => `${kind}_temp_path ${kind};`,
    );
    const configuration = `
      daemon off; master_process off; pid nginx.pid; error_log stderr notice; events {}
      http {
        access_log off; ${temporary.join(" ")} ${outer}
        server {
          ${block}
        }
      }`;
    writeFileSync(path.join(this.folder, "nginx.conf"), configuration);
    this.process = await run(
      "nginx",
      ["-p", this.folder, "-c", "nginx.conf", "-e", "stderr"],
      {},
      /event method/,
    );
  }

  async stop(): Promise<void> {
    await this.process?.stop();
  }
}
