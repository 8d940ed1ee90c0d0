// Fills the library through the API, and reads it back.

import { Caller, uploadForm } from "./caller";
import { picture, type TestFile } from "./pictures";
import { API_TOKEN } from "./server";

export interface Image {
  id: string;
  filename: string;
  tags: string[];
}

/** An API client with the test token, for filling the library and checking what the app really did. */
export class Api {
  readonly caller: Caller;

  constructor(url: string) {
    this.caller = new Caller(url, { bearer: API_TOKEN });
  }

  /** Uploads a file. Given only a name, it generates a picture that is unique to that name. */
  add(file: string | TestFile, tags = ""): Promise<Image> {
    return this.caller.ok("POST images", uploadForm(typeof file === "string" ? picture(file) : file, tags));
  }

  /** Uploads the pictures in order, so that the last is the newest. */
  async addAll(tagsByName: Record<string, string>): Promise<void> {
    for (const [name, tags] of Object.entries(tagsByName)) await this.add(name, tags);
  }

  /** Tiny pictures named `0.png` and up, several at a time. */
  async addMany(count: number, tags = ""): Promise<void> {
    let next = 0;
    const work = async () => {
      while (next < count) await this.add(picture(`${next}.png`, 24 + (next++ % 5) * 6, 32), tags);
    };
    await Promise.all([work(), work(), work(), work()]);
  }

  /** `count` pictures for each day such as `2019-07-04`, named `2019-07-04 0.png` and up. The first is taken last. */
  async addDays(counts: Record<string, number>, tags = ""): Promise<void> {
    const all = Object.entries(counts).flatMap(([day, count]) =>
      Array.from({ length: count }, (_, n) => ({ day, n })),
    );
    const work = async () => {
      for (let next = all.pop(); next; next = all.pop()) {
        const form = uploadForm(picture(`${next.day} ${next.n}.png`, 24 + (all.length % 5) * 6, 32), tags);
        form.set(
          "takenAt",
          new Date(Date.parse(`${next.day}T23:00Z`) - next.n * 1000).toISOString().slice(0, 19),
        );
        await this.caller.ok("POST images", form);
      }
    };
    await Promise.all([work(), work(), work(), work()]);
  }

  async total(query = ""): Promise<number> {
    return (await this.caller.ok<{ total: number }>(`GET images?q=${encodeURIComponent(query)}`)).total;
  }

  /** The tags of the newest hundred pictures, sorted, by file name. */
  async tagsByName(): Promise<Record<string, string[]>> {
    const items = await this.caller.items<Image>("images?limit=100");
    return Object.fromEntries(items.map((image) => [image.filename, image.tags.toSorted()]));
  }
}
