// A real, certified OpenID provider on loopback. It is `localhost` and Picket is not, so they are two sites.

import { generateKeyPairSync, randomUUID, type KeyObject } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import http, { type RequestListener } from "node:http";
import https from "node:https";
import { mock } from "node:test";
import { decodeJwt, SignJWT, type JWTPayload } from "jose";
import OidcProvider, {
  type ClientAuthMethod,
  type Configuration,
  type KoaContextWithOIDC,
} from "oidc-provider";
import type { Certificate } from "../certificate";
import { interact, pages } from "./provider-pages";
import { freePort, type Settings } from "../server";

export const CLIENT = { id: "picket", secret: "a client secret: with spaces & signs" };
export const AUDIENCE = "https://picket.test/api";

export interface ProviderOptions {
  issuerPath?: string;
  clientAuth?: ClientAuthMethod;
  certificate?: Certificate;
  /** Keeps the ID token bare, as the standard allows, so that the rest must come from UserInfo. */
  userInfoOnly?: boolean;
  /** Where the client mounts its sign-in routes. */
  routesRoot?: string;
  /** The path that a sign-in comes back to, for a client that is not Picket. */
  callback?: string;
  /** Gives the browser client a refresh token, which it replaces at each use. */
  refreshTokens?: boolean;
  /** Tells the first home of each sign-out, with or without the `sid` of the session. */
  backChannel?: "session" | "person";
}

export const newKey = (): KeyObject => generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey;

export class Provider {
  /** Claims by subject. Anyone else signs in with a `sub` and nothing more. */
  readonly people = new Map<string, Record<string, unknown>>();
  /** Rewrites the ID token on its way out, to produce faults that a correct provider would not. */
  forgeIdToken?: (claims: JWTPayload) => Promise<string>;
  /** Runs after the provider has made each reply, to imitate a provider that misbehaves. */
  alterReply?: (context: KoaContextWithOIDC) => void;
  /** Picks the requests that a proxy in front of it answers with 502. */
  outage?: (url: string) => boolean;
  /** Every token that it has issued. */
  readonly issued: string[] = [];
  /** The `Authorization` header of each request for tokens. */
  readonly tokenRequestHeaders: string[] = [];
  private key = { id: randomUUID(), secret: newKey() };
  private homes: string[] = [];
  private server?: http.Server;

  private constructor(
    private readonly port: number,
    private readonly options: ProviderOptions,
  ) {}

  static async reserve(options: ProviderOptions = {}): Promise<Provider> {
    return new Provider(await freePort(), options);
  }

  get issuer(): string {
    const { certificate, issuerPath = "" } = this.options;
    return `${certificate ? "https" : "http"}://localhost:${this.port}${issuerPath}`;
  }

  /** What Picket needs to be told. */
  get settings(): Settings {
    return {
      AUTH_MODE: "oidc",
      OIDC_ISSUER: this.issuer,
      OIDC_CLIENT_ID: CLIENT.id,
      OIDC_CLIENT_SECRET: this.options.clientAuth === "none" ? undefined : CLIENT.secret,
      OIDC_DEVICE_CLIENT_ID: "picket-cli",
      OIDC_AUDIENCE: AUDIENCE,
      OIDC_GROUP_ROLES: "photo-admins=admin,editors=editor,family=viewer",
    };
  }

  /** `homes` are the addresses of the Pickets that may use it. */
  async start(homes = this.homes): Promise<void> {
    this.homes = homes;
    // It warns, each time, that it keeps its state in memory.
    const quiet = mock.method(console, "warn", () => undefined);
    const provider = new OidcProvider(this.issuer, this.configuration());
    quiet.mock.restore();
    provider.use(async (context, next) => {
      await next();
      this.alterReply?.(context as KoaContextWithOIDC);
      if (context.path !== "/token") return;
      this.tokenRequestHeaders.push(context.get("authorization"));
      const tokens = context.body as Record<string, string | undefined>;
      if (tokens.id_token && this.forgeIdToken)
        tokens.id_token = await this.forgeIdToken(decodeJwt(tokens.id_token));
      this.issued.push(
        ...[tokens.id_token, tokens.access_token, tokens.refresh_token].filter(
          (token) => token !== undefined,
        ),
      );
    });
    const callback = provider.callback();
    const listener: RequestListener = (request, response) => {
      if (this.outage?.(request.url ?? "")) response.writeHead(502).end("<h1>Bad Gateway</h1>");
      else if (request.url?.startsWith("/interaction/")) void interact(provider, request, response);
      else void callback(request, response);
    };
    const tls = this.options.certificate;
    this.server = tls
      ? https.createServer({ cert: readFileSync(tls.certificate), key: readFileSync(tls.key) }, listener)
      : http.createServer(listener);
    await once(this.server.listen(this.port, "127.0.0.1"), "listening");
  }

