// Stepper stages, which lose their origin with their connection. The simulator knows where the stage really is.
import { describe, expect, test, vi } from "vitest";
import { rmsError, shim } from "../../testing/forward.ts";
import { altered, arduino, reassign, STAGE, wiredStation } from "../../testing/rig.ts";
import { socat } from "../../testing/transports.ts";

const grbl = (settings) => [STAGE[0], { ...STAGE[1], ...settings }];
/** How GRBL was driven before it had a driver, and as stored projects still have it. */
const OWN_COMMANDS = [
  "custom",
  {
    startSeconds: 0,
    acknowledgement: "ok",
    identify: "$G",
    identity: "ok",
    setUp: "G21 G90",
    select: "G1 X{value} F600 | G4 P0.01",
    moveSeconds: 0,
  },
];
const NO_SWITCHES = { models: ["GRBL-no-switches"] };

/** A person puts the stage at its origin when asked, and resumes after a pause. `on.move` is called with each move's number. */
async function stageBench(shifter, options = {}) {
  const on = { move() {}, moves: 0, dropsOks: 0 };
  const wrap = (device, name) =>
    name !== "grbl"
      ? device
      : altered(device, {
          receive(message) {
            device.receive(message);
            if (/G1 X/.test(message)) on.move(++on.moves);
          },
          async nextReply(...args) {
            const reply = await device.nextReply(...args);
            return String(reply) === "ok\r\n" && --on.dropsOks === 0 ? device.nextReply(...args) : reply;
          },
        });
  const change = ({ instruments }) => void (instruments.timeoutSeconds = options.timeoutSeconds ?? 60);
  const wired = await wiredStation(
    { shifter, detector: "scpi-dmm" },
    { points: 2, unattended: false, wrap, change, ...options },
  );
  const { station, hardware, devices } = wired;
  if (shifter === OWN_COMMANDS) await reassign(wired, "shifter", { resource: wired.resources.grbl });
  hardware.load = { kind: "shim", length: 0.009 };
  const person = { asked: [], paused: [], present: true };
  station.subscribe(({ patch }) => {
    const { prompt, paused } = patch?.bench?.activity ?? {};
    if (prompt) person.asked.push(prompt);
    if (paused) person.paused.push(paused);
    if (!(prompt || paused) || !person.present) return;
    if (prompt) hardware.setControl(0);
    setImmediate(() => void station.call("bench.resume"));
  });
  const sweepsCorrectly = async () => {
    await station.call("measure.single");
    const { gamma } = await station.call("export.result");
    expect(rmsError(gamma, shim(gamma.frequencies, 0.009))).toBeLessThan(0.015);
    expect(devices.grbl.carriage.reached.X[0]).toBeGreaterThanOrEqual(0);
    expect(devices.grbl.carriage.reached.X[1]).toBeCloseTo(8, 2);
  };
  return { ...wired, on, person, sweepsCorrectly, board: devices.grbl };
}

describe.for([
  ["GRBL with homing", STAGE, {}, 0],
  ["GRBL with no switches", STAGE, NO_SWITCHES, 1],
  ["your own commands", OWN_COMMANDS, NO_SWITCHES, 1],
])("a stage on %s", ([, shifter, options, asks]) => {
  test("finds its origin once for two sweeps, and is parked", async () => {
    const { sweepsCorrectly, person, hardware } = await stageBench(shifter, options);
    await sweepsCorrectly();
    await sweepsCorrectly();
    expect([person.asked.length, person.paused, hardware.controlSetting]).toEqual([
      asks,
      [],
      shifter === STAGE ? 1 : 0,
    ]);
  });

  test("finds it again after a link that is lost in mid-move", async () => {
    const { sweepsCorrectly, person, on, dropLinks } = await stageBench(shifter, options);
    on.move = (number) => number === 9 && dropLinks();
    await sweepsCorrectly();
    expect(person.asked).toHaveLength(2 * asks);
  });

  test.for([1, 2])("finds it again after `ok` number %i of a move is dropped", async (which) => {
    const { sweepsCorrectly, person, on } = await stageBench(shifter, { ...options, timeoutSeconds: 0.3 });
    on.move = (number) => number === 9 && (on.dropsOks = which);
    await sweepsCorrectly();
    expect(person.asked.length).toBeGreaterThanOrEqual(2 * asks);
  });
});

