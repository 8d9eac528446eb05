// Scans through the simulated instruments and each firmware. The simulator knows where the probe really is.
import { describe, expect, test } from "vitest";
import { realClock } from "../../../drivers/clock.ts";
import { reassign } from "../../../testing/rig.ts";
import { scanBench, STAGES, STOCK } from "../../../testing/scan-bench.ts";
import { storedScan, worstPixel } from "../../../testing/scans.ts";
import { socat } from "../../../testing/transports.ts";

const near = (x, y) => ({ x: expect.closeTo(x, 6), y: expect.closeTo(y, 6) });

describe.for(Object.entries(STAGES))("%s", ([, stage]) => {
  const byHand = stage[3];

  test("jogs within its soft limits, and scans", async () => {
    const { station, hardware, person, scansRightly } = await scanBench(stage);
    await expect(station.call("stage.jog", { x: 0.01, y: 0 })).rejects.toThrow(/not known; press Home/);
    await station.call("stage.home");
    await station.call("stage.moveTo", { x: 0.19, y: 0.003 });
    await Promise.all([station.call("stage.jog", { x: 0.1, y: 0 }), station.call("stage.jog", { x: 0, y: -0.01 })]);
    expect([station.state.bench.stage.position, hardware.probe]).toEqual(Array(2).fill(near(0.2, 0)));
    await expect(station.call("stage.moveTo", { x: 0, y: 0.201 })).rejects.toThrow(/Y = 201 mm is outside/);
    await scansRightly();
    expect([person.asked, person.paused, hardware.output]).toEqual([Number(byHand), [], false]);
  });

  test("homes again after a link that is lost in mid-move, and after a restart", async () => {
    const { scansRightly, person, on, board, dropLinks } = await scanBench(stage);
    const armed = [dropLinks, () => board.restart()];
    // The moves to the second pixel, and to the first of the second row.
    on.move = (line) => [/X(46|-155)\./, /Y(36|-165)\./][2 - armed.length]?.test(line) && armed.shift()();
    await scansRightly();
    expect(armed).toEqual([]);
    expect(byHand ? person.asked : on.homings).toBe(3);
  });

  test("Stop halts it in mid-move with RF off, and the scan then goes on", async () => {
    const clock = heldClock();
    const { station, hardware, board, person, scansRightly } = await scanBench(stage, { clock });
    await station.call("scan.set", { to: { x: 0.19, y: 0.03 }, step: 0.15 });
    // From the first pixel to the second.
    const stopping = clock.stopWhen(() => hardware.output && board.motion?.to.X - board.motion?.from.X > 5, station);
    await expect(station.call("scan.take")).rejects.toThrow(/stopped/);
    await stopping;
    expect([board.motion, hardware.output, station.state.bench.rf]).toEqual([undefined, false, "off"]);
    expect(hardware.probe.x).toBeLessThan(0.1);
    await scansRightly("scan.resume", station.state.scans.list[0].id);
    expect(person.asked).toBe(Number(byHand));
  });
});

test.for(["GRBL with $HX", "Marlin with an emergency parser"])("Stop ends the homing of %s", async (name) => {
  const clock = heldClock();
  const { station, hardware, board, scansRightly } = await scanBench(STAGES[name], { clock });
  hardware.probe = { x: 0.1, y: 0.1 };
  const stopping = clock.stopWhen(() => board.motion, station);
  await expect(station.call("scan.take")).rejects.toThrow(/stopped/);
  await stopping;
  expect([board.motion, station.state.bench.stage, station.state.scans.list]).toEqual([undefined, undefined, []]);
  expect(Math.abs(hardware.probe.x - 0.1)).toBeLessThan(0.05);
  await scansRightly();
});

test("a stock GRBL is never told $H, unless its user says that this moves no Z axis", async () => {
  const wired = await scanBench(STOCK);
  const { station, board, on, person, scansRightly } = wired;
  await expect(station.call("scan.take")).rejects.toThrow(/only after \$H, which may move Z.*or set \$20=0/);
  board.settings[20] = 0;
  await reassign(wired, "stage", { settings: { startSeconds: 0, feed: 2000 } });
  await scansRightly();
  expect([on.homings, person.asked]).toEqual([0, 1]);
  Object.assign(board, { homingCycles: [["X", "Y"]] }).settings[23] = 2;
  await reassign(wired, "stage", { settings: { startSeconds: 0, noZ: true } });
  await scansRightly();
  expect([on.homings, person.asked]).toEqual([1, 1]);
});

test.for([
  ["grbl-stage", STOCK, ["$H"]],
  ["marlin", STAGES.Marlin, ["G28"]],
  ["marlin", STAGES.Marlin, ["G28 X Y"]],
  ["marlin", STAGES.Marlin, ["G28 X Y R0", "G1 X50", "M400"]],
])("the simulated %s records the Z motion of %#", async ([, stage, lines]) => {
  const { board } = await scanBench(stage);
  for (const line of lines) board.receive(line);
  await board.idle();
  expect(board.carriage.zMotion).toBeGreaterThan(0.05);
  board.carriage.zMotion = 0;
});

test.for([
  ["a Marlin that has stopped", STAGES.Marlin, (board) => (board.state = "stopped"), /Printer stopped/],
  ["a Marlin that skips a move", STAGES.Marlin, (board) => (board.modes.relative = true), /it puts X at/],
  ["a GRBL that hits a switch", STAGES["GRBL with $HX"], (board) => board.carriage.put("X", 200), /alarm 1/],
])("%s pauses the scan with RF off, and Resume homes it", async ([, stage, upset, message]) => {
  const { scansRightly, person, on, board, hardware } = await scanBench(stage);
  on.move = (line) => /X(46|-155)\./.test(line) && (upset(board), (on.move = () => {}));
  const outputs = [];
  person.atPause = () => outputs.push(hardware.output);
  await scansRightly();
  expect([person.paused, outputs, on.homings]).toEqual([[expect.stringMatching(message)], [false], 2]);
});

