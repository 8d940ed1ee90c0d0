// Time to the first thumbnails on a throttled phone, and layout shift, as a Markdown table.
// Usage: npm run bench -- URL [RUNS]. The gallery at URL must be open to visitors and hold pictures.

import { chromium, type BrowserContext } from "@playwright/test";
import { launchOptions } from "../support/chromium";

const [url = "", runs = "5"] = process.argv.slice(2);
if (!url) throw new Error("Usage: npm run bench -- URL [RUNS]");

const PHONE = { viewport: { width: 360, height: 740 }, deviceScaleFactor: 2, isMobile: true, hasTouch: true };
const CPU_SLOWDOWN = 4;
const NETWORKS = {
  "1.6 Mbit/s, 150 ms": { latency: 150, downloadThroughput: 1_600_000 / 8, uploadThroughput: 750_000 / 8 },
  "10 Mbit/s, 40 ms": { latency: 40, downloadThroughput: 10_000_000 / 8, uploadThroughput: 2_000_000 / 8 },
};

type Network = (typeof NETWORKS)[keyof typeof NETWORKS];
type Figures = Record<"first" | "screenful" | "shift", number>;

/** Runs in the page, before the app. Logs the figures half a second after the first screen is full. */
function watch(): void {
  let [first, shift] = [0, 0];
  new PerformanceObserver((list) => {
    for (const entry of list.getEntries()) shift += (entry as PerformanceEntry & { value: number }).value;
  }).observe({ type: "layout-shift", buffered: true });
  document.addEventListener(
    "load",
    ({ target }) => {
      if (!(target instanceof HTMLImageElement)) return;
      const screenful = performance.now();
      first ||= screenful;
      const onScreen = [...document.images].filter(
        (image) => image.getBoundingClientRect().top < innerHeight,
      );
      if (onScreen.every((image) => image.complete)) {
        setTimeout(() => console.debug(JSON.stringify({ first, screenful, shift })), 500);
      }
    },
    { capture: true },
  );
}

async function visit(context: BrowserContext, network: Network): Promise<Figures> {
  const page = await context.newPage();
  const devtools = await context.newCDPSession(page);
  await devtools.send("Network.enable");
  await devtools.send("Network.emulateNetworkConditions", { offline: false, ...network });
  await devtools.send("Emulation.setCPUThrottlingRate", { rate: CPU_SLOWDOWN });
  await page.addInitScript(watch);
  const logged = page.waitForEvent("console", {
    predicate: (message) => message.type() === "debug",
    timeout: 60_000,
  });
  await page.goto(url, { waitUntil: "commit" });
  const figures = JSON.parse((await logged).text()) as Figures;
  await page.close();
  return figures;
}

function row(network: string, kind: string, visits: Figures[]): string {
  const sorted = (name: keyof Figures) => visits.map((figures) => figures[name]).sort((a, b) => a - b);
  const median = (name: keyof Figures) => `${sorted(name)[visits.length >> 1]?.toFixed(0)} ms`;
  const cells = [network, kind, median("first"), median("screenful"), sorted("shift").at(-1)?.toFixed(3)];
  return `| ${cells.join(" | ")} |`;
}

const browser = await chromium.launch(launchOptions);
try {
  console.log(
    `Medians of ${runs} runs at 360 × 740, density 2, with the processor slowed ${CPU_SLOWDOWN} times.\n`,
  );
  console.log(
    "| Network | Visit | First thumbnail | First screen full | Worst layout shift |\n|---|---|---|---|---|",
  );
  for (const [name, network] of Object.entries(NETWORKS)) {
    const [firsts, repeats]: [Figures[], Figures[]] = [[], []];
    for (let run = 0; run < Number(runs); run++) {
      const context = await browser.newContext(PHONE);
      firsts.push(await visit(context, network));
      repeats.push(await visit(context, network));
      await context.close();
    }
    console.log(`${row(name, "first", firsts)}\n${row(name, "repeat", repeats)}`);
  }
} finally {
  await browser.close();
}
