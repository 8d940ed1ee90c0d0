// The headers with which a client might claim to be someone else, or somewhere else. Each value can be recognised.

import type { RecordedRequest } from "./recording-proxy";

/** An address for documentation, to which nothing connects. It stands for a network that needs no sign-in. */
export const NETWORK_ADDRESS = "192.0.2.1";

const named = (prefix: string, names: string) => names.split(" ").map((name) => prefix + name);
const all = (names: string[], value: (name: string) => string) =>
  Object.fromEntries(names.map((name) => [name, value(name)]));

const IDENTITY_HEADERS = [
  ...named("Remote-", "User Email Groups Name"),
  ...named("X-Forwarded-", "User Email Groups Preferred-Username Access-Token"),
  ...named("X-Auth-Request-", "User Email Groups Preferred-Username Access-Token"),
  ...named("X-authentik-", "username email groups entitlements name uid jwt"),
  "Tailscale-User-Login",
  "X-Proxy-Secret",
];

export const FORGED_IDENTITY = all(
  IDENTITY_HEADERS.flatMap((name) => [name, name.replace("-", "_"), name.replaceAll("-", "_")]),
  (name) => (/groups/i.test(name) ? "forged,admins,|admins" : "forged"),
);

export const FORGED_ORIGIN = {
  ...all(
    [
      "X-Forwarded-For",
      "X-Real-IP",
      "X_Real_IP",
      "True-Client-IP",
      "CF-Connecting-IP",
      "X-ProxyUser-IP",
      "X-Envoy-External-Address",
    ],
    () => NETWORK_ADDRESS,
  ),
  ...all(named("X-Forwarded-", "Host Proto Port Method"), () => "forged"),
  ...all(
    ["X-Forwarded-Uri", "X-Original-URI", "X-Original-URL", "X-Original-Method", "X-Auth-Request-Redirect"],
    () => "/forged",
  ),
  Forwarded: `for=${NETWORK_ADDRESS}`,
};

/** The names of the headers in which any of the above arrived. */
export function forgedHeadersIn(requests: RecordedRequest[]): string[] {
  if (requests.length === 0) throw new Error("No request arrived, so there is nothing to judge");
  const forged = requests
    .flatMap(({ headers }) => Object.entries(headers))
    .filter(([, value]) => ["forged", NETWORK_ADDRESS].some((mark) => String(value).includes(mark)));
  return [...new Set(forged.map(([name]) => name))];
}
