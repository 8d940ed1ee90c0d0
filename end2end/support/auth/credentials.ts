// Issues one credential of every kind, and lists the events that can end them.

import path from "node:path";
import type { Page } from "@playwright/test";
import { enrolAuthenticator, OTHER_PASSWORD, PASSWORD } from "../accounts";
import { Caller, uploadForm, type CallerCredentials } from "../caller";
import { picture } from "../pictures";
import { AUDIENCE, Provider } from "../oidc/provider";
import { OWNER, Picket, type Settings } from "../server";
import { Redis } from "../services";
import { signInAs } from "../oidc/sso";
import type { TestResources } from "../resources";

type Mode = "accounts" | "owner" | "key";

/** A credential, and a call that succeeds only while it is valid. */
interface Credential {
  mode: Mode;
  held: CallerCredentials;
  route: string;
  body?: object;
}

const RENEWAL = "POST auth/refresh";
const STAFF = { permissions: ["read", "edit", "delete", "admin"] };

/**
 * One library, served in three modes at once. `local` and `outsider` hold the role `staff`, the one from
 * an admin and the other from a group. `boss` is the admin who takes things away.
 */
export class CredentialMatrix {
  readonly credentials: Record<string, Credential> = {};
  private readonly ids: string[] = [];

  private constructor(
    private readonly resources: TestResources,
    readonly redis: Redis,
    readonly settings: Record<Mode, Settings>,
    private readonly servers: Record<Mode, Picket>,
  ) {}

  static async create(resources: TestResources, page: Page): Promise<CredentialMatrix> {
    const [redis, provider] = [await resources.keep(Redis.start()), await resources.keep(Provider.reserve())];
    const shared = { DATA_DIR: await resources.folder(), REDIS_URL: redis.url, PUBLIC_READ: "false" };
    const settings: Record<Mode, Settings> = {
      accounts: {
        ...shared,
        ...provider.settings,
        AUTH_MODE: "accounts,oidc",
        OIDC_GROUP_ROLES: "team=staff",
      },
      owner: { ...shared },
      key: { ...shared, AUTH_MODE: "access-key", BOOTSTRAP_PASSWORD: PASSWORD },
    };
    const start = (mode: Mode) => resources.keep(Picket.start(settings[mode]));
    const servers = {
      accounts: await start("accounts"),
      owner: await start("owner"),
      key: await start("key"),
    };
    await provider.start([servers.accounts.url]);
    provider.people.set("outsider", { groups: ["team"] });
    const matrix = new CredentialMatrix(resources, redis, settings, servers);
    await matrix.issueCredentials(provider, page);
    return matrix;
  }

  private async issueCredentials(provider: Provider, page: Page): Promise<void> {
    const { accounts } = this.servers;
    accounts.addUser("boss", PASSWORD, ["admin"]);
    await (await this.boss()).ok("PUT admin/roles/staff", STAFF);
    accounts.addUser("local", PASSWORD, ["staff"]);
    accounts.addUser("other", PASSWORD, ["admin"]);

    const local = await this.caller("accounts").signIn("local", PASSWORD);
    await signInAs(page, "outsider", accounts.url);
    const cookies = (await page.context().cookies(accounts.url)).map(
      ({ name, value }) => [name, value] as const,
    );
    const outsider = this.caller("accounts", { cookies: Object.fromEntries(cookies) });
    this.ids.push(await local.userId(), await outsider.userId());
    const owner = await this.caller("owner").signInAsOwner(OWNER);
    const device = await this.caller("owner").signInAsOwner({ ...OWNER, remember: true });
    const staying = this.caller("accounts");
    await staying.ok("POST auth/login", { username: "local", password: PASSWORD, remember: true });
    const image = await owner.ok<{ id: string }>("POST images", uploadForm(picture("a.png"), "private"));
    const iat = Math.floor(Date.now() / 1000);
    const claims = {
      iss: provider.issuer,
      aud: AUDIENCE,
      sub: "outsider",
      iat,
      exp: iat + 600,
      groups: ["team"],
    };
    const other = await (await this.caller("accounts").signIn("other", PASSWORD)).userId();

    const opens = (mode: Mode, held: CallerCredentials, route = "GET trash") => ({
      mode,
      held: structuredClone(held),
      route,
    });
    const link = async (maker: Caller, route: string, body?: object) => ({
      ...opens("accounts", {}, "POST auth/invitation/inspect"),
      body: { token: (await maker.ok<{ token: string }>(route, body)).token },
    });
    const share = async (maker: Caller) => {
      const { url } = await maker.ok<{ url: string }>("POST shares", { selection: { ids: [image.id] } });
      return opens("accounts", {}, `GET ../..${new URL(url).pathname}/api/v1/images/${image.id}/thumbnail`);
    };
    Object.assign(this.credentials, {
      Session: opens("accounts", local.held),
      "Session, remembered": opens("accounts", staying.held),
      "Session, by SSO": opens("accounts", outsider.held),
      "Session, by access key": opens("key", (await this.caller("key").signIn("", PASSWORD)).held),
      "Owner's JWT": opens("owner", { bearer: owner.held.bearer }),
      "Its image cookie": opens("owner", { cookies: owner.held.cookies }, `GET images/${image.id}/thumbnail`),
      "Owner's remembered device": opens("owner", { cookies: device.held.cookies }, RENEWAL),
      "A JWT that it bought": opens("owner", { bearer: device.held.bearer }),
      "Personal token": opens("accounts", (await local.script(["delete"])).held),
      "Personal token, by SSO": opens("accounts", (await outsider.script(["delete"])).held),
      Invitation: await link(local, "POST admin/users", { username: "new", roles: ["admin"] }),
      "Invitation, by SSO": await link(outsider, "POST admin/users", { username: "newer", roles: ["admin"] }),
      "Reset link": await link(local, `POST admin/users/${other}/reset`),
      "Share link": await share(local),
      "Share link, by SSO": await share(outsider),
      "Provider's access token": opens("accounts", { bearer: await provider.sign(claims) }),
    });
  }

