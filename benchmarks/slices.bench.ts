// The window, in Chromium: from a step of the depth slider to its paint.
import { median } from "../core/math/statistics.ts";
import { linearGrid } from "../core/network/grid.ts";
import { rayScan, scanCsv, scanRows } from "../testing/ray-scan.ts";
import { target } from "./target.ts";
import { withWindow } from "./window.ts";

/** Runs in the page: every slice, down and up again, each until the paint after its chart shows it. */
async function stepThrough() {
  const slider = document.querySelector("input[type=range]");
  const canvas = document.querySelector("[aria-label=Slice] canvas");
  const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const { set } = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value");
  const down = Array.from({ length: Number(slider.max) + 1 }, (_, slice) => slice);
  const times = [];
  for (const slice of [...down, ...down.toReversed().slice(1)]) {
    const [{ figure }, start] = [canvas, performance.now()];
    set.call(slider, slice);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    do await painted();
    while (canvas.figure === figure);
    times.push(performance.now() - start);
  }
  return times;
}

export async function run() {
  const geometry = { standoff: 0.01, permittivity: 3.8, depth: 0.048 };
  const reflectors = [{ x: 0.18, y: 0.108, depth: 0.012, size: 0.03 }];
  const scan = rayScan({ ...geometry, reflectors, columns: 200, rows: 150, frequencies: linearGrid(26.5e9, 40e9, 51) });
  const times = await withWindow({ points: 21 }, async (station, page) => {
    await station.call("bench.stop");
    const files = [{ name: "scan.csv", bytes: Buffer.from(scanCsv(scanRows(scan))) }];
    await station.call("scan.amend", { id: await station.call("imaging.open", { files, positionUnit: "" }), geometry });
    await page.getByRole("navigation", { name: "Screens" }).getByRole("button", { name: "Scan" }).click();
    await page.getByRole("img", { name: "Smith chart of the pixel" }).waitFor({ timeout: 120_000 });
    await page.waitForTimeout(500);
    return page.evaluate(stepThrough);
  });
  const longest = Math.max(...times);
  console.log(
    `${times.length} steps through slices of 200 by 150 pixels: ${median(times).toFixed(0)} ms as a rule, ${longest.toFixed(0)} ms at most`,
  );
  target("the longest step, in ms", longest, { most: 50 });
}
