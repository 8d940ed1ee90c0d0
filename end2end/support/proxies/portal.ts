// Stand-ins for Authelia and Authentik's outpost, which cannot be installed from a package registry.
// Their paths, headers and replies follow those projects' manuals and source. Both believe the name that is typed.

import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";

export interface Person {
  email?: string;
  groups?: string[];
}

const OUTPOST = "/outpost.goauthentik.io";

/** Its port is another origin than the proxy's, but shares its cookies. */
export class AuthPortal {
  readonly signedIn = new Set<string>();
  /** How often it has shown its login page. */
  visits = 0;
  private readonly server = createServer((request, response) => this.answer(request, response));

  private constructor(
    private readonly kind: "authelia" | "authentik",
    private readonly site: URL,
    private readonly people: Record<string, Person>,
  ) {}

  static async start(
    kind: AuthPortal["kind"],
    site: string,
    people: Record<string, Person>,
  ): Promise<AuthPortal> {
    const portal = new AuthPortal(kind, new URL(site), people);
    await once(portal.server.listen(0, "127.0.0.1"), "listening");
    return portal;
  }

  get port(): number {
    return (this.server.address() as AddressInfo).port;
  }

  get host(): string {
    return `127.0.0.1:${this.port}`;
  }

  stop(): void {
    this.server.close().closeAllConnections();
  }

  private answer({ url = "", headers }: IncomingMessage, response: ServerResponse): void {
    const address = new URL(url, "http://portal");
    const cookie = /\bportal=(\w+)/.exec(headers.cookie ?? "")?.[1] ?? "";
    const name = this.signedIn.has(cookie) ? cookie : undefined;
    if (["/logout", `${OUTPOST}/sign_out`].includes(address.pathname)) this.signedIn.delete(cookie);
    const reply =
      this.kind === "authelia"
        ? this.authelia(address, headers, name)
        : this.authentik(address, headers, name);
    if (reply) return void response.writeHead(...reply).end();

    if (headers["sec-fetch-mode"] === "navigate") this.visits++;
    const back = (address.searchParams.get("rd") ?? "").replaceAll("&", "&amp;").replaceAll('"', "&quot;");
    const fields = `<input type="hidden" name="rd" value="${back}"><label>Person <input name="person"></label>`;
    response
      .writeHead(200, { "Content-Type": "text/html" })
      .end(`<h1>Portal</h1><form>${fields}<button>Allow</button></form>`);
  }

  /** Every path that it does not know gets the login page, and so a 200. */
  private authelia(address: URL, headers: IncomingHttpHeaders, name?: string): Reply | undefined {
    const isNginx = address.pathname === "/api/authz/auth-request";
    if (!isNginx && address.pathname !== "/api/authz/forward-auth")
      return address.searchParams.has("person") ? this.signIn(address) : undefined;

    const target = isNginx ? headers["x-original-url"] : forwardedUrl(headers);
    if (!target || !headers[isNginx ? "x-original-method" : "x-forwarded-method"]) return [400, {}];
    if (!name) {
      const loginPage = address.searchParams.get("authelia_url") ?? `http://${this.host}/`;
      return [isNginx ? 401 : 302, { Location: withReturn(loginPage, target) }];
    }
    const { email = "", groups = [] } = this.people[name] ?? {};
    return [200, { "Remote-User": name, "Remote-Email": email, "Remote-Groups": groups.join(",") }];
  }

  /** Its session begins at a callback on the site's own host, which the proxy must route to it. */
  private authentik(address: URL, headers: IncomingHttpHeaders, name?: string): Reply | undefined {
    if (address.pathname === "/login") {
      const callback = `${this.site.origin}${OUTPOST}/callback${address.search}`;
      return address.searchParams.has("person") ? [302, { Location: callback }] : undefined;
    }
    if ((headers["x-forwarded-host"] ?? headers.host) !== this.site.host) return [404, {}];
    if (address.pathname === `${OUTPOST}/callback`) return this.signIn(address);
    if (address.pathname === `${OUTPOST}/sign_out`) return [302, { Location: `http://${this.host}/login` }];

    const proxy = new RegExp(`^${OUTPOST}/auth/(nginx|caddy|traefik)$`).exec(address.pathname)?.[1];
    if (!proxy) return [404, {}];
    const target = proxy === "nginx" ? headers["x-original-url"] : forwardedUrl(headers);
    if (!target) return [500, {}];
    if (!name)
      return proxy === "nginx"
        ? [401, {}]
        : [302, { Location: withReturn(`http://${this.host}/login`, target) }];
    const { email = "", groups = [] } = this.people[name] ?? {};
    return [
      200,
      {
        "X-authentik-username": name,
        "X-authentik-email": email,
        "X-authentik-groups": groups.join("|"),
        // As large as a real one can be, which is more than nginx takes by default.
        "X-authentik-jwt": "x".repeat(6000),
      },
    ];
  }

  private signIn({ searchParams }: URL): Reply {
    const name = searchParams.get("person") ?? "";
    this.signedIn.add(name);
    return [302, { "Set-Cookie": `portal=${name}; Path=/`, Location: searchParams.get("rd") ?? "" }];
  }
}

type Reply = [status: number, headers: Record<string, string>];

const withReturn = (page: string, target: string | string[]) =>
  `${page}?rd=${encodeURIComponent(String(target))}`;

function forwardedUrl(headers: IncomingHttpHeaders): string | undefined {
  const [proto, host, uri] = ["proto", "host", "uri"].map((part) =>
    headers[`x-forwarded-${part}`]?.toString(),
  );
  return proto && host && uri && `${proto}://${host}${uri}`;
}
