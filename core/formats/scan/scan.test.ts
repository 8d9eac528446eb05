import { describe, expect, test } from "vitest";
import { rayScan, scanCsv, scanFiles, scanRows } from "../../../testing/ray-scan.ts";
import { Quality } from "../../estimation/quality.ts";
import { seededRandom } from "../../math/random.ts";
import { linearGrid } from "../../network/grid.ts";
import { readScanTable } from "./table.ts";
import { readScanTraces } from "./traces.ts";
import { writeScanTable } from "./write.ts";

const reflectors = [{ x: 0.004, y: 0.002, depth: 0.01, size: 0.1 }];
const SCAN = rayScan({ columns: 6, rows: 4, step: 2.5e-3, frequencies: linearGrid(30e9, 36e9, 3), reflectors });
const ROWS = scanRows(SCAN);

function read(text, options) {
  const warnings = [];
  return { scan: readScanTable(text, (message) => warnings.push(message), options), warnings };
}

function expectSame(scan, truth = SCAN) {
  const near = (axis) => ({ count: axis.count, step: expect.closeTo(axis.step, 4) });
  expect(scan).toMatchObject({ x: near(truth.x), y: near(truth.y), frequencies: truth.frequencies });
  const worst = truth.re.reduce(
    (most, re, i) => Math.max(most, Math.hypot(re - scan.re[i], truth.im[i] - scan.im[i])),
    0,
  );
  expect(worst).toBeLessThan(2e-6);
}

const table = (heading, cells) => `${heading}\n${ROWS.map((row) => cells(...row)).join("\n")}\n`;

describe("a table", () => {
  test.each([
    ["in any order", scanCsv(ROWS.toSorted((a, b) => a[3] - b[3]))],
    ["with decimal commas", scanCsv(ROWS).replaceAll(",", ";").replaceAll(".", ",")],
    [
      "in metres and hertz",
      table("f_Hz\ty_m\tx_m\treal\timag", (x, y, f, re, im) => [f, y / 1e3, x / 1e3, re, im].join("\t")),
    ],
    [
      "in dB and degrees, with a Z that stays",
      table("X position [cm],Y position [cm],Z (mm),Freq (MHz),S11 (dB),S11 (deg)", (x, y, f, re, im) => [
        ...[x / 10, y / 10, 5, f / 1e6],
        ...[10 * Math.log10(re * re + im * im), (Math.atan2(im, re) * 180) / Math.PI],
      ]),
    ],
  ])("reads %s", (_, text) => {
    const { scan, warnings } = read(text);
    expectSame(scan);
    expect(warnings).toEqual([]);
  });

  test("of many blocks reads whole, and a fault in a late one names its line", () => {
    const large = rayScan({ columns: 80, rows: 80 });
    const lines = scanCsv(scanRows(large)).split("\n");
    expectSame(read(lines.join("\n")).scan, large);
    expect(() => read(lines.with(70_000, "1.8,1.8,40,0.1,oops").join("\n"))).toThrow(/^line 70001: "oops"/);
  });

  test("of a line needs no Y", () => {
    const line = ROWS.filter(([, y]) => y === 0).map(([x, , f, re, im]) => [x, f, re, im]);
    expect(read(`X (mm),Frequency (Hz),Re,Im\n${line.join("\n")}`).scan).toMatchObject({
      x: { count: 6 },
      y: { count: 1 },
    });
  });

  test("has positions as the stage reported them put on their grid", () => {
    const random = seededRandom(2);
    const off = new Map(ROWS.map(([x, y]) => [`${x} ${y}`, 0.4 * (random.uniform() - 0.5)]));
    const { scan, warnings } = read(scanCsv(ROWS.map(([x, y, ...rest]) => [x + off.get(`${x} ${y}`), y, ...rest])));
    expectSame(scan);
    expect(warnings).toEqual([expect.stringMatching(/slightly uneven: positions in X/)]);
  });

  test("leaves an absent column, and a value that the meter could not give, missing", () => {
    const { scan } = read(scanCsv(ROWS.filter(([x]) => x !== 5).with(0, [0, 0, 30e9, 9.9e37, 0])));
    expect(scan.x).toEqual({ start: 0, step: 0.0025, count: 6 });
    expect(scan.re.filter(Number.isNaN)).toHaveLength(4 * 3 + 1);
  });

  test("keeps the last of a repeated value, and says so", () => {
    const { scan, warnings } = read(scanCsv([[0, 0, 30e9, 0.9, 0.9], ...ROWS]));
    expectSame(scan);
    expect(warnings).toEqual([expect.stringMatching(/^line 3: .* 1 repeat/)]);
  });

  test.each([
    [
      scanCsv(ROWS.map(([x, ...rest]) => [x === 12.5 ? 13.7 : x, ...rest])),
      /uneven: X mostly steps by 2.5 mm.* 10 mm to 13.7 mm/,
    ],
    [scanCsv(ROWS.with(5, [0, 7500, 30e9, 0, 0])), /uneven: Y .* 7.5 mm to 7500 mm/],
    [scanCsv([...ROWS, ...ROWS]), /line 74: .* each scan in a file of its own/],
    [scanCsv(ROWS).replace("X (mm)", "X"), /"X" gives no known unit/],
    [scanCsv(ROWS).replace("\n2.5,", "\n,"), /line 5: there is no position/],
    [table("X (mm),Y (mm),Frequency (Hz),Magnitude (dB)", (x, y, f) => [x, y, f, -3]), /no phase/],
    [table("X (mm),Y (mm),Z (mm),Frequency (Hz),Re,Im", (x, y, ...rest) => [x, 0, y, ...rest]), /Z changes/],
    [scanCsv(Array.from({ length: 800 }, (_, i) => [i, i, 30e9, 0, 0])), /800 by 800 pixels .* too large/],
  ])("is refused by its cause: %#", (text, cause) => expect(() => read(text)).toThrow(cause));

  test("that Standwave wrote reads back with its flags and its gaps", () => {
    const scan = structuredClone(SCAN);
    [scan.quality[7], scan.re[9], scan.im[9]] = [Quality["no-response"], NaN, NaN];
    const back = read(writeScanTable(scan, ['=SUM(A1), "panel"']));
    expect(back).toEqual({ scan: { ...scan, re: back.scan.re, im: back.scan.im }, warnings: [] });
    expect([...back.scan.re]).toEqual(
      [...scan.re].map((value) => (Number.isNaN(value) ? NaN : expect.closeTo(value, 6))),
    );
  });
});

