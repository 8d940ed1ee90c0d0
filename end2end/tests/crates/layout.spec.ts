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

/** The pairs of a file and one of its own submodules that import each other. */
function mutualWithParent(all: Map<string, string>): string[] {
  const usesChild = (parent: string, child: string) => {
    const code = (all.get(parent) ?? "").replace(/\/\/.*|^pub use [^;]*;/gm, "");
    return new RegExp(`\\b${child.split("/").at(-1)}::`).test(code);
  };
  const definesItems = (name: string) =>
    /^pub(\(\w+\))? (async )?(fn|struct|enum|trait|const|type) /m.test(all.get(name) ?? "");
  return [...all].flatMap(([name, text]) => {
    const parent = name.split("/").slice(0, -1).join("/");
    const isMutual =
      parent && definesItems(parent) && usesChild(parent, name) && imports(name, text, all).includes(parent);
    return isMutual ? [name] : [];
  });
}

test("a file and its submodule that import each other are found", () => {
  const code = { a: "use self::{x::X, y::Y};\npub struct A;", "a/x": "use super::A;", "a/y": "" };
  expect(mutualWithParent(new Map(Object.entries(code)))).toEqual(["a/x"]);
});

const CRATES = ["api", "app", "auth/axum", "auth/leptos", "base/server", "base/ui", "server"].concat(
  ["core", "media", "query"].map((name) => `library/${name}`),
);

for (const crate of CRATES) {
  test(`no files or folders of ${crate} import each other in a circle, and no folder is crowded`, () => {
    const all = modules(`${crate}/src`);
    expect([...inCircles(all), ...mutualWithParent(all)]).toEqual([]);
    const isFolder = (name: string) => [...all.keys()].some((other) => other.startsWith(`${name}/`));
    const folders = [...all.keys()].map((name) => (isFolder(name) ? name : path.posix.dirname(name)));
    expect(
      [...new Set(folders)].filter((one) => folders.filter((other) => other === one).length > 15),
    ).toEqual([]);
  });
}

test("the sign-in crates know nothing of pictures", () => {
  for (const folder of ["auth/axum/src", "auth/leptos/src", "auth/types/src"])
    for (const [name, text] of modules(folder))
      expect(/.*(picture|photo|gallery|thumbnail|picket_api).*/i.exec(text)?.[0], name).toBeUndefined();
});
