// django-oauth-toolkit on loopback. It is `localhost` and Picket is not, so they are two sites.

import { spawnSync } from "node:child_process";
import path from "node:path";
import { expect, type Page } from "@playwright/test";
import { PASSWORD } from "../accounts";
import { button, field } from "../app";
import { run, type Running } from "../process";
import { CLIENT, newKey } from "./provider";
import type { Settings } from "../server";

const PYTHON = "django-python";

export class Django {
  private constructor(
    private readonly process: Running,
    private readonly name: string,
  ) {}

  /** Knows one person, and the Picket at `home`. */
  static async start(folder: string, home: string, name: string, groups: string[]): Promise<Django> {
    if (spawnSync(PYTHON, ["--version"]).status !== 0)
      throw new Error(`${PYTHON} is not on the path. scripts/test installs it, with django-oauth-toolkit.`);
    const config = {
      database: path.join(folder, "django.db"),
      key: newKey().export({ type: "pkcs8", format: "pem" }),
      client: CLIENT,
      home,
      person: { name, password: PASSWORD, groups },
    };
    const args = [path.join(import.meta.dirname, "django_provider.py"), JSON.stringify(config)];
    return new Django(await run(PYTHON, args, {}, /listening on port (\d+)\./), name);
  }

  /** What Picket needs to be told. */
  get settings(): Settings {
    return {
      OIDC_ISSUER: `http://localhost:${this.process.match[1]}/o`,
      OIDC_CLIENT_ID: CLIENT.id,
      OIDC_CLIENT_SECRET: CLIENT.secret,
    };
  }

  get output(): string {
    return this.process.output();
  }

  /** On its login page. */
  async signIn(page: Page): Promise<void> {
    await field(page, "Username:").fill(this.name);
    await field(page, "Password:").fill(PASSWORD);
    await button(page, "Log in").click();
    await button(page, "Authorize").click();
  }

  /** On the page that Picket's Sign out leads to. */
  async confirmSignOut(page: Page, home: string): Promise<void> {
    await button(page, "Logout").click();
    await expect(page).toHaveURL(`${home}/`);
  }

  stop(): Promise<void> {
    return this.process.stop();
  }
}
