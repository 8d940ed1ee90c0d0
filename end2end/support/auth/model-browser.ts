// A simulated browser: one cookie jar, several tabs, and a network that delays, reorders, loses and repeats replies.
// The server handles each request at once, but its cookies reach the jar only when the reply is delivered.

import { decodeJwt } from "jose";
import { applySetCookie, Caller, type Reply } from "../caller";

const TABS = 3;
/** A picture that is asked for so close to the end of its cookie may fail. */
const EXPIRY_MARGIN = 100;

/** The same seed gives the same choices (the Lehmer generator). */
function randomNumbers(seed: number): () => number {
  let state = seed * 7919;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

interface Tab {
  token?: string;
}

interface Delivery {
  reply: Reply;
  /** What the page does with the reply. It sees each one once at most. */
  onDelivery?: () => void;
}

export interface Site {
  url: string;
  /** The route that takes the password, and its body. */
  signIn: [string, object];
  /** The route of a picture that visitors cannot see. */
  picture: string;
  usesTokens: boolean;
}

export class ModelBrowser {
  readonly cookies: Record<string, string> = {};
  /** Each time that it was signed out, or lost a picture. */
  readonly faults = new Set<string>();
  private readonly tabs: Tab[] = Array.from({ length: TABS }, () => ({}));
  private readonly onTheWay: Delivery[] = [];
  private readonly delivered: Reply[] = [];
  private readonly random: () => number;
  /** Of the newest token that has arrived: when its device was remembered, and when it expires. */
  private newest = { since: 0, expiresAt: 0 };

  constructor(
    private readonly site: Site,
    private readonly seed: number,
  ) {
    this.random = randomNumbers(seed);
  }

  async start(): Promise<void> {
    await this.confirmPassword(this.pick(this.tabs));
    this.deliverAll();
  }

  /** One thing that a tab or the network does. */
  async step(): Promise<void> {
    const tab = this.pick(this.tabs);
    const times = <T>(count: number, action: T) => Array<T>(count).fill(action);
    // Each bit of the seed turns one kind of event on, so that a common fault cannot hide a rare one.
    const [confirms = 0, loses = 0, repeats = 0] = [1, 2, 4].map((bit) => Math.sign(this.seed & bit));
    await this.pick<() => unknown>([
      ...times(4, () => this.loadPicture()),
      ...times(2, () => this.askWhoIAm(tab)),
      ...times(this.site.usesTokens ? 3 : 0, () => this.renew(tab)),
      ...times(confirms, () => this.confirmPassword(tab)),
      ...times(5, () => this.deliver(this.takeAny())),
      ...times(loses, () => this.takeAny()),
      ...times(repeats, () => this.deliver({ reply: this.pick(this.delivered) })),
    ])();
  }

  /** In any order. */
  deliverAll(): void {
    while (this.onTheWay.length > 0) this.deliver(this.takeAny());
  }

  repeatAll(): void {
    for (const reply of this.delivered.splice(0)) applySetCookie(this.cookies, reply);
  }

  /** A caller who starts with a copy of the cookies. */
  copy(): Caller {
    return new Caller(this.site.url, { cookies: this.cookies });
  }

  async loadPicture(): Promise<void> {
    const { status } = await this.send(this.site.picture);
    const hasRunOut = this.site.usesTokens && Date.now() > this.newest.expiresAt - EXPIRY_MARGIN;
    if (status !== 200 && !hasRunOut) this.faults.add("lost its pictures");
  }

  async renew(tab: Tab = this.pick(this.tabs)): Promise<void> {
    const { status } = await this.send("POST auth/refresh", tab);
    if (status !== 200) this.faults.add("was refused a new token");
  }

  async signOut(): Promise<void> {
    const reply = await this.send("POST auth/logout");
    this.deliver(this.onTheWay.pop());
    if (reply.status !== 200) this.faults.add("could not sign out");
  }

  private async askWhoIAm(tab: Tab): Promise<void> {
    const { status } = await this.send("GET auth/whoami", tab);
    if (status === 200) return;
    if (this.site.usesTokens) await this.renew(tab);
    else this.faults.add("was signed out");
  }

  private async confirmPassword(tab: Tab): Promise<void> {
    const [route, body] = this.site.signIn;
    if ((await this.send(route, tab, body)).status !== 200) this.faults.add("could not confirm its password");
  }

  private async send(route: string, tab?: Tab, body?: object): Promise<Reply> {
    const bearer = route.endsWith("whoami") ? tab?.token : undefined;
    const reply = await new Caller(this.site.url, { cookies: this.cookies, bearer }).send(route, body);
    const token = /"access_token":"([^"]+)"/.exec(reply.bytes.toString())?.[1];
    this.onTheWay.push({ reply, onDelivery: token && tab ? () => this.takeToken(tab, token) : undefined });
    return reply;
  }

  private takeToken(tab: Tab, token: string): void {
    const { exp = 0, remembered_device } = decodeJwt<{ remembered_device: { since: number } }>(token);
    const { since } = remembered_device;
    if (since > this.newest.since || (since === this.newest.since && exp * 1000 > this.newest.expiresAt))
      this.newest = { since, expiresAt: exp * 1000 };
    // The other tabs may not have heard of it yet.
    for (const other of this.tabs) if (other === tab || this.random() < 0.5) other.token = token;
  }

  private deliver(delivery?: Delivery): void {
    if (!delivery) return;
    applySetCookie(this.cookies, delivery.reply);
    delivery.onDelivery?.();
    this.delivered.push(delivery.reply);
  }

  private takeAny(): Delivery | undefined {
    return this.onTheWay.splice(Math.floor(this.random() * this.onTheWay.length), 1)[0];
  }

  private pick<T>(choices: T[]): T {
    return choices[Math.floor(this.random() * choices.length)] as T;
  }
}
