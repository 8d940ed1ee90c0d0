export interface Scene {
  seed: number;
  width: number;
  height: number;
  /** Top of the sky, horizon, far hills, near hills. */
  colours: readonly [string, string, string, string];
  ground: "mountains" | "lake" | "forest" | "dunes";
}

/** Paints a landscape, and gives it as a JPEG in base64. It runs in the browser, so it uses nothing outside itself. */
export function paintLandscape({ seed, width, height, colours, ground }: Scene): string {
  const [sky, horizon, far, near] = colours;
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  let state = seed * 7919 + 104_729;
  const random = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  const mix = (from: string, to: string, part: number) =>
    `color-mix(in oklab, ${from}, ${to} ${part * 100}%)`;
  const fade = (top: number, bottom: number, from: string, to: string) => {
    const gradient = pen.createLinearGradient(0, top, 0, bottom);
    gradient.addColorStop(0, from);
    gradient.addColorStop(1, to);
    return gradient;
  };

  const land = ground === "lake" ? height * 0.62 : height;
  pen.fillStyle = fade(0, land * 0.62, sky, horizon);
  pen.fillRect(0, 0, width, height);
  Object.assign(pen, { fillStyle: "#fff8e6", shadowColor: "#fff3d0", shadowBlur: 70 });
  pen.arc(width * (0.15 + random() * 0.7), land * (0.2 + random() * 0.2), 22 + random() * 26, 0, 2 * Math.PI);
  pen.fill();
  pen.shadowBlur = 0;

  const layers = 5;
  for (let layer = 0; layer < layers; layer++) {
    const octaves = { mountains: 6, lake: 5, forest: 3, dunes: 1 }[ground];
    const phases = Array.from({ length: octaves }, () => random() * 20);
    const wave = (angle: number) =>
      ground === "mountains" ? 1 - 2 * Math.abs(Math.sin(angle / 2)) : Math.sin(angle);
    const base = land * (0.48 + layer * 0.11);
    const ridge = (x: number) =>
      phases.reduce(
        (y, phase, octave) => y - (wave((x / 130) * 2.1 ** octave + phase) * land * 0.06) / 2 ** octave,
        base,
      );
    const colour = mix(far, near, layer / (layers - 1));
    pen.fillStyle = fade(base - 30, base + land * 0.3, colour, mix(colour, horizon, 0.4 - layer * 0.1));
    pen.beginPath();
    pen.moveTo(0, land);
    for (let x = 0; x <= width; x += 2) pen.lineTo(x, ridge(x));
    pen.lineTo(width, land);
    pen.fill();
    for (let x = 0; ground === "forest" && layer > 0 && x < width; x += 4 + random() * layer * 11) {
      const size = (layer * 14 + 8) * (0.6 + random());
      pen.fill(new Path2D(`M${x - size / 4} ${ridge(x) + 10}l${size / 4} ${-size}l${size / 4} ${size}z`));
    }
  }

  if (ground === "lake") {
    for (let y = 0; y < height - land; y += 2) {
      pen.drawImage(canvas, 0, land - y * 1.5 - 2, width, 2, (random() - 0.5) * y * 0.1, land + y, width, 2);
    }
  }
  return canvas.toDataURL("image/jpeg", 0.92).replace(/^.*,/, "");
}
