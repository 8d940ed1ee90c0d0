// Firefox over Marionette, its own form of WebDriver. That needs no geckodriver, and no particular Playwright.

import { once } from "node:events";
import { writeFile } from "node:fs/promises";
import { connect, type Socket } from "node:net";
import path from "node:path";
import type { Browser } from "./driver";
import { run } from "../process";
import type { TestResources } from "../resources";

const PREFERENCES = {
  "marionette.port": 0,
  // Panics are written to the console.
  "devtools.console.stdout.content": true,
  // A mouse, which headless Firefox otherwise tells pages that it lacks.
  "ui.primaryPointerCapabilities": 6,
  "ui.allPointerCapabilities": 6,
  "app.update.disabledForTesting": true,
  "app.normandy.enabled": false,
  "extensions.update.enabled": false,
  "extensions.systemAddon.update.enabled": false,
  "media.gmp-manager.updateEnabled": false,
  "datareporting.healthreport.uploadEnabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "datareporting.usage.uploadEnabled": false,
  "toolkit.telemetry.unified": false,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "browser.newtabpage.enabled": false,
  "browser.region.network.url": "",
  "dom.push.connection.enabled": false,
  "network.proxy.type": 0,
  // For whatever else would call home: no name is looked up.
  "network.dns.disabled": true,
};

/** Runs in Firefox itself, which hears of the errors of every page. */
const PAGE_ERRORS = `return Services.console.getMessageArray()
  .filter((entry) => entry instanceof Ci.nsIScriptError && !entry.isFromChromeContext)
  .filter((entry) => /^CSP/.test(entry.category) || (entry.category == "content javascript" && !entry.flags))
  .map((entry) => entry.errorMessage + " at " + entry.sourceName)`;

type Reply = [kind: 1, id: number, error: { error: string; message: string } | null, result: object | null];

/** Each message is its length in bytes, a colon, and JSON. */
async function* messages(socket: Socket): AsyncGenerator<unknown, never> {
  let unread = Buffer.alloc(0);
  for await (const chunk of socket) {
    unread = Buffer.concat([unread, chunk as Buffer]);
    for (let colon = unread.indexOf(":"); colon > 0; colon = unread.indexOf(":")) {
      const end = colon + 1 + Number(unread.toString("utf8", 0, colon));
      if (unread.length < end) break;
      yield JSON.parse(unread.toString("utf8", colon + 1, end));
      unread = unread.subarray(end);
    }
  }
  throw new Error("Firefox has closed the connection");
}

/** Gives a function that sends one command at a time. */
async function marionette(port: number) {
  // An error is thrown by the next read.
  const socket = connect(port, "127.0.0.1").on("error", () => undefined);
  await once(socket, "connect");
  const incoming = messages(socket);
  await incoming.next(); // The greeting.
  let sent = 0;
  return async (command: string, parameters: object = {}): Promise<unknown> => {
    const message = JSON.stringify([0, ++sent, command, parameters]);
    socket.write(`${Buffer.byteLength(message)}:${message}`);
    const [, , error, result] = (await incoming.next()).value as Reply;
    if (error) throw new Error(`${command}: ${error.error}: ${error.message}`);
    return result && "value" in result ? result.value : result;
  };
}

export async function startFirefox(resources: TestResources): Promise<Browser> {
  const home = await resources.folder();
  const lines = Object.entries(PREFERENCES).map((pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});`);
  await writeFile(path.join(home, "user.js"), lines.join("\n"));
  const args = ["--headless", "--no-remote", "--profile", home, "--marionette"];
  const env = { HOME: home, MOZ_CRASHREPORTER_DISABLE: "1", MOZ_REMOTE_ALLOW_SYSTEM_ACCESS: "1" };
  const firefox = await resources
    .keep(run(process.env.FIREFOX ?? "firefox-esr", args, env, /Listening on port (\d+)\s/))
    .catch((cause: unknown) => {
      throw new Error("Firefox did not start. Install firefox-esr, or set FIREFOX to its executable.", {
        cause,
      });
    });
  const send = await marionette(Number(firefox.match[1]));
  const session = (await send("WebDriver:NewSession")) as { capabilities: { browserVersion: string } };
  return {
    version: session.capabilities.browserVersion,
    send: (command, parameters) => send(`WebDriver:${command}`, parameters),
    async faults() {
      await send("Marionette:SetContext", { value: "chrome" });
      const errors = (await send("WebDriver:ExecuteScript", { script: PAGE_ERRORS, args: [] })) as string[];
      await send("Marionette:SetContext", { value: "content" });
      return [...errors, ...(firefox.output().match(/^.*panicked.*$/gm) ?? [])];
    },
  };
}
