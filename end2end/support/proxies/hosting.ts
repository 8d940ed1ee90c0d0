// Playwright fixtures for running Picket behind nginx, with TLS and under a sub-path.

import { request } from "node:https";
import { test as base } from "../fixtures";
import { Nginx } from "./nginx";
import { Provider } from "../oidc/provider";
import { Picket, type Settings } from "../server";

interface Fixtures {
  /** An nginx that has a port but is not started, because the test chooses its upstreams. */
  nginx: Nginx;
  provider: Provider;
  /** Starts a Picket that expects to be served by `nginx` under `/name/`. */
  behind: (name: string, settings?: Settings) => Promise<Picket>;
}

export const test = base.extend<Fixtures>({
  ignoreHTTPSErrors: true,

  // eslint-disable-next-line no-empty-pattern -- Playwright reads the fixtures that it needs from here
  nginx: async ({}, use, { outputDir }) => {
    const nginx = await Nginx.reserve(outputDir);
    await use(nginx);
    await nginx.stop();
  },

  baseURL: async ({ nginx }, use) => use(nginx.origin),

  // eslint-disable-next-line no-empty-pattern -- as above
  provider: async ({}, use) => {
    const provider = await Provider.reserve();
    await use(provider);
    await provider.stop();
  },

  behind: async ({ nginx }, use, testInfo) => {
    const started: Picket[] = [];
    await use(async (name, settings) => {
      const picket = await Picket.start({
        PUBLIC_URL: `${nginx.origin}/${name}`,
        TRUSTED_PROXIES: "127.0.0.1",
        ...settings,
      });
      started.push(picket);
      return picket;
    });
    for (const picket of started) {
      await picket.remove();
      if (testInfo.status !== testInfo.expectedStatus)
        await testInfo.attach("server log", { body: picket.output });
    }
  },
});

/** Posts JSON from another loopback address, which nginx sees as another client. Gives the status. */
export function postFrom(
  localAddress: string,
  url: string,
  body: object,
  headers = {},
): Promise<number | undefined> {
  const options = { localAddress, family: 4, method: "POST", rejectUnauthorized: false, agent: false };
  return new Promise((resolve, reject) => {
    request(url, { ...options, headers: { "content-type": "application/json", ...headers } }, (reply) =>
      resolve(reply.resume().statusCode),
    )
      .on("error", reject)
      .end(JSON.stringify(body));
  });
}
