// Finds Chromium, and holds the options with which Playwright launches it.

import { existsSync } from "node:fs";
import path from "node:path";

function findChromium(): string | undefined {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  return names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find(existsSync);
}

export const launchOptions = {
  executablePath: process.env.CHROMIUM ?? findChromium(),
  args: [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-proxy-server",
    // Names under .test are plain-HTTP origins that are not secure contexts, as on a home network.
    "--host-resolver-rules=MAP *.test 127.0.0.1",
  ],
};
