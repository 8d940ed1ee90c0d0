// A real oauth2-proxy, which signs people in at the tests' real OIDC provider.

import { expect } from "@playwright/test";
import type { Person } from "./portal";
import { run } from "../process";
import { CLIENT, Provider } from "../oidc/provider";
import { freePort } from "../server";
import type { TestResources } from "../resources";

/** Gives its port. `flags` are laid over what it needs to use the provider. */
export async function startOauth2Proxy(
  resources: TestResources,
  site: string,
  people: Record<string, Person>,
  flags: string[],
): Promise<number> {
  const provider = await resources.keep(
    Provider.reserve({ callback: "/oauth2/callback", refreshTokens: true }),
  );
  for (const [name, person] of Object.entries(people))
    provider.people.set(name, person as Record<string, unknown>);
  await provider.start([site]);

  const port = await freePort();
  const args = [
    `--http-address=127.0.0.1:${port}`,
    "--provider=oidc",
    `--oidc-issuer-url=${provider.issuer}`,
    `--client-id=${CLIENT.id}`,
    `--client-secret=${CLIENT.secret}`,
    "--code-challenge-method=S256",
    "--scope=openid profile email groups",
    "--email-domain=*",
    "--cookie-secret=a-cookie-secret-for-the-tests-01",
    "--cookie-secure=false",
    ...flags,
  ];
  await resources.keep(run("oauth2-proxy", args, {}, /Cookie settings/));
  // It prints nothing once it listens.
  await expect(() => fetch(`http://127.0.0.1:${port}/ping`)).toPass({ intervals: [50], timeout: 15_000 });
  return port;
}
