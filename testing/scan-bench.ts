// A station that scans the simulated panel through the instruments and a stage's firmware. No test on it may move Z.
import { expect, onTestFinished } from "vitest";
import { altered, wiredStation } from "./rig.ts";
import { storedScan, worstPixel } from "./scans.ts";

/** Three by two pixels, on the flank of a defect, where half a millimetre shows. */
const CORNERS = { from: { x: 0.04, y: 0.03 }, to: { x: 0.052, y: 0.036 } };
const ERROR = 0.002;

/** The driver, its settings, the simulator's model, and whether a person must put it at its origin. */
export const STAGES = {
  "GRBL with $HX": ["grbl", {}, "GRBL-XY-homing", false],
  "GRBL with no switches": ["grbl", {}, "GRBL-XY-no-switches", true],
  Marlin: ["marlin", {}, "Marlin", false],
  "Marlin with an emergency parser": ["marlin", {}, "Marlin-emergency-parser", false],
  "Marlin with no switches": ["marlin", { switches: false }, "Marlin-no-switches", true],
};
export const STOCK = ["grbl", {}, "GRBL-XY-stock"];

/** A person puts the stage at its origin when asked, and resumes after a pause. `on.move` is called with each move's line. */
export async function scanBench([driver, settings, model], { spoil = (device) => device, ...options } = {}) {
  const name = driver === "grbl" ? "grbl-stage" : driver;
  const on = { move() {}, homings: 0 };
  const watched = (device) =>
    altered(device, {
      receive(message) {
        device.receive(message);
        if (/G1 X/.test(message)) on.move(message);
        if (/\$HX?\n|G28/.test(message)) on.homings++;
      },
    });
  const wired = await wiredStation(
    { stage: [driver, { startSeconds: 0, ...settings }], detector: ["scpi-dmm", { dark: false }] },
    {
      points: 2,
      models: [model],
      unattended: false,
      faults: { noiseFactor: 0 },
      wrap: (device, own) => (own === name ? spoil(watched(device)) : device),
      change({ instruments, bench }) {
        instruments.timeoutSeconds = 60;
        // With no noise, a few states are enough.
        bench.states = bench.states.filter((_, state) => state % 3 === 0);
      },
      ...options,
    },
  );
  const { station, hardware, folder } = wired;
  const board = wired.devices[name];
  onTestFinished(() => expect(board.carriage.zMotion).toBe(0));
  hardware.layPanel("defects");
  await station.call("scan.set", CORNERS);
  const person = { asked: 0, paused: [], atPause() {} };
  let waiting;
  station.subscribe(({ patch }) => {
    if (!patch?.bench) return;
    const { prompt, paused } = patch.bench.activity ?? {};
    if (waiting === (waiting = prompt ?? paused) || !waiting) return;
    if (prompt && !board.holds) hardware.probe = { x: 0, y: 0 };
    if (prompt) person.asked++;
    else person.paused.push(paused);
    if (paused) person.atPause();
    setImmediate(() => void station.call("bench.resume"));
  });
  async function scansRightly(request = "scan.take", id) {
    const loaded = await storedScan(await station.call(request, id), folder);
    expect(worstPixel(loaded.scan)).toBeLessThan(ERROR);
    return loaded;
  }
  return { ...wired, on, person, board, scansRightly };
}
