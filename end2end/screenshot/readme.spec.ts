import path from "node:path";
import { field, signIn } from "../support/app";
import { expect, test } from "../support/fixtures";
import { paintLandscape } from "./landscape";

const MOODS = [
  ["sunset", ["#47427e", "#ffb37a", "#c9708a", "#2a1b3d"]],
  ["summer", ["#3f8fd6", "#dff1f7", "#8dbfa6", "#17452f"]],
  ["sunrise", ["#7fa9cf", "#ffe2b3", "#e2a071", "#6b3421"]],
  ["night", ["#0a1230", "#3f5f94", "#2d4674", "#070c1d"]],
  ["snow", ["#7ba6c9", "#f1f5f8", "#c5d6e6", "#3a5876"]],
  ["autumn", ["#e5a15c", "#fdeecb", "#d9903f", "#57220f"]],
  ["mist", ["#8fb3ae", "#eef2e6", "#9dbab0", "#173b3c"]],
] as const;
const GROUNDS = ["mountains", "lake", "forest", "dunes"] as const;
const DAYS = [
  "2025-08-16",
  "2025-08-14",
  "2025-05-03",
  "2024-12-28",
  "2023-07-09",
  "2021-10-02",
  "2019-07-04",
];
const FIRST_OF_A_DAY = [1, 4, 6, 16, 20, 23, 26];
const WIDTHS = [900, 450, 800, 1070, 600, 900];

test("draw the README's screenshot", async ({ page, api }) => {
  let seed = 0;
  for (let round = 0; round < 4; round++) {
    for (const [mood, colours] of MOODS) {
      const ground = GROUNDS[++seed % GROUNDS.length] ?? "lake";
      const scene = { seed, colours, ground, width: WIDTHS[seed % WIDTHS.length] ?? 900, height: 600 };
      const buffer = Buffer.from(await page.evaluate(paintLandscape, scene), "base64");
      const { id } = await api.add(
        { name: `${ground}-${seed}.jpg`, mimeType: "image/jpeg", buffer },
        `${mood}, ${ground}`,
      );
      const day = DAYS[FIRST_OF_A_DAY.findLastIndex((first) => first <= seed)];
      await api.caller.ok(`PATCH images/${id}`, { takenAt: `${day}T12:${59 - seed}:00` });
    }
  }
  await signIn(page);
  await expect(page.locator(".tile img.loaded")).not.toHaveCount(0);
  await field(page, "Search").click();
  await field(page, "Search").fill("su");
  await expect(page.getByRole("listbox").getByRole("option")).toHaveCount(4);
  await expect(page.locator(".tile img:not(.loaded)")).toHaveCount(0);
  await page.screenshot({ path: path.join(import.meta.dirname, "../../docs/screenshot.webp"), quality: 88 });
});
