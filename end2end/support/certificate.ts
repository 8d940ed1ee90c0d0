// Issues TLS certificates for tests, with openssl.

import { execFileSync } from "node:child_process";
import path from "node:path";

export interface Certificate {
  /** Paths of PEM files. */
  authority: string;
  certificate: string;
  key: string;
}

/** A certificate for `host`, signed by a new private authority, or by itself as `openssl req -x509` has it. */
export function issueCertificate(folder: string, host: string, isSelfSigned = false): Certificate {
  const file = (name: string) => path.join(folder, `${name}.pem`);
  const make = (name: string, ...more: string[]) => {
    const key = [
      "-newkey",
      "ec",
      "-pkeyopt",
      "ec_paramgen_curve:P-256",
      "-nodes",
      "-keyout",
      file(`${name}-key`),
    ];
    execFileSync("openssl", ["req", "-x509", "-days", "2", ...key, "-out", file(name), ...more], {
      stdio: "pipe",
    });
  };
  if (isSelfSigned) {
    make("site", "-subj", `/CN=${host}`, "-addext", `subjectAltName=DNS:${host}`);
    return { authority: file("site"), certificate: file("site"), key: file("site-key") };
  }
  make("authority", "-subj", "/CN=Test authority");
  make(
    "site",
    ...["-subj", `/CN=${host}`, "-CA", file("authority"), "-CAkey", file("authority-key")],
    ...["-addext", `subjectAltName=DNS:${host}`, "-addext", "basicConstraints=CA:FALSE"],
  );
  return { authority: file("authority"), certificate: file("site"), key: file("site-key") };
}