describe("Touchstone files", () => {
  async function readFiles(files, options) {
    const warnings = [];
    const warn = (message) => warnings.push(message);
    return { scan: await readScanTraces(Object.keys(files), (name) => files[name], warn, options), warnings };
  }
  const p = (mm) => String(mm).replace(".", "p").replace("-", "m");

  test.each([
    [(x, y) => `x${x}mm_y${y}mm.s1p`, 0],
    [(x, y) => `box 7/Max X=${x / 10} cm, Y=${y / 10} cm.S1P`, 0],
    [(x, y) => `y${y}mmx${x}mm.s1p`, 0],
    [(x, y) => `scan_x${p(x - 5)}_y${p(y - 5)}.s1p`, -0.005],
    [(x, y) => `scan-x-${x}-y-${y}.s1p`, 0],
    [(x, y) => `epoxy2_${x - 5}_${y}.s1p`, -0.005],
  ])("are placed by names like %s", async (nameOf, start) => {
    const { scan, warnings } = await readFiles({ ...scanFiles(SCAN, nameOf), "notes.txt": "" });
    expectSame(scan);
    expect(scan.x.start).toBe(start);
    expect(warnings).toEqual(/[cm]m/.test(nameOf(1, 1)) ? [] : Array(2).fill(expect.stringMatching(/taken as mm/)));
  });

  test("that count steps need their step", async () => {
    const files = scanFiles(SCAN, (x, y) => `x${x / 2.5}_y${y / 2.5}.s1p`);
    await expect(readFiles(files)).rejects.toThrow(/may count steps.*--position-unit/);
    expectSame((await readFiles(files, { positionUnit: "2.5mm" })).scan);
  });

  test("with no position are left out by name", async () => {
    const { scan, warnings } = await readFiles({ ...scanFiles(SCAN), "short.s1p": "" });
    expectSame(scan);
    expect(warnings).toEqual(['"short.s1p" gives no position; left out']);
  });

  test.each([
    [{ "x5mm_y5mm.s1p": "# GHz S RI\n30 0 1\n" }, /"x5mm_y5mm.s1p" has other frequencies/],
    [{ "x5mm_y5mm.s1p": "# GHz S RI\n30 0 oops\n" }, /^x5mm_y5mm.s1p: line 2/],
    [{ "x5mm_y5mm again.s1p": "" }, /at one position/],
  ])("are refused by the one at fault: %#", async (odd, cause) => {
    await expect(readFiles({ ...scanFiles(SCAN), ...odd })).rejects.toThrow(cause);
  });
});