  /** Tries each credential, and reports whether it "stays" valid or "ends". */
  async states(): Promise<Record<string, string>> {
    const states: Record<string, string> = {};
    for (const [name, { mode, held, route, body }] of Object.entries(this.credentials)) {
      const caller = this.caller(mode, held);
      const status = await caller.status(route, body);
      if (route === RENEWAL && status === 200) held.cookies = caller.held.cookies;
      states[name] = status === 200 ? "stays" : [401, 403, 404].includes(status) ? "ends" : `gives ${status}`;
    }
    return states;
  }

  readonly events: Record<string, () => Promise<unknown>> = {
    "Sign-out": async () => {
      for (const { mode, held } of Object.values(this.credentials))
        await this.caller(mode, held).ok("POST auth/logout");
    },
    "New password": () => {
      this.command("accounts", ["user", "passwd", "local", "--password-stdin"], OTHER_PASSWORD);
      this.command("key", ["passwd", "--password-stdin"], OTHER_PASSWORD);
      return this.change("owner", { OWNER_PASSWORD: OTHER_PASSWORD });
    },
    Disabled: () => this.toBoth("PATCH", { disabled: true }),
    Removed: () => this.toBoth("DELETE"),
    Demoted: () => this.toBoth("PATCH", { roles: ["viewer"] }),
    "Role changed": async () => (await this.boss()).ok("PUT admin/roles/staff", { permissions: ["read"] }),
    "Mapping changed": () => this.change("accounts", { OIDC_GROUP_ROLES: "team=viewer" }),
    "Factor required": async () => {
      await (await this.boss()).ok("PUT admin/roles/staff/second-factor", { required: true });
      // What was made before must not gain from a factor that comes after.
      await enrolAuthenticator(await this.caller("accounts").signIn("local", PASSWORD));
    },
  };

  async restart(): Promise<void> {
    for (const mode of ["accounts", "owner", "key"] as const) await this.change(mode, {});
  }

  async backUp(): Promise<string> {
    const file = path.join(await this.resources.folder(), "backup.zip");
    this.command("accounts", ["backup", file]);
    return file;
  }

  /** Into a new data folder, with the same settings and the same Redis. */
  async restore(file: string): Promise<void> {
    const DATA_DIR = await this.resources.folder();
    for (const settings of Object.values(this.settings)) settings.DATA_DIR = DATA_DIR;
    this.command("accounts", ["restore", file]);
    await this.restart();
    // A new database has new cookie names, which would stop a browser but not a thief.
    const [name = ""] = Object.keys((await this.boss()).held.cookies);
    for (const { held } of Object.values(this.credentials)) {
      const renamed = Object.entries(held.cookies ?? {}).map(
        ([old, value]) => [old.slice(0, -8) + name.slice(-8), value] as const,
      );
      held.cookies = Object.fromEntries(renamed);
    }
  }

  async toBoth(method: string, body?: object): Promise<void> {
    const boss = await this.boss();
    for (const id of this.ids) await boss.ok(`${method} admin/users/${id}`, body);
  }

  change(mode: Mode, settings: Settings): Promise<void> {
    return this.servers[mode].restart(Object.assign(this.settings[mode], settings));
  }

  private command(mode: Mode, args: string[], input = ""): void {
    this.servers[mode].command(args, this.settings[mode], input);
  }

  private caller(mode: Mode, held?: CallerCredentials): Caller {
    return new Caller(this.servers[mode].url, held);
  }

  private boss(): Promise<Caller> {
    return this.caller("accounts").signIn("boss", PASSWORD);
  }
}
