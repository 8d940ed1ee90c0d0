// Fault injection: a proxy between Picket and its database and storage, which makes one chosen call go wrong.

import { once } from "node:events";
import http from "node:http";
import net, { type AddressInfo } from "node:net";

/** The call is refused; or it is done but seems to fail; or it is done, and then Picket is killed. */
export type FaultEffect = "fails" | "loses its answer" | "is the last";
export const CALL_KINDS = ["SQL", "GET", "HEAD", "PUT", "DELETE"];

export interface Fault {
  effect: FaultEffect;
  /** How many calls go through first. */
  after: number;
  /** Counts only calls of this kind. For storage, all later calls of that kind are faulted too. */
  kind?: string;
}

export class FaultInjector {
  /** The call that the fault hit, once it has hit one. */
  faultedCall?: string;
  kill: () => unknown = () => undefined;
  private fault?: Fault;
  private readonly sockets = new Set<net.Socket>();
  private readonly database = net.createServer((client) => this.passSql(client));
  private readonly storage = http.createServer((request, response) => this.passS3(request, response));

  private constructor(
    private readonly postgresPort: number,
    private readonly s3Port: number,
  ) {}

  static async start(postgresPort: number, s3Port: number): Promise<FaultInjector> {
    const injector = new FaultInjector(postgresPort, s3Port);
    for (const server of [injector.database, injector.storage]) {
      server.on("connection", (socket: net.Socket) => {
        injector.sockets.add(socket.on("close", () => injector.sockets.delete(socket)));
      });
      await once(server.listen(0, "127.0.0.1"), "listening");
    }
    return injector;
  }

  get ports(): { database: number; storage: number } {
    const port = (server: net.Server) => (server.address() as AddressInfo).port;
    return { database: port(this.database), storage: port(this.storage) };
  }

  /** Runs `work` with the fault armed. Returns the call that it hit, if `work` made enough calls. */
  async during(fault: Fault, work: () => Promise<unknown>): Promise<string | undefined> {
    this.arm({ ...fault });
    await work();
    const { faultedCall } = this;
    this.arm(undefined);
    return faultedCall;
  }

  stop(): void {
    for (const socket of this.sockets) socket.destroy();
    for (const server of [this.database, this.storage]) server.close();
  }

  private arm(fault?: Fault): void {
    [this.fault, this.faultedCall] = [fault, undefined];
  }

  private effectFor(kind: string, call: string): FaultEffect | undefined {
    const { fault } = this;
    // The S3 client retries by itself, and its retries must hit the same fault.
    const isAlike = kind !== "SQL" && (call === this.faultedCall || kind === fault?.kind);
    if (this.faultedCall !== undefined) return isAlike ? fault?.effect : undefined;
    if (!fault || (fault.kind ?? kind) !== kind || fault.after-- > 0) return undefined;
    this.faultedCall = call;
    return fault.effect;
  }

  private passSql(client: net.Socket): void {
    const server = net.connect({ port: this.postgresPort, host: "127.0.0.1", noDelay: true });
    const hangUp = () => [client, server].forEach((socket) => socket.destroy());
    for (const socket of [client.setNoDelay(), server]) socket.on("error", hangUp).on("close", hangUp);
    let effect: FaultEffect | undefined;
    client.on("data", (bytes: Buffer) => {
      // A statement is run by a Query message, or by Bind and those that follow it.
      if (/^[QB]/.test(bytes.toString("latin1", 0, 1)))
        effect ??= this.effectFor("SQL", `SQL ${bytes.toString("latin1", 5, 60).replace(/[^ -~]+/g, " ")}`);
      if (effect === "fails") hangUp();
      else server.write(bytes);
    });
    server.on("data", (bytes: Buffer) => {
      if (effect === "is the last") this.kill();
      if (effect) hangUp();
      else client.write(bytes);
    });
  }

  private passS3(request: http.IncomingMessage, response: http.ServerResponse): void {
    const { method = "", url: path, headers } = request;
    const effect = this.effectFor(method, `${method} ${path}`);
    const refuse = () => void response.writeHead(503).end();
    if (effect === "fails") return void request.resume().on("end", refuse);
    const onward = http.request({ host: "127.0.0.1", port: this.s3Port, method, path, headers }, (reply) => {
      if (!effect) return void reply.pipe(response.writeHead(reply.statusCode ?? 502, reply.headers));
      reply.resume();
      if (effect === "is the last") this.kill();
      refuse();
    });
    request.on("error", () => onward.destroy()).pipe(onward.on("error", () => response.destroy()));
  }
}
