// Picket behind a real proxy and a sign-in service, set up from a block in `packaging/forward-auth/`. Only the
// block's addresses and secret are changed, and the settings of all three programs are read from its comments.

import { Api } from "../api";
import { REVERSE_PROXIES, type ProxyName } from "./reverse-proxies";
import { packaged } from "./nginx";
import { startOauth2Proxy } from "./oauth2-proxy";
import { AuthPortal, type Person } from "./portal";
import { startRecordingProxy, type RecordedRequest } from "./recording-proxy";
import { freePort, Picket, type Settings } from "../server";
import type { TestResources } from "../resources";

const SERVICE_PORTS = { "oauth2-proxy": 4180, authelia: 9091, authentik: 9000 };
export type ServiceName = keyof typeof SERVICE_PORTS;

export const PROXY_NAMES = Object.keys(REVERSE_PROXIES) as ProxyName[];
export const SERVICE_NAMES = Object.keys(SERVICE_PORTS) as ServiceName[];

/** `scripts/test` names here the programs that it could not install. Any other that is missing fails its tests. */
export const isUnavailable = (...programs: string[]): boolean =>
  programs.some((program) => process.env.PICKET_UNAVAILABLE?.split(" ").includes(program));

export interface Site {
  url: string;
  /** Goes straight to Picket. */
  api: Api;
  /** The stand-in, unless the service is the real oauth2-proxy. */
  portal?: AuthPortal;
  /** Every request that the proxy has sent to each. */
  seenByPicket: RecordedRequest[];
  seenByService: RecordedRequest[];
}

export interface SiteOptions {
  people: Record<string, Person>;
  /** Given to Picket as `PROXY_SECRET`, and put in the block. */
  secret?: string;
  settings?: Settings;
  oauth2ProxyFlags?: string[];
}

/** The indented words under the comments that begin with `# <program> needs` or `# … <program> also needs`. */
function needs(program: string, block: string): string[] {
  const lists = block.matchAll(new RegExp(`^# .*${program} (?:also )?needs.*\\n((?:#   .*\\n)+)`, "gm"));
  return [...lists].flatMap(([, lines = ""]) => lines.replace(/[#']/g, "").trim().split(/\s+/));
}

export async function startSite(
  resources: TestResources,
  proxyName: ProxyName,
  service: ServiceName,
  { people, secret, settings, oauth2ProxyFlags = [] }: SiteOptions,
): Promise<Site> {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  let block = packaged(`forward-auth/${proxyName}-${service}.${REVERSE_PROXIES[proxyName].extension}`)
    .replaceAll("https://pics.example.org", url)
    .replaceAll("`pics.example.org`", "`127.0.0.1`")
    .replaceAll("pics.example.org", `127.0.0.1:${port}`)
    .replace(/(X-Proxy-Secret:?) ""/, `$1 "${secret ?? ""}"`);

  const portal =
    service === "oauth2-proxy" ? undefined : await resources.keep(AuthPortal.start(service, url, people));
  if (portal) block = block.replaceAll("https://auth.example.org", `http://${portal.host}`);
  const servicePort =
    portal?.port ??
    (await startOauth2Proxy(resources, url, people, [...needs("oauth2-proxy", block), ...oauth2ProxyFlags]));

  const picket = await resources.keep(
    Picket.start({
      ...(Object.fromEntries(needs("Picket", block).map((pair) => pair.split("="))) as Settings),
      PROXY_GROUP_ROLES: "admins=admin,family=viewer",
      PROXY_SECRET: secret,
      ...settings,
    }),
  );

  const toPicket = await resources.keep(startRecordingProxy(picket.port));
  const toService = await resources.keep(startRecordingProxy(String(servicePort)));
  block = block
    .replaceAll("127.0.0.1:8321", new URL(toPicket.url).host)
    .replaceAll(`127.0.0.1:${SERVICE_PORTS[service]}`, new URL(toService.url).host);
  await resources.keep(
    REVERSE_PROXIES[proxyName].start(await resources.folder(), port, block, needs("Traefik", block)),
  );
  return {
    url,
    api: new Api(picket.url),
    portal,
    seenByPicket: toPicket.seen,
    seenByService: toService.seen,
  };
}