test("a meter's fault in mid-pixel takes the pixel again after homing, though the stage was pushed meanwhile", async () => {
  const { scansRightly, person, devices, hardware, on, dropLinks } = await scanBench(STAGES.Marlin);
  const meter = devices["scpi-dmm"];
  const receive = meter.receive.bind(meter);
  let readings = 0;
  meter.receive = (message) =>
    message === "INIT" && ++readings >= 29 && !person.paused[0] ? dropLinks() : receive(message);
  person.atPause = () => (hardware.probe = { x: 0.1, y: 0.1 });
  const { drift } = await scansRightly();
  expect([person.paused.length, on.homings, drift.visits]).toEqual([1, 2, 3]);
});

test.for(["GRBL with no switches", "Marlin with no switches"])(
  "Home lets %s be put at its origin anew",
  async (name) => {
    const { station, hardware, person } = await scanBench(STAGES[name]);
    for (let round = 0; round < 2; round++) {
      await station.call("stage.home");
      await station.call("stage.jog", { x: 0.01, y: 0.02 });
    }
    expect([person.asked, hardware.probe]).toEqual([2, near(0.01, 0.02)]);
  },
);

test("a Marlin whose Z is moved during a scan pauses it, and one whose Z was set before does not", async () => {
  const { station, board, on, person, scansRightly } = await scanBench(STAGES.Marlin);
  const turnKnob = () =>
    [board.count, board.target, board.motion?.from, board.motion?.to].forEach((each) => each && (each.Z = height));
  let height = 3;
  await station.call("stage.home");
  turnKnob();
  await scansRightly();
  expect(person.paused).toEqual([]);
  height = 4;
  on.move = (line) => /X46\./.test(line) && person.paused.length === 0 && turnKnob();
  await scansRightly();
  expect(person.paused).toEqual([expect.stringMatching(/its Z axis has moved/)]);
});

test("a scan does not go on from another origin, though it does at another feed", async () => {
  const wired = await scanBench(STAGES.Marlin);
  const { station, on, scansRightly } = wired;
  on.move = (line) => /X46\./.test(line) && ((on.move = () => {}), void station.call("bench.stop"));
  await expect(station.call("scan.take")).rejects.toThrow(/stopped/);
  const [{ id }] = station.state.scans.list;
  await reassign(wired, "stage", { settings: { startSeconds: 0, switches: false } });
  await expect(station.call("scan.resume", id)).rejects.toThrow(/the way that it finds its origin, has changed/);
  await reassign(wired, "stage", { settings: { startSeconds: 0, feed: 1000 } });
  await scansRightly("scan.resume", id);
});

test("a shifter may not share the stage's controller", async () => {
  const wired = await scanBench(STAGES["GRBL with $HX"]);
  await reassign(wired, "shifter", {
    driver: "grbl",
    resource: wired.resources["grbl-stage"],
    settings: { axis: "Z" },
  });
  await expect(wired.station.call("scan.take")).rejects.toThrow(
    /the XY stage and the shifter control have one resource/,
  );
});

test("a long wait does not let a Marlin's motors go", async () => {
  const { station, clock, hardware } = await scanBench(STAGES.Marlin);
  await station.call("stage.home");
  await clock.sleep(600);
  await station.call("stage.jog", { x: 0.01, y: 0 });
  expect(hardware.probe).toEqual(near(0.01, 0));
});

test("returns to the reference spot take out a drift of the bench, and say how large it was", async () => {
  const { station, hardware, clock, folder } = await scanBench(STAGES["GRBL with $HX"]);
  const { panel } = hardware;
  const errorWith = async (referenceSeconds) => {
    await station.call("scan.set", { referenceSeconds });
    let begun;
    hardware.panel = (...at) => {
      const { re, im } = panel(...at);
      return { re: re + 0.004 * (clock.now() - (begun ??= clock.now())), im };
    };
    const { scan, drift } = await storedScan(await station.call("scan.take"), folder);
    return { error: worstPixel(scan), drift };
  };
  const [plain, corrected] = [await errorWith(null), await errorWith(1)];
  expect(plain.drift).toBeUndefined();
  expect(corrected.error).toBeLessThan(plain.error / 4);
  expect(corrected.drift.visits).toBeGreaterThan(2);
  expect(corrected.drift.largest).toBeGreaterThan(plain.error);
});

test.runIf(socat).for(["GRBL with $HX", "Marlin"])("%s scans on a serial port", async (name) => {
  const [driver] = STAGES[name];
  const { station, scansRightly } = await scanBench(STAGES[name], { serial: [driver] });
  expect(await station.call("instruments.test", "stage")).toMatch(/^(GRBL 1\.1h|Marlin 2)/);
  await scansRightly();
});

/** Virtual time. Once `condition` holds it keeps to real time, and Stop is pressed. */
function heldClock() {
  let [time, watch, slow] = [0, () => {}, false];
  return {
    now: () => time,
    async sleep(seconds) {
      time += seconds;
      watch();
      await (slow ? realClock.sleep(seconds) : new Promise(setImmediate));
    },
    stopWhen: (condition, station) =>
      new Promise((resolve) => {
        watch = () => {
          if (slow || !condition()) return;
          slow = true;
          resolve(station.call("bench.stop").then(() => ([slow, watch] = [false, () => {}])));
        };
      }),
  };
}
