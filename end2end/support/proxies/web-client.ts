// An HTTP client that keeps cookies and follows redirects as a browser does. Unlike `fetch`, it sends any header and
// any path as given.

import { request, type IncomingHttpHeaders, type OutgoingHttpHeaders } from "node:http";
import { text } from "node:stream/consumers";

export interface Answer {
  url: string;
  status: number;
  headers: IncomingHttpHeaders;
  body: string;
}

export class WebClient {
  /** Another address than the proxy's own, so that a test can tell the two apart. */
  static readonly ADDRESS = "127.0.0.2";
  /** One jar for every host. */
  readonly cookies = new Map<string, string>();

  constructor(
    private readonly site: string,
    /** Sent with every request to the site. */
    private readonly headers: OutgoingHttpHeaders = {},
  ) {}

  get cookieHeader(): string {
    return [...this.cookies].map(([name, value]) => `${name}=${value}`).join("; ");
  }

  /** One GET of a path on the site, or of a whole address. */
  async get(target: string, more: OutgoingHttpHeaders = {}): Promise<Answer> {
    const [, origin = this.site, path] = /^(http:\/\/[^/]+)?(.*)/.exec(target) ?? [];
    const headers = { Cookie: this.cookieHeader, ...(origin === this.site && this.headers), ...more };
    const options = { path, headers, agent: false, family: 4, localAddress: WebClient.ADDRESS };
    const answer = await new Promise<Answer>((resolve, reject) => {
      request(origin, options, (reply) => {
        const head = { url: `${origin}${path}`, status: reply.statusCode ?? 0, headers: reply.headers };
        text(reply).then((body) => resolve({ ...head, body }), reject);
      })
        .on("error", reject)
        .end();
    });
    for (const line of answer.headers["set-cookie"] ?? []) {
      const [, name = "", value] = /^([^=]+)=([^;]*)/.exec(line) ?? [];
      if (value) this.cookies.set(name, value);
      else this.cookies.delete(name);
    }
    return answer;
  }

  async follow(target: string, redirectsLeft = 10): Promise<Answer> {
    const answer = await this.get(target);
    const next = answer.headers.location;
    return next && redirectsLeft > 0
      ? this.follow(new URL(next, answer.url).href, redirectsLeft - 1)
      : answer;
  }

  /** Fills in the login page that `path` leads to, and gives the page at which it then arrives. */
  async signIn(person: string, path = "/"): Promise<Answer> {
    return this.submit(await this.follow(path), person);
  }

  submit(loginPage: Answer, person: string): Promise<Answer> {
    if (!loginPage.body.includes('name="person"'))
      throw new Error(`${loginPage.url} is not a login page: ${loginPage.status} ${loginPage.body}`);
    const form = new URL(loginPage.url);
    form.searchParams.set("person", person);
    return this.follow(form.href);
  }
}
