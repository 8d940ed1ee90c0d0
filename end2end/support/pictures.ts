// Generates small test pictures.

import { createHash } from "node:crypto";
import { PNG } from "pngjs";

/** In the shape that Playwright's `setInputFiles` takes. */
export interface TestFile {
  name: string;
  mimeType: string;
  buffer: Buffer;
}

export type Colour = [red: number, green: number, blue: number];

export function paint(
  name: string,
  width: number,
  height: number,
  colourAt: (x: number, y: number) => Colour,
): TestFile {
  const png = new PNG({ width, height });
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) png.data.set([...colourAt(x, y), 255], (y * width + x) * 4);
  }
  return { name, mimeType: "image/png", buffer: PNG.sync.write(png, { filterType: 2 }) };
}

/** Stripes whose colours come from the name, so that different names are never duplicates. */
export function picture(name: string, width = 120, height = 80): TestFile {
  const hash = createHash("sha256").update(name).digest();
  return paint(name, width, height, (x) => {
    const stripe = Math.floor((x / width) * 8) * 3;
    return [hash.readUInt8(stripe), hash.readUInt8(stripe + 1), hash.readUInt8(stripe + 2)];
  });
}

/** One pixel that is black, then white. */
export function animatedGif(name: string): TestFile {
  const header = "474946383961" + "01000100800000" + "000000ffffff";
  const frame = (pixel: string) => "21f904000a000000" + "2c000000000100010000" + `0202${pixel}0100`;
  return {
    name,
    mimeType: "image/gif",
    buffer: Buffer.from(`${header}${frame("44")}${frame("4c")}3b`, "hex"),
  };
}

/** The same picture as a heavier file. Decoders ignore what follows its end. */
export function padded(file: TestFile, extraBytes: number): TestFile {
  return { ...file, buffer: Buffer.concat([file.buffer, Buffer.alloc(extraBytes)]) };
}
