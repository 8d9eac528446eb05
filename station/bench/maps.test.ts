// Multipliers and mixers: each instrument gets its own frequency, and nothing passes a rating.
import { expect, test } from "vitest";
import { MIXER } from "../../drivers/simulation/parts.ts";
import { measureLoad, reassign, wiredStation } from "../../testing/rig.ts";

const DIODES = { detector: "scpi-dmm", reference: "scpi-dmm" };
const rated = ({ instruments }) => (instruments.ratings.source = { ceilingDbm: 13 });
const W_BAND = { preset: "w-band", change: rated };

/** What the generators were sent, as far as the log goes back. */
async function sent(station) {
  const { traffic } = await station.call("instruments.log");
  return traffic.flatMap(({ instrument, direction, text }) =>
    /generator/.test(instrument) && direction === "sent" ? text : [],
  );
}

async function refusal({ station }) {
  const error = await station.call("measure.single").catch((error) => error);
  expect(await sent(station)).not.toContain("OUTP ON");
  expect(station.state.bench).toMatchObject({ rf: "off", activity: undefined });
  return error.message;
}

test("a WR-10 bench behind a multiplier recovers a known load", async () => {
  const { error, hardware } = await measureLoad(DIODES, W_BAND);
  expect(error).toBeLessThan(0.015);
  expect(hardware.frequency).toBeCloseTo(110e9 / 6, -1);
});

test.for([310.7e6, -310.7e6])("an analyzer behind a harmonic mixer, at an IF of %d Hz", async (offsetHz) => {
  const change = (settings) => {
    rated(settings);
    settings.bench.reference = false;
    settings.bench.maps.oscillator = { factor: MIXER.harmonic, offsetHz, driveDbm: 13 };
    settings.instruments.ratings.oscillator = { ceilingDbm: 16 };
  };
  const parts = { oscillator: "scpi-generator", detector: "scpi-analyzer" };
  const { error, hardware, station } = await measureLoad(parts, { ...W_BAND, change });
  expect(error).toBeLessThan(0.015);
  expect(hardware.oscillator).toEqual({
    frequency: expect.closeTo((110e9 - offsetHz) / 8, -1),
    powerDbm: 13,
    output: false,
  });

  // Stop reaches the oscillator too, with no sweep to have connected it.
  await station.call("instruments.setTimeout", 20);
  hardware.oscillator.output = true;
  await station.call("bench.stop");
  expect(hardware.oscillator.output).toBe(false);
});

test("with the multiplier left out, the generator's refusal is explained before RF goes on", async () => {
  const wired = await wiredStation(DIODES, { ...W_BAND, unattended: false });
  await wired.station.call("instruments.setMaps", {});
  expect(await refusal(wired)).toMatch(
    /^SCPI signal generator at .*FREQ 75000000000.*out of range.*75 GHz; if a multiplier/,
  );
});

test("a band whose top alone is out of reach is refused before its first reading", async () => {
  const wired = await wiredStation(DIODES, W_BAND);
  await wired.station.call("instruments.setRatings", { part: "source", ratings: { ceilingDbm: 13, highestHz: 18e9 } });
  expect(await refusal(wired)).toMatch(
    /source would be set to 18.33.* GHz to measure at 110 GHz, and its highest is 18 GHz/,
  );
  await wired.station.call("instruments.setRatings", { part: "source", ratings: { ceilingDbm: 13 } });
  await wired.station.call("instruments.setMaps", { source: { factor: 5 } });
  expect(await refusal(wired)).toMatch(/^SCPI signal generator at .*FREQ 22000000000/);
});

test("a multiplier is not driven until its ceiling is known, and a simulator's does not carry over", async () => {
  const wired = await wiredStation(DIODES, { preset: "w-band" });
  expect(await refusal(wired)).toMatch(/destroys a multiplier.*Highest drive/);
  await wired.station.call("instruments.setSimulatedOperator", `TCPIP::127.0.0.1::${wired.controlPort}::SOCKET`);
  await wired.station.call("instruments.setRatings", { part: "source", ratings: { ceilingDbm: 13 } });
  await reassign(wired, "source", { resource: "GPIB0::19::INSTR" });
  expect(wired.station.state.project.settings.instruments.ratings).toEqual({});
});

test("nothing exceeds the ceiling: not the sweep, a lowered rating, nor bring-up", async () => {
  const wired = await wiredStation(DIODES, W_BAND);
  const { station, hardware } = wired;
  const notices = [];
  station.subscribe(({ message }) => message && notices.push(message));
  await expect(station.call("project.setSweep", { powerDbm: 13.1 })).rejects.toThrow(
    /above the source's highest drive/,
  );
  await station.call("instruments.setRatings", { part: "source", ratings: { ceilingDbm: 9 } });
  expect(await refusal(wired)).toMatch(/^10 dBm is above the source's highest drive, 9 dBm/);

  const setting = { hertz: 90e9, powerDbm: 9, state: 0, rf: true };
  await station.call("bringUp.watch", setting);
  await expect.poll(() => hardware.output).toBe(true);
  await station.call("bringUp.adjust", { ...setting, powerDbm: 20 });
  await expect.poll(() => notices).toEqual([expect.stringMatching(/^20 dBm is above/)]);
  expect([hardware.powerDbm, hardware.output]).toEqual([9, false]);
});
