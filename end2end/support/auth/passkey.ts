// A software passkey, whose key can be saved in a file. It follows section 6 of the WebAuthn specification.

import { createHash, createPrivateKey, generateKeyPairSync, randomBytes, sign } from "node:crypto";
import type { JsonWebKey } from "node:crypto";
import type { Caller } from "../caller";

export interface Passkey {
  id: string;
  userHandle: string;
  key: JsonWebKey;
}

interface Challenge {
  options: string;
  state: string;
}

const PRESENT_AND_VERIFIED = 0x05;
const HAS_CREDENTIAL = 0x40;

const sha256 = (data: string | Buffer) => createHash("sha256").update(data).digest();
const hex = (text: string) => Buffer.from(text, "hex");
const encode = (bytes: Buffer) => bytes.toString("base64url");
const decode = (text = "") => Buffer.from(text, "base64url");

/** The counter stays at 0, as it does for keys that are synced between devices. */
const authenticatorData = (caller: Caller, flags: number) =>
  Buffer.concat([sha256(new URL(caller.url).hostname), Buffer.from([flags, 0, 0, 0, 0])]);

function clientData(caller: Caller, type: string, { options }: Challenge): Buffer {
  const { challenge } = JSON.parse(options) as { challenge: string };
  return Buffer.from(JSON.stringify({ type, challenge, origin: caller.url }));
}

const answer = ({ state }: Challenge, id: string, response: object) => ({
  state,
  credential: JSON.stringify({ id, rawId: id, type: "public-key", response, clientExtensionResults: {} }),
});

/** The caller's address must be `localhost`. */
export async function addPasskey(caller: Caller, name = "Phone"): Promise<Passkey> {
  const challenge = await caller.ok<Challenge>("POST account/passkeys/challenge");
  const key = generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey.export({ format: "jwk" });
  const id = randomBytes(16);
  // CBOR for {kty: EC2, alg: ES256, crv: P-256, x, y}.
  const publicKey = [hex("a5010203262001215820"), decode(key.x), hex("225820"), decode(key.y)];
  const head = authenticatorData(caller, PRESENT_AND_VERIFIED | HAS_CREDENTIAL);
  const data = Buffer.concat([head, Buffer.alloc(16), Buffer.from([0, id.length]), id, ...publicKey]);
  // CBOR for {fmt: "none", attStmt: {}, authData}.
  const attestation = hex("a363666d74646e6f6e656761747453746d74a068617574684461746158");
  const response = {
    attestationObject: encode(Buffer.concat([attestation, Buffer.from([data.length]), data])),
    clientDataJSON: encode(clientData(caller, "webauthn.create", challenge)),
  };
  await caller.ok("POST account/passkeys", { ...answer(challenge, encode(id), response), name });
  const { user } = JSON.parse(challenge.options) as { user: { id: string } };
  return { id: encode(id), userHandle: user.id, key };
}

export async function signInByPasskey(
  caller: Caller,
  { id, userHandle, key }: Passkey,
  moreFlags = 0,
): Promise<Caller> {
  const challenge = await caller.ok<Challenge>("POST auth/passkey/challenge");
  const data = authenticatorData(caller, PRESENT_AND_VERIFIED | moreFlags);
  const client = clientData(caller, "webauthn.get", challenge);
  const signed = Buffer.concat([data, sha256(client)]);
  const response = {
    authenticatorData: encode(data),
    clientDataJSON: encode(client),
    signature: encode(sign("sha256", signed, createPrivateKey({ key, format: "jwk" }))),
    userHandle,
  };
  await caller.ok("POST auth/passkey", answer(challenge, id, response));
  return caller;
}