test.for([STAGE, OWN_COMMANDS])("a stage whose position is lost is not parked: %#", async (shifter) => {
  const { station, person, on, dropLinks, hardware } = await stageBench(shifter, NO_SWITCHES);
  on.move = (number) => number === 9 && ((person.present = false), dropLinks());
  const stopped = station.call("measure.single").catch((error) => error);
  await vi.waitUntil(() => person.asked.length === 2, 60_000);
  expect(person.asked[1]).toMatch(/^The stage's position was lost\. Put the stage at its origin/);
  await station.call("bench.stop");
  expect([(await stopped).message, on.moves, hardware.output]).toEqual(["stopped before the end", 9, false]);
});

test("a program that drove a stage by its own commands still sweeps with nobody there, and is told what was assumed", async () => {
  const { station, person, sweepsCorrectly, hardware } = await stageBench(OWN_COMMANDS, {
    ...NO_SWITCHES,
    unattended: true,
  });
  const notices = [];
  station.subscribe(({ message }) => message && notices.push(message));
  hardware.setControl(0);
  await sweepsCorrectly();
  expect([person.asked, notices]).toEqual([[], [expect.stringMatching(/assumed to have been done: Put the stage/)]]);
});

test("Stop in mid-move keeps the origin", async () => {
  const { station, person, on, sweepsCorrectly, hardware } = await stageBench(STAGE, NO_SWITCHES);
  let stopping;
  on.move = (number) => number === 5 && (stopping = station.call("bench.stop"));
  await expect(station.call("measure.single")).rejects.toThrow(/stopped/);
  await stopping;
  expect(hardware.controlSetting).toBe(1);
  await sweepsCorrectly();
  expect(person.asked).toHaveLength(1);
});

test.for([{}, NO_SWITCHES])(
  "a board that restarts between two sweeps, on one connection, is noticed: %j",
  async (options) => {
    const { sweepsCorrectly, board } = await stageBench(STAGE, options);
    await sweepsCorrectly();
    board.restart();
    await sweepsCorrectly();
  },
);

test.for([
  ["homes upwards", { 23: 0 }, {}],
  ["reports work positions in inches", { 10: 0, 13: 1 }, { workOffset: -5 }],
  ["has a stored offset", {}, { workOffset: -5 }],
  ["does not restart", {}, { restartsOnOpening: false }],
])("a board that %s goes to the same places", async ([, settings, traits]) => {
  const { sweepsCorrectly, board } = await stageBench(STAGE);
  Object.assign(Object.assign(board, traits).settings, settings);
  await sweepsCorrectly();
});

test.runIf(socat)("on a serial port it starts at 115200 baud, and says what it is", async () => {
  const wired = await stageBench(STAGE, { serial: ["grbl"] });
  await reassign(wired, "shifter", {});
  expect(wired.station.state.project.settings.instruments.assignments.shifter.serial.baudRate).toBe(115_200);
  expect(await wired.station.call("instruments.test", "shifter")).toMatch(/^GRBL 1\.1h\.20190830 /);
  await wired.sweepsCorrectly();
});

test("a limit switch pauses the sweep, and Resume homes a board that has gone deaf", async () => {
  const { station, person, on, board, hardware } = await stageBench(STAGE);
  board.restartsOnOpening = false;
  // The belt slips, so that the move back to the first state ends on the switch.
  on.move = (number) => number === 12 && hardware.setControl(2);
  await station.call("measure.single");
  expect(person.paused).toEqual([expect.stringMatching(/^GRBL stage at .*alarm 1: a limit switch was hit/)]);
  const { gamma } = await station.call("export.result");
  expect(rmsError(gamma, shim(gamma.frequencies, 0.009))).toBeLessThan(0.015);
});

test("the overshoot takes out backlash", async () => {
  const positions = async (overshoot) => {
    const { station } = await stageBench(grbl({ overshoot }), { faults: { backlash: 0.1, noiseFactor: 0 } });
    await station.call("measure.single");
    const { content } = (await station.call("export.readings"))[0];
    return content.split("\n").filter((line) => /^\d/.test(line));
  };
  const [plain, some, more] = [await positions(0), await positions(0.6), await positions(2)];
  expect(some).toEqual(more);
  expect(plain).not.toEqual(more);
});

test.for([
  [
    "a switch that never closes",
    STAGE,
    ({ board }) => (board.brokenSwitch = true),
    /"\$H": alarm 9: homing found no switch/,
  ],
  [
    "limits beyond the travel",
    grbl({ maxVolts: 30 }),
    () => {},
    /GRBL stage at .* has 19 mm of travel on X, and its highest position is 30 mm/,
  ],
  ["a state beyond the limits", grbl({ maxVolts: 7 }), () => {}, /a state needs 7.5 mm, outside the shifter's limits/],
  [
    "another board",
    STAGE,
    (wired) => reassign(wired, "shifter", { resource: wired.resources["scpi-analyzer"] }),
    /GRBL stage at .*"\$I": no reply/,
    0.3,
  ],
])("%s is reported before RF goes on or the stage moves", async ([, shifter, prepare, message, timeoutSeconds]) => {
  const wired = await stageBench(shifter, { unattended: true, timeoutSeconds });
  await prepare(wired);
  const states = [];
  wired.station.subscribe(({ patch }) => states.push(patch?.bench?.rf));
  await expect(wired.station.call("measure.single")).rejects.toThrow(message);
  expect([states.includes("on"), wired.on.moves]).toEqual([false, 0]);
});

test("a stage on a board that its detector connects to anew is not taken to be where it was", async () => {
  let readings = 0;
  // This board drives its stage to 0 when it restarts.
  const wrap = (device, name) =>
    name !== "custom"
      ? device
      : altered(device, {
          receive(message) {
            if (message !== "ADC\r" || !wired.hardware.output || ++readings !== 5) return device.receive(message);
            wired.hardware.setControl(0);
            wired.dropLinks();
          },
        });
  const parts = { shifter: arduino("shifter", { countsSteps: "yes" }), detector: arduino("detector") };
  const wired = await wiredStation(parts, { wrap });
  wired.station.subscribe(({ patch }) => patch?.bench?.activity?.prompt && void wired.station.call("bench.resume"));
  await expect(wired.station.call("measure.single")).rejects.toThrow(/the stage's position was lost/);
  expect(readings).toBe(5);
});
