import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";

export class Release {
  constructor(readonly name: string) {}

  path(file: string): string {
    return path.join(import.meta.dirname, this.name, file);
  }

  has(file: string): boolean {
    return existsSync(this.path(file));
  }

  read<T>(file: string): T {
    return JSON.parse(readFileSync(this.path(file), "utf8")) as T;
  }
}

export const RELEASES: Release[] = readdirSync(import.meta.dirname, { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map((entry) => new Release(entry.name));