  async stop(): Promise<void> {
    if (!this.server?.listening) return;
    const closed = once(this.server.close(), "close");
    this.server.closeAllConnections();
    await closed;
  }

  async rotateKey(keepsItsId = false): Promise<void> {
    await this.stop();
    this.key = { id: keepsItsId ? this.key.id : randomUUID(), secret: newKey() };
    await this.start();
  }

  /** Signs any claims, by default with the provider's own key. */
  sign(claims: JWTPayload, key: KeyObject | Uint8Array = this.key.secret, alg = "RS256"): Promise<string> {
    return new SignJWT(claims).setProtectedHeader({ alg, kid: this.key.id }).sign(key);
  }

  private configuration(): Configuration {
    const { clientAuth = "client_secret_basic", userInfoOnly = false, routesRoot = "/api/v1" } = this.options;
    const { callback = `${routesRoot}/auth/callback`, refreshTokens } = this.options;
    const browser = {
      client_id: CLIENT.id,
      client_secret: CLIENT.secret,
      token_endpoint_auth_method: clientAuth,
      redirect_uris: this.homes.map((home) => `${home}${callback}`),
      ...(refreshTokens && { grant_types: ["authorization_code", "refresh_token"] }),
      post_logout_redirect_uris: this.homes.map((home) => `${home}/`),
      ...(this.options.backChannel && {
        backchannel_logout_uri: `${this.homes[0]}${routesRoot}/auth/backchannel-logout`,
        backchannel_logout_session_required: this.options.backChannel === "session",
      }),
    };
    const grant_types = ["urn:ietf:params:oauth:grant-type:device_code", "refresh_token"];
    return {
      clients: [
        browser,
        { client_id: "picket-cli", token_endpoint_auth_method: "none", grant_types, response_types: [] },
      ],
      jwks: { keys: [{ ...this.key.secret.export({ format: "jwk" }), kid: this.key.id }] },
      cookies: { keys: ["a cookie key for the tests"] },
      pkce: { methods: ["S256"], required: () => true },
      claims: {
        openid: ["sub"],
        profile: ["name", "preferred_username"],
        email: ["email"],
        groups: ["groups", "realm_access"],
      },
      ...(refreshTokens && { issueRefreshToken: () => true, rotateRefreshToken: true }),
      conformIdTokenClaims: userInfoOnly,
      findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ ...this.people.get(sub), sub }) }),
      extraTokenClaims: (_, token) => ("accountId" in token ? this.people.get(token.accountId) : undefined),
      ttl: {
        AccessToken: 600,
        DeviceCode: 600,
        Grant: 600,
        IdToken: 600,
        Interaction: 600,
        RefreshToken: 600,
        Session: 600,
      },
      renderError: pages.error,
      clientBasedCORS: () => false,
      features: {
        devInteractions: { enabled: false },
        backchannelLogout: { enabled: true },
        rpInitiatedLogout: { logoutSource: pages.signOut, postLogoutSuccessSource: pages.signedOut },
        deviceFlow: {
          enabled: true,
          userCodeInputSource: pages.typeCode,
          userCodeConfirmSource: pages.confirmCode,
          successSource: pages.deviceDone,
        },
        resourceIndicators: {
          getResourceServerInfo: () => ({ scope: "profile", audience: AUDIENCE, accessTokenFormat: "jwt" }),
        },
      },
    };
  }
}
