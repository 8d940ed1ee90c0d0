// User actions over WebDriver, for the browsers that Playwright cannot drive.

import { expect } from "@playwright/test";

export type Command =
  | "Navigate"
  | "ExecuteScript"
  | "ElementClick"
  | "ElementSendKeys"
  | "NewWindow"
  | "SwitchToWindow"
  | "GetWindowHandle"
  | "SetWindowRect";

/** A running browser with its own profile. It stops with the `TestResources` that started it. */
export interface Browser {
  version: string;
  /** An element goes in `parameters` as `id`. Gives the reply's value. */
  send(command: Command, parameters?: Record<string, unknown>): Promise<unknown>;
  /** Panics, uncaught errors and policy violations so far, in any tab. */
  faults(): Promise<string[]>;
}

/** WebDriver's key for a reference to an element. */
const ELEMENT = "element-6066-11e4-a52e-4f735466cecf";
const POLLING = { timeout: 20_000, intervals: [100, 250] };

/** Runs in the page. */
function findControl(selector: string, name: string): Element | undefined {
  const nameOf = (control: HTMLInputElement) =>
    control.getAttribute("aria-label") ??
    `${control.querySelector("img")?.alt ?? ""} ${(control.labels?.[0] ?? control).textContent?.trim()}`.trim();
  return [...document.querySelectorAll<HTMLInputElement>(selector)].find(
    (control) => nameOf(control) === name && control.checkVisibility() && !control.disabled,
  );
}

export class Driver {
  constructor(readonly browser: Browser) {}

  async goto(url: string): Promise<void> {
    await this.browser.send("Navigate", { url });
  }

  /** `script` is sent as text, so it can use nothing from around it. */
  evaluate<T>(script: (...args: string[]) => T, ...args: string[]): Promise<T> {
    const call = `return (${script.toString()})(...arguments)`;
    return this.browser.send("ExecuteScript", { script: call, args }) as Promise<T>;
  }

  async click(name: string): Promise<void> {
    await this.act(findControl, ["a, button, input", name], "ElementClick");
  }

  async type(label: string, text: string): Promise<void> {
    await this.act(findControl, ["input", label], "ElementSendKeys", { text });
  }

  async choose(file: string): Promise<void> {
    const find = (selector: string) => document.querySelector(selector);
    await this.act(find, ["input[type=file]"], "ElementSendKeys", { text: file });
  }

  /** Does `work` in a new tab, which stays open, and comes back. */
  async inNewTab(work: () => Promise<void>): Promise<void> {
    const first = await this.browser.send("GetWindowHandle");
    const { handle } = (await this.browser.send("NewWindow", { type: "tab" })) as { handle: string };
    await this.browser.send("SwitchToWindow", { handle });
    await work();
    await this.browser.send("SwitchToWindow", { handle: first });
  }

  /** Of the visible elements that match. */
  texts(selector: string): Promise<string[]> {
    return this.evaluate(
      (selector) =>
        [...document.querySelectorAll(selector)]
          .filter((element) => element.checkVisibility())
          .map((element) => element.textContent?.trim() ?? ""),
      selector,
    );
  }

  async expectText(selector: string, text: string): Promise<void> {
    await expect.poll(() => this.texts(selector), POLLING).toContainEqual(expect.stringContaining(text));
  }

  async expectAddress(url: string): Promise<void> {
    await expect.poll(() => this.evaluate(() => location.href), POLLING).toBe(url);
  }

  /** Exactly these match, in this order, and each has really loaded. */
  async expectPictures(selector: string, names: string[]): Promise<void> {
    const loaded = (selector: string) =>
      [...document.querySelectorAll<HTMLImageElement>(selector)].map((image) =>
        image.naturalWidth > 0 ? image.alt : `${image.alt} (not loaded)`,
      );
    await expect.poll(() => this.evaluate(loaded, selector), POLLING).toEqual(names);
  }

  async expectNoFaults(): Promise<void> {
    // The page's own banner, for an app that failed before anything could listen.
    expect([...(await this.browser.faults()), ...(await this.texts("#app-failure"))]).toEqual([]);
  }

  /** WebDriver does not wait, so this tries until the element is there and takes the command. */
  private async act(find: (...args: string[]) => unknown, args: string[], command: Command, parameters = {}) {
    await expect(async () => {
      const found = (await this.evaluate(find, ...args)) as Record<string, string> | null;
      if (!found) throw new Error(`Not on the page: ${args.join(" named ")}`);
      await this.browser.send(command, { id: found[ELEMENT], ...parameters });
    }).toPass(POLLING);
  }
}
