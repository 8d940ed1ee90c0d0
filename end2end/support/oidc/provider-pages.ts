// The provider's own pages. Its built-in ones load fonts from the internet.

import type { IncomingMessage, ServerResponse } from "node:http";
import type { Configuration, default as Provider } from "oidc-provider";

const page = (body: string) => `<!doctype html><html lang="en"><title>Provider</title>${body}</html>`;

const submit = (form: string, id: string, label: string, attributes = "") =>
  page(`${form}<button form="${id}" ${attributes}>${label}</button>`);

export const pages = {
  error: (context, out) => void (context.body = page(`<h1>Provider error: ${out.error}</h1>`)),
  signOut: (context, form) =>
    void (context.body = submit(
      form,
      "op.logoutForm",
      "Sign out at the provider",
      'name="logout" value="yes"',
    )),
  signedOut: (context) => void (context.body = page("<h1>Signed out</h1>")),
  typeCode: (context, form) => void (context.body = submit(form, "op.deviceInputForm", "Continue")),
  confirmCode: (context, form) =>
    void (context.body = submit(form, "op.deviceConfirmForm", "Confirm the code")),
  deviceDone: (context) => void (context.body = page("<h1>Device signed in</h1>")),
} satisfies { error: Configuration["renderError"] } & Record<
  "signOut" | "signedOut" | "typeCode" | "confirmCode" | "deviceDone",
  (context: { body: unknown }, form: string) => void
>;

/** Asks who is there, believes the answer, and grants whatever the client wants. */
export async function interact(
  provider: Provider,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { params, prompt, session } = await provider.interactionDetails(request, response);
  const answer = new URL(request.url ?? "", "http://provider").searchParams;
  if (answer.has("deny")) return provider.interactionFinished(request, response, { error: "access_denied" });

  const accountId = prompt.name === "login" ? answer.get("person") : session?.accountId;
  if (!accountId) {
    response.setHeader("Content-Type", "text/html");
    const form =
      '<label>Person <input name="person"></label><button>Allow</button><button name="deny">Deny</button>';
    return void response.end(page(`<form>${form}</form>`));
  }
  const grant = new provider.Grant({ accountId, clientId: String(params.client_id) });
  grant.addOIDCScope(String(params.scope));
  if (typeof params.resource === "string") grant.addResourceScope(params.resource, String(params.scope));
  const result = { login: { accountId }, consent: { grantId: await grant.save() } };
  return provider.interactionFinished(request, response, result);
}
