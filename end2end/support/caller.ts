// An API client that keeps cookies and a bearer token. It needs no browser, and exposes each reply's status.

import { expect } from "@playwright/test";
import type { TestFile } from "./pictures";

/** A caller's cookies and token. It is plain data, so a test can keep it and present it elsewhere. */
export interface CallerCredentials {
  cookies?: Record<string, string>;
  bearer?: string;
}

export interface Reply {
  status: number;
  bytes: Buffer;
  setCookies: string[];
}

export function applySetCookie(cookies: Record<string, string>, { setCookies }: Reply): void {
  for (const line of setCookies) {
    const [, name = "", value = ""] = /^([^=]+)=([^;]*)/.exec(line) ?? [];
    if (value) cookies[name] = value;
    else delete cookies[name];
  }
}

export class Caller {
  readonly held: Required<Pick<CallerCredentials, "cookies">> & CallerCredentials;

  constructor(
    readonly url: string,
    held: CallerCredentials = {},
  ) {
    this.held = { ...held, cookies: { ...held.cookies } };
  }

  /** `route` is such as `GET auth/whoami`. */
  async send(route: string, body?: object): Promise<Reply> {
    const [method, path] = route.split(" ");
    const headers = new Headers({ Connection: "close" });
    const cookies = Object.entries(this.held.cookies).map(([name, value]) => `${name}=${value}`);
    if (cookies.length > 0) headers.set("Cookie", cookies.join("; "));
    if (this.held.bearer) headers.set("Authorization", `Bearer ${this.held.bearer}`);
    const isJson = body !== undefined && !(body instanceof FormData);
    if (isJson) headers.set("Content-Type", "application/json");
    const sent = isJson ? JSON.stringify(body) : body;
    const response = await fetch(`${this.url}/api/v1/${path}`, { method, headers, body: sent });
    const [status, bytes] = [response.status, Buffer.from(await response.arrayBuffer())];
    const reply = { status, bytes, setCookies: response.headers.getSetCookie() };
    applySetCookie(this.held.cookies, reply);
    return reply;
  }

  async status(route: string, body?: object): Promise<number> {
    return (await this.send(route, body)).status;
  }

  /** The bytes of a call that must succeed. */
  async bytes(route: string, body?: object): Promise<Buffer> {
    const { status, bytes } = await this.send(route, body);
    expect(status, `${route}: ${status < 300 ? "" : bytes.toString()}`).toBeLessThan(300);
    return bytes;
  }

  async ok<T = unknown>(route: string, body?: object): Promise<T> {
    return JSON.parse((await this.bytes(route, body)).toString() || "null") as T;
  }

  async items<T>(path: string): Promise<T[]> {
    return (await this.ok<{ items: T[] }>(`GET ${path}`)).items;
  }

  async signIn(username: string, password: string, otp?: string): Promise<this> {
    await this.ok("POST auth/login", { username, password, otp });
    return this;
  }

  async signInAsOwner(credentials: {
    username: string;
    password: string;
    otp?: string;
    remember?: boolean;
  }): Promise<this> {
    this.held.bearer = (await this.ok<{ access_token: string }>("POST auth/token", credentials)).access_token;
    return this;
  }

  /** A script that holds a new personal token of this caller's. */
  async script(permissions: string[]): Promise<Caller> {
    const made = await this.ok<{ token: string }>("POST account/tokens", { name: "script", permissions });
    return new Caller(this.url, { bearer: made.token });
  }

  async userId(): Promise<string> {
    return (await this.ok<{ user: { id: string } }>("GET auth/whoami")).user.id;
  }
}

export function uploadForm({ name, buffer }: Pick<TestFile, "name" | "buffer">, tags = ""): FormData {
  const form = new FormData();
  form.set("tags", tags);
  form.set("file", new Blob([new Uint8Array(buffer)]), name);
  return form;
}
