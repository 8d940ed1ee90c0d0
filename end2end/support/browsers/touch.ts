// Simulates touch input through the DevTools protocol, so that scrolling, clicks and pointer events follow as on a
// real screen.

import type { CDPSession, Locator, Page } from "@playwright/test";

export interface Point {
  x: number;
  y: number;
}

export async function middleOf(element: Locator): Promise<Point> {
  const box = await element.boundingBox();
  if (!box) throw new Error("it is not on the page");
  return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
}

export class Fingers {
  private at: Point[] = [];

  private constructor(private readonly devtools: CDPSession) {}

  static async on(page: Page): Promise<Fingers> {
    return new Fingers(await page.context().newCDPSession(page));
  }

  async press(...points: Point[]): Promise<void> {
    await this.send("touchStart", points);
  }

  async slide(...to: Point[]): Promise<void> {
    const from = this.at;
    for (const part of [0.25, 0.5, 0.75, 1]) {
      const between = (end: Point, index: number): Point => {
        const start = from[index] ?? end;
        return { x: start.x + (end.x - start.x) * part, y: start.y + (end.y - start.y) * part };
      };
      await this.send("touchMove", to.map(between));
    }
  }

  async lift(): Promise<void> {
    await this.send("touchEnd", []);
  }

  async swipe(from: Point, to: Point): Promise<void> {
    // Sent together, so that a slow machine cannot make a long press of it.
    await Promise.all([this.press(from), this.slide(to)]);
    await this.lift();
  }

  /** With times of their own, so that a slow machine cannot make two taps of it. */
  async doubleTap(point: Point): Promise<void> {
    const now = Date.now() / 1000;
    for (const [step, points] of [[point], [], [point], []].entries())
      await this.send(points.length ? "touchStart" : "touchEnd", points, now + step / 20);
  }

  private async send(
    type: "touchStart" | "touchMove" | "touchEnd",
    points: Point[],
    timestamp?: number,
  ): Promise<void> {
    this.at = points;
    const touchPoints = points.map((point, id) => ({ ...point, id }));
    await this.devtools.send("Input.dispatchTouchEvent", { type, touchPoints, timestamp });
  }
}
