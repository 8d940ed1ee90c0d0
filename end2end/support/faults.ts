// Stands between Picket and its database and storage, and spoils one call.

import { once } from "node:events";
import http from "node:http";
import net, { type AddressInfo } from "node:net";

/** The call is refused; or it is done but seems to fail; or it is done, and then Picket is killed. */
export type Harm = "fails" | "loses its answer" | "is the last";
export const CALL_KINDS = ["SQL", "GET", "HEAD", "PUT", "DELETE"];

export interface Fault {
  harm: Harm;
  /** How many calls go through first. */
  after: number;
  /** Counts only calls of this kind. In the storage, all the later ones of that kind are spoilt too. */
  kind?: string;
}

export class Saboteur {
  /** What the fault fell on, once it has. */
  struck?: string;
  kill: () => unknown = () => undefined;
  private fault?: Fault;
  private readonly sockets = new Set<net.Socket>();
  private readonly database = net.createServer((client) => this.passSql(client));
  private readonly storage = http.createServer((request, response) => this.passS3(request, response));

  private constructor(
    private readonly postgresPort: number,
    private readonly s3Port: number,
  ) {}

  static async start(postgresPort: number, s3Port: number): Promise<Saboteur> {
    const saboteur = new Saboteur(postgresPort, s3Port);
    for (const server of [saboteur.database, saboteur.storage]) {
      server.on("connection", (socket: net.Socket) => {
        saboteur.sockets.add(socket.on("close", () => saboteur.sockets.delete(socket)));
      });
      await once(server.listen(0, "127.0.0.1"), "listening");
    }
    return saboteur;
  }

  get ports(): { database: number; storage: number } {
    const port = (server: net.Server) => (server.address() as AddressInfo).port;
    return { database: port(this.database), storage: port(this.storage) };
  }

  /** Gives what the fault fell on, or nothing if `work` made too few calls. */
  async during(fault: Fault, work: () => Promise<unknown>): Promise<string | undefined> {
    this.arm({ ...fault });
    await work();
    const { struck } = this;
    this.arm(undefined);
    return struck;
  }

  stop(): void {
    for (const socket of this.sockets) socket.destroy();
    for (const server of [this.database, this.storage]) server.close();
  }

  private arm(fault?: Fault): void {
    [this.fault, this.struck] = [fault, undefined];
  }

  private harmFor(kind: string, call: string): Harm | undefined {
    const { fault } = this;
    // The S3 client tries again by itself, and must meet the same.
    const isAlike = kind !== "SQL" && (call === this.struck || kind === fault?.kind);
    if (this.struck !== undefined) return isAlike ? fault?.harm : undefined;
    if (!fault || (fault.kind ?? kind) !== kind || fault.after-- > 0) return undefined;
    this.struck = call;
    return fault.harm;
  }

  private passSql(client: net.Socket): void {
    const server = net.connect({ port: this.postgresPort, host: "127.0.0.1", noDelay: true });
    const hangUp = () => [client, server].forEach((socket) => socket.destroy());
    for (const socket of [client.setNoDelay(), server]) socket.on("error", hangUp).on("close", hangUp);
    let harm: Harm | undefined;
    client.on("data", (bytes: Buffer) => {
      // A statement is run by a Query message, or by Bind and those that follow it.
      if (/^[QB]/.test(bytes.toString("latin1", 0, 1)))
        harm ??= this.harmFor("SQL", `SQL ${bytes.toString("latin1", 5, 60).replace(/[^ -~]+/g, " ")}`);
      if (harm === "fails") hangUp();
      else server.write(bytes);
    });
    server.on("data", (bytes: Buffer) => {
      if (harm === "is the last") this.kill();
      if (harm) hangUp();
      else client.write(bytes);
    });
  }

  private passS3(request: http.IncomingMessage, response: http.ServerResponse): void {
    const { method = "", url: path, headers } = request;
    const harm = this.harmFor(method, `${method} ${path}`);
    const refuse = () => void response.writeHead(503).end();
    if (harm === "fails") return void request.resume().on("end", refuse);
    const onward = http.request({ host: "127.0.0.1", port: this.s3Port, method, path, headers }, (reply) => {
      if (!harm) return void reply.pipe(response.writeHead(reply.statusCode ?? 502, reply.headers));
      reply.resume();
      if (harm === "is the last") this.kill();
      refuse();
    });
    request.on("error", () => onward.destroy()).pipe(onward.on("error", () => response.destroy()));
  }
}
