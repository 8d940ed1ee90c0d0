// WebKitGTK's MiniBrowser over WebDriver. It has no headless mode, so it gets a display of its own.

import { existsSync, readdirSync } from "node:fs";
import { expect } from "@playwright/test";
import type { Browser, Command } from "./driver";
import { run } from "../process";
import { freePort } from "../server";
import type { TestResources } from "../resources";

const ROUTES: Record<Command, string> = {
  Navigate: "POST url",
  ExecuteScript: "POST execute/sync",
  ElementClick: "POST element/:id/click",
  ElementSendKeys: "POST element/:id/value",
  NewWindow: "POST window/new",
  SwitchToWindow: "POST window",
  GetWindowHandle: "GET window",
  SetWindowRect: "POST window/rect",
};

/**
 * Runs in each page once it has loaded, since WebKit keeps its console from WebDriver. What came earlier
 * is missed. Storage outlasts the page and is shared by the tabs.
 */
function watchForFaults(): void {
  const note = (fault: string) => localStorage.setItem(`fault: ${fault}`, "");
  addEventListener("error", (event) => note(event.message));
  addEventListener("unhandledrejection", (event) => note(String(event.reason)));
  addEventListener("securitypolicyviolation", (event) =>
    note(`${event.violatedDirective} ${event.blockedURI}`),
  );
  console.error = (...parts) => /panicked/.test(parts.join()) && note(parts.join());
}

const notedFaults = () => Object.keys(localStorage).filter((key) => key.startsWith("fault: "));

function missing(what: string, cause?: unknown): never {
  throw new Error(`${what} is missing or did not start. Install webkit2gtk-driver and xvfb.`, { cause });
}

function findMiniBrowser(): string {
  const places = readdirSync("/usr/lib").map((folder) => `/usr/lib/${folder}/webkit2gtk-4.1/MiniBrowser`);
  return process.env.MINIBROWSER ?? places.find(existsSync) ?? missing("WebKit's MiniBrowser");
}

async function request(method: string, url: string, body: object = {}): Promise<unknown> {
  const reply = await fetch(url, { method, body: method === "POST" ? JSON.stringify(body) : undefined });
  const { value } = (await reply.json()) as { value: unknown };
  if (!reply.ok) throw new Error(`${method} ${url}: ${JSON.stringify(value)}`);
  return value;
}

export async function startWebKit(resources: TestResources): Promise<Browser> {
  const [binary, home, port] = [findMiniBrowser(), await resources.folder(), await freePort()];
  // Only an abstract socket, which leaves no file behind.
  const screen = "-displayfd 1 -screen 0 1440x1000x24 -nolisten tcp -nolisten unix".split(" ");
  const xvfb = await resources
    .keep(run("Xvfb", screen, {}, /^(\d+)\n/m))
    .catch((cause: unknown) => missing("Xvfb", cause));

  // The driver prints nothing when it is ready, so the shell speaks for it.
  const start = `command -v WebKitWebDriver && exec WebKitWebDriver --host=127.0.0.1 --port=${port}`;
  const env = { HOME: home, DISPLAY: `:${xvfb.match[1]}`, NO_AT_BRIDGE: "1", LANG: "C.UTF-8" };
  await resources
    .keep(run("sh", ["-c", start], env, /WebKitWebDriver/))
    .catch((cause: unknown) => missing("WebKitWebDriver", cause));
  const root = `http://127.0.0.1:${port}`;
  await expect(() => request("GET", `${root}/status`)).toPass({ timeout: 20_000 });

  const { sessionId, capabilities } = (await request("POST", `${root}/session`, {
    capabilities: { alwaysMatch: { "webkitgtk:browserOptions": { binary, args: ["--automation"] } } },
  })) as { sessionId: string; capabilities: { browserVersion: string } };
  const session = `${root}/session/${sessionId}`;

  // A browser that does not answer this ends with its display.
  const stop = () => fetch(session, { method: "DELETE", signal: AbortSignal.timeout(5000) }).catch(() => {});
  await resources.keep(Promise.resolve({ stop }));

  const send: Browser["send"] = (command, { id, ...body } = {}) => {
    // MiniBrowser leaves a new tab hidden, where no frame is drawn.
    if (command === "NewWindow") body.type = "window";
    const [method = "", route = ""] = ROUTES[command].split(" ");
    return request(method, `${session}/${route.replace(":id", String(id))}`, body);
  };
  const evaluate = (script: () => unknown) =>
    send("ExecuteScript", { script: `return (${script.toString()})()`, args: [] });
  return {
    version: capabilities.browserVersion,
    async send(command, parameters) {
      const value = await send(command, parameters);
      if (command === "Navigate") await evaluate(watchForFaults);
      return value;
    },
    faults: () => evaluate(notedFaults) as Promise<string[]>,
  };
}
