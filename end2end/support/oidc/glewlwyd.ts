// Debian's Glewlwyd on loopback, with its own pages. It is `localhost` and Picket is not, so they are two sites.

import { execFileSync, spawnSync } from "node:child_process";
import { createPublicKey } from "node:crypto";
import { readFileSync, realpathSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, request, type Page } from "@playwright/test";
import { PASSWORD } from "../accounts";
import { run, type Running } from "../process";
import { AUDIENCE, newKey } from "./provider";
import { freePort, type Settings } from "../server";

// Glewlwyd does not decode a secret that comes over Basic, so this one needs no encoding.
const CLIENT = { id: "picket", secret: "a-client-secret-for-the-tests" };
const DEVICE_CLIENT = "picket-cli";

/** An icon comes first in most of its buttons' names. */
const button = (page: Page, name: string) => page.getByRole("button", { name: new RegExp(`${name}$`) });

export class Glewlwyd {
  private constructor(
    private readonly process: Running,
    private readonly origin: string,
    private readonly name: string,
  ) {}

  /** Knows one person, and the Picket at `home`. */
  static async start(folder: string, home: string, name: string, groups: string[]): Promise<Glewlwyd> {
    const port = await freePort();
    const process = await run("glewlwyd", ["--config-file", install(folder, port)], {}, /Glewlwyd started/);
    const glewlwyd = new Glewlwyd(process, `http://localhost:${port}`, name);
    try {
      await glewlwyd.register(home, groups);
    } catch (cause) {
      await glewlwyd.stop();
      throw new Error(`Glewlwyd could not be set up:\n${glewlwyd.output}`, { cause });
    }
    return glewlwyd;
  }

  /** What Picket needs to be told. */
  get settings(): Settings {
    return {
      OIDC_ISSUER: this.issuer,
      OIDC_CLIENT_ID: CLIENT.id,
      OIDC_CLIENT_SECRET: CLIENT.secret,
      OIDC_DEVICE_CLIENT_ID: DEVICE_CLIENT,
      OIDC_AUDIENCE: AUDIENCE,
    };
  }

  get output(): string {
    return this.process.output();
  }

  /** On its login page. */
  async signIn(page: Page): Promise<void> {
    await page.getByPlaceholder("Your username").fill(this.name);
    await page.getByPlaceholder("Your password").fill(PASSWORD);
    await button(page, "OK").click();
    await button(page, "Continue").click();
  }

  /** On the page that Picket's Sign out leads to. */
  async confirmSignOut(page: Page, home: string): Promise<void> {
    // The button breaks if it is pressed before the client's name has loaded.
    await expect(page.getByText(`The client ${CLIENT.id} wishes`)).toBeVisible();
    // It accepts the way back, and then never takes it.
    await expect(page.getByText(`you will be redirected to: ${home}/`)).toBeVisible();
    await button(page, "Logout").click();
    await expect(page.getByText("You are disconnected")).toBeVisible();
  }

  stop(): Promise<void> {
    return this.process.stop();
  }

  private get issuer(): string {
    return `${this.origin}/api/oidc`;
  }

  private async register(home: string, groups: string[]): Promise<void> {
    const admin = await request.newContext({ baseURL: `${this.origin}/api/` });
    const send = async (method: string, route: string, data?: object) =>
      expect(await admin.fetch(route, { method, data })).toBeOK();
    // The packaged schema comes with this administrator.
    await send("POST", "auth/", { username: "admin", password: "password" });
    const addList = async (module: string, property: string) => {
      const { parameters } = (await (await admin.get(module)).json()) as Backend;
      parameters["data-format"][property] = { multiple: true, read: true, write: true };
      await send("PUT", module, { module: "database", parameters });
      await send("PUT", `${module}/reset`);
    };
    await addList("mod/user/database", "groups");
    // Its sign-out reads this plural, though its schema has only the singular.
    await addList("mod/client/database", "post_logout_redirect_uris");
    await send("POST", "mod/plugin/", oidcPlugin(this.issuer));
    await send("POST", "user/", { username: this.name, password: PASSWORD, scope: ["openid"], groups });
    await send("POST", "client/", {
      client_id: CLIENT.id,
      confidential: true,
      client_secret: CLIENT.secret,
      token_endpoint_auth_method: ["client_secret_basic"],
      authorization_type: ["code"],
      redirect_uri: [`${home}/api/v1/auth/callback`],
      post_logout_redirect_uris: [`${home}/`],
    });
    await send("POST", "client/", {
      client_id: DEVICE_CLIENT,
      confidential: false,
      authorization_type: ["device_authorization", "refresh_token"],
    });
    await admin.dispose();
  }
}

