// A small reverse proxy that records the requests which pass through it.

import { once } from "node:events";
import { createServer, request, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";

export interface RecordedRequest {
  path: string;
  headers: IncomingHttpHeaders;
}

/** A reverse proxy that records each request and, like nginx, refuses a large body with an HTML page of its own. */
export async function startRecordingProxy(targetPort: string, maxBytes = Infinity) {
  const seen: RecordedRequest[] = [];
  const server = createServer((incoming, outgoing) => {
    const { method, url: path = "", headers } = incoming;
    seen.push({ path, headers });
    if (Number(headers["content-length"]) > maxBytes) {
      const refuse = () => outgoing.writeHead(413, { "Content-Type": "text/html" }).end("<h1>Too Large</h1>");
      incoming.resume().on("end", refuse);
      return;
    }
    const onward = request({ host: "127.0.0.1", port: targetPort, method, path, headers }, (reply) => {
      reply.pipe(outgoing.writeHead(reply.statusCode ?? 502, reply.headers));
    });
    incoming.pipe(onward.on("error", () => outgoing.destroy()));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    seen,
    stop: () => server.close().closeAllConnections(),
  };
}
