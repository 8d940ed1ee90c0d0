// Time to the first thumbnails on a throttled phone, beside a plain page of the same thumbnails, as JSON.
// Usage: npm run bench -- URL [COOKIE]. The gallery at URL must hold pictures.

import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { chromium, type BrowserContext } from "@playwright/test";
import { launchOptions } from "../support/browsers/chromium";

const [url = "", cookie = ""] = process.argv.slice(2);
if (!url) throw new Error("Usage: npm run bench -- URL [COOKIE]");

const RUNS = 5;
const PHONE = { viewport: { width: 360, height: 740 }, deviceScaleFactor: 2, isMobile: true, hasTouch: true };
const CPU_SLOWDOWN = 4;
const NETWORK = { latency: 150, downloadThroughput: 1_600_000 / 8, uploadThroughput: 750_000 / 8 };

/** Milliseconds, but for the layout shift. `app` is when the app has taken over. */
type Figures = Record<"first" | "screenful" | "app" | "shift", number>;

/** Runs in the page, before its own scripts. A picture counts from the first frame that can show it. */
function watch(): void {
  const figures = { first: 0, screenful: 0, app: 0, shift: 0 };
  new PerformanceObserver((list) => {
    for (const entry of list.getEntries())
      figures.shift += (entry as PerformanceEntry & { value: number }).value;
  }).observe({ type: "layout-shift", buffered: true });
  const look = (): void => {
    const now = performance.now();
    const isThere = (image: HTMLImageElement): boolean => image.complete && image.naturalWidth > 0;
    const onScreen = [...document.images].filter(
      (image) => image.offsetWidth > 0 && image.getBoundingClientRect().top < innerHeight,
    );
    const isParsed = document.readyState !== "loading";
    if (onScreen.some(isThere)) figures.first ||= now;
    if (isParsed && figures.first && onScreen.every(isThere)) figures.screenful ||= now;
    if (isParsed && !document.querySelector("#first-rows, #app-loading")) figures.app ||= now;
    if (figures.screenful && figures.app) setTimeout(() => console.debug(JSON.stringify(figures)), 500);
    else requestAnimationFrame(look);
  };
  requestAnimationFrame(look);
}

async function visit(context: BrowserContext, address: string): Promise<Figures> {
  const page = await context.newPage();
  const devtools = await context.newCDPSession(page);
  await devtools.send("Network.enable");
  await devtools.send("Network.emulateNetworkConditions", { offline: false, ...NETWORK });
  await devtools.send("Emulation.setCPUThrottlingRate", { rate: CPU_SLOWDOWN });
  // The compiler that runs this file wraps named functions in a helper of that name.
  await page.addInitScript(`const __name = (wrapped) => wrapped; (${watch.toString()})()`);
  const logged = page.waitForEvent("console", {
    predicate: (message) => message.type() === "debug",
    timeout: 60_000,
  });
  await page.goto(address, { waitUntil: "commit" });
  const figures = JSON.parse((await logged).text()) as Figures;
  await page.waitForLoadState("networkidle");
  await page.close();
  return figures;
}

/** Nothing but the gallery's first thumbnails, two to a row, from Picket itself. */
async function plainPage(): Promise<string> {
  const sort = url.includes("/s/") ? "taken-oldest" : "taken";
  const reply = await fetch(`${url}/api/v1/images?sort=${sort}&limit=16`, { headers: { cookie } });
  const { items } = (await reply.json()) as { items: { thumbnailUrl: string }[] };
  const images = items.map(
    ({ thumbnailUrl }) => `<img width=168 height=126 src="${new URL(thumbnailUrl, url).href}">`,
  );
  return `<!doctype html><meta name=viewport content="width=device-width"><link rel=icon href="data:,">${images.join("")}`;
}

const html = await plainPage();
const plain = createServer((_, reply) => reply.setHeader("content-type", "text/html").end(html));
await new Promise<void>((resolve) => plain.listen(0, "127.0.0.1", resolve));
const addresses = { picket: url, plain: `http://127.0.0.1:${(plain.address() as AddressInfo).port}/` };
const browser = await chromium.launch(launchOptions);
try {
  const visits = [];
  for (let run = 0; run < RUNS; run++) {
    for (const [page, address] of Object.entries(addresses)) {
      const context = await browser.newContext(PHONE);
      const [name = "", value = ""] = cookie.split("=");
      if (cookie) await context.addCookies([{ name, value, url }]);
      for (const kind of ["first", "repeat"]) visits.push({ page, kind, ...(await visit(context, address)) });
      await context.close();
    }
  }
  console.log(JSON.stringify(visits));
} finally {
  await browser.close();
  plain.close();
}
