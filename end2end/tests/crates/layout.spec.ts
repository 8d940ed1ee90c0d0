// The walls that docs/architecture.md describes, and that the compiler cannot keep.

import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "@playwright/test";

const ROOT = path.resolve(import.meta.dirname, "../../..");

/** Each module's path and its text, without tests. */
function modules(folder: string): Map<string, string> {
  const files = readdirSync(path.join(ROOT, folder), { recursive: true, encoding: "utf8" });
  const sources = files.filter((file) => file.endsWith(".rs") && !/\btests\b/.test(file));
  const read = (file: string) => readFileSync(path.join(ROOT, folder, file), "utf8");
  return new Map(
    sources.map((file) => [
      file.replace(/(^lib|^main|\/mod)?\.rs$/, ""),
      read(file).replace(/#\[cfg\(test\)\]\nmod tests \{[^]*/, ""),
    ]),
  );
}

/** The modules of the same crate that one names, with `use` trees spread out. */
function imports(name: string, text: string, all: Map<string, string>): string[] {
  let flat = text.replace(/\/\/.*/g, "").replace(/\s*([{},])\s*/g, "$1");
  const innermost = /([\w:]+::)\{([^{}]*)\}/;
  const spread = (_: string, stem: string, items: string) => items.replace(/[^,]+/g, (item) => stem + item);
  while (innermost.test(flat)) flat = flat.replace(innermost, spread);
  return [...flat.matchAll(/\b(crate|super)(::\w+)+/g)].map(([whole]) => {
    const place = whole.startsWith("crate") ? [] : name.split("/");
    for (const part of whole.split("::")) {
      if (part === "super") place.pop();
      else if (all.has([...place, part].join("/"))) place.push(part);
    }
    return place.join("/");
  });
}

/** The parts of one folder, files or folders, that lead back to themselves. */
function inCircles(all: Map<string, string>): string[] {
  const edges = new Map<string, Set<string>>();
  for (const [name, text] of all) {
    for (const target of imports(name, text, all)) {
      const [from, to] = [name.split("/"), target.split("/")];
      const depth = from.findIndex((part, index) => part !== to[index]) + 1;
      if (depth === 0 || to.length < depth || !name || !target) continue;
      const key = from.slice(0, depth).join("/");
      edges.set(key, (edges.get(key) ?? new Set<string>()).add(to.slice(0, depth).join("/")));
    }
  }
  return [...edges.keys()].filter((start) => {
    const reached = new Set(edges.get(start));
    for (const next of reached) for (const further of edges.get(next) ?? []) reached.add(further);
    return reached.has(start);
  });
}

test("a circle is found where there is one", () => {
  const code = { a: "", "a/x": "use crate::{b::{self, B}, c};", b: "use super::a::A;", c: "" };
  expect(inCircles(new Map(Object.entries(code)))).toEqual(["a", "b"]);
});

for (const folder of ["auth/axum/src", "server/src", "app/src"]) {
  test(`no folder of ${folder} is in an import circle`, () => {
    const all = modules(folder);
    const isFolder = (name: string) => [...all.keys()].some((other) => other.startsWith(`${name}/`));
    expect(inCircles(all).filter(isFolder)).toEqual([]);
  });
}

test("no file of the browser's half is in an import circle", () => {
  expect(inCircles(modules("auth/leptos/src"))).toEqual([]);
});

test("the sign-in crates know nothing of pictures", () => {
  for (const folder of ["auth/axum/src", "auth/leptos/src", "auth/types/src"])
    for (const [name, text] of modules(folder))
      expect(/.*(picture|photo|gallery|thumbnail|picket_api).*/i.exec(text)?.[0], name).toBeUndefined();
});
