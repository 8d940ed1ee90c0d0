// A fixture for tests that start their own servers. It stops them and removes their folders when the test ends.

import { test as base } from "@playwright/test";
import { newFolder, removeFolder } from "./server";

/** The servers and folders that one test has started. */
export class TestResources {
  private readonly stops: (() => unknown)[] = [];
  private readonly removals: (() => unknown)[] = [];

  async keep<T extends { stop(): unknown; remove?(): unknown }>(starting: Promise<T>): Promise<T> {
    const started = await starting;
    this.stops.push(() => started.stop());
    this.removals.push(() => started.remove?.());
    return started;
  }

  async folder(): Promise<string> {
    const folder = await newFolder();
    this.removals.push(() => removeFolder(folder));
    return folder;
  }

  /** Servers may share a folder, so all are stopped before any is removed. */
  async clear(): Promise<void> {
    for (const end of this.stops.splice(0).reverse()) await end();
    for (const remove of this.removals.splice(0).reverse()) await remove();
  }
}

/** For a `test` that has other fixtures too. */
// eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
export async function resources({}, use: (resources: TestResources) => Promise<void>): Promise<void> {
  const made = new TestResources();
  await use(made);
  await made.clear();
}

export const test = base.extend<{ resources: TestResources }>({ resources });