interface Backend {
  parameters: { "data-format": Record<string, object> };
}

function oidcPlugin(issuer: string): object {
  const key = newKey();
  const parameters = {
    iss: issuer,
    "jwt-type": "rsa",
    "jwt-key-size": "256",
    key: key.export({ type: "pkcs8", format: "pem" }),
    cert: createPublicKey(key).export({ type: "spki", format: "pem" }),
    "auth-type-code-enabled": true,
    "auth-type-refresh-enabled": true,
    "auth-type-device-enabled": true,
    "device-authorization-interval": 1,
    "pkce-allowed": true,
    "allowed-scope": ["openid"],
    // Without this, it offers no sign-out.
    "session-management-allowed": true,
    // Without these, its sign-out page fails.
    "front-channel-logout-allowed": true,
    "back-channel-logout-allowed": true,
    "session-cookie-name": "GLEWLWYD2_OIDC_SID",
    "session-cookie-expiration": 3600,
    // Without this, an access token's audience is its list of scopes.
    "resource-allowed": true,
    "resource-scope": { openid: [AUDIENCE] },
    // These go into ID tokens, and the next into access tokens.
    claims: [
      { name: "groups", "user-property": "groups", mandatory: true },
      { name: "preferred_username", "user-property": "username", mandatory: true },
    ],
    "additional-parameters": [
      { "token-parameter": "groups", "user-parameter": "groups" },
      { "token-parameter": "preferred_username", "user-parameter": "username" },
    ],
  };
  return { module: "oidc", name: "oidc", parameters };
}

/** Does in `folder` what installing the package would do. Gives the configuration file. */
function install(folder: string, port: number): string {
  const command = spawnSync("which", ["glewlwyd"], { encoding: "utf8" }).stdout.trim();
  if (!command)
    throw new Error("glewlwyd is not on the path. scripts/test unpacks it from Debian's package.");
  const usr = path.join(realpathSync(command), "../..");
  const schema = readFileSync(`${usr}/share/dbconfig-common/data/glewlwyd/install/sqlite3`, "utf8");
  execFileSync("sqlite3", [`${folder}/glewlwyd.db`], { input: `BEGIN; ${schema} COMMIT;` });
  const configuration = `
    bind_address="127.0.0.1"; port=${port}; external_url="http://localhost:${port}";
    api_prefix="api"; login_url="login.html"; cookie_secure=0; log_mode="console"; log_level="DEBUG";
    admin_scope="g_admin"; profile_scope="g_profile";
    database={ type="sqlite3"; path="${folder}/glewlwyd.db"; };
    user_module_path="${usr}/lib/glewlwyd/user"; client_module_path="${usr}/lib/glewlwyd/client";
    user_auth_scheme_module_path="${usr}/lib/glewlwyd/scheme"; plugin_module_path="${usr}/lib/glewlwyd/plugin";
    static_files_path="${usr}/../pages/";
    static_files_mime_types=(
      { extension=".html"; mime_type="text/html"; }, { extension=".css"; mime_type="text/css"; },
      { extension=".js"; mime_type="text/javascript"; }, { extension=".json"; mime_type="application/json"; }
    );`;
  writeFileSync(`${folder}/glewlwyd.conf`, configuration);
  return `${folder}/glewlwyd.conf`;
}
