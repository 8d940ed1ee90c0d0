// For tests that start their own servers: whatever is handed over is stopped when the test ends.

import { test as base } from "@playwright/test";
import { newFolder, removeFolder } from "./server";

export class Stage {
  private readonly endings: (() => unknown)[] = [];
  private readonly removals: (() => unknown)[] = [];

  async keep<T extends { stop(): unknown; remove?(): unknown }>(starting: Promise<T>): Promise<T> {
    const started = await starting;
    this.endings.push(() => started.stop());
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
    for (const end of this.endings.splice(0).reverse()) await end();
    for (const remove of this.removals.splice(0).reverse()) await remove();
  }
}

/** For a `test` that has other fixtures too. */
// eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
export async function stage({}, use: (stage: Stage) => Promise<void>): Promise<void> {
  const made = new Stage();
  await use(made);
  await made.clear();
}

export const test = base.extend<{ stage: Stage }>({ stage });
