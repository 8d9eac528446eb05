import { expect, test } from "vitest";
import { ignoreWarnings } from "../../../core/errors.ts";
import { PALETTES } from "../../../core/figures/palette.ts";
import { roundChartFigure } from "../../../core/figures/round-chart.ts";
import { readReadings } from "../../../core/formats/readings/read.ts";
import { DEFAULT_DISPLAY } from "../../../core/traces/display.ts";
import { composeScene } from "../../../core/traces/scene.ts";
import { constant, rmsError, shim } from "../../../testing/forward.ts";
import { smallProject } from "../../../testing/projects.ts";
import { openWizard } from "../../../testing/wizard.ts";

test("fast mode reads only the chosen states, at about the cost that it showed", async () => {
  const { call, measure } = await openWizard({ points: 201, projectFolder: smallProject() });
  await call("simulation.connect", "shim:6mm");
  const error = async () => measure().then((gamma) => rmsError(gamma, shim(gamma.frequencies, 6e-3)));
  const whole = await error();
  const { states, errorRatio } = (await call("measure.stateChoices")).find(({ states }) => states.length === 5);
  await call("display.set", { fastStates: 5 });
  expect((await error()) / whole / errorRatio).toSatisfy((ratio) => ratio > 0.85 && ratio < 1.15);
  // Five states at random would cost √(11/5) = 1.48 times or more.
  expect(errorRatio).toBeLessThan(1.4);
  const { values } = readReadings((await call("export.readings"))[0].content, ignoreWarnings);
  expect([...values.subarray(0, 11).keys()].filter((state) => Number.isFinite(values[state]))).toEqual(states);

  const { sweeps } = await call("sweeps.list", { first: 0, count: 1 });
  await call("sweeps.recall", sweeps[0].id);
  expect((await call("export.result")).provenance.bench).toMatch(/5 of 11 states/);
});

test("Single takes every sweep of an average afresh", async () => {
  const { call, measure } = await openWizard({ points: 41 });
  await call("simulation.connect", "match");
  const error = async (re) => measure().then((gamma) => rmsError(gamma, constant(gamma.frequencies, re)));
  const once = await error(0);
  await call("display.set", { averagedSweeps: 9 });
  expect(once / (await error(0))).toSatisfy((gain) => gain > 2.3 && gain < 3.9);
  await call("simulation.connect", "short");
  expect(await error(-1)).toBeLessThan(0.004);
});

test("an export has the port extension, and says so", async () => {
  const { call, measure } = await openWizard();
  await call("simulation.connect", "shim:31mm");
  await measure();
  await call("display.fitExtension");
  const { gamma, provenance } = await call("export.result");
  expect(rmsError(gamma, constant(gamma.frequencies, -1))).toBeLessThan(0.01);
  expect(provenance.details).toContainEqual(
    expect.stringMatching(/^Port extension: 3(1(\.00\d*)?|0\.99\d*) mm of WR-90/),
  );
});

test("a memory trace's flagged points are crossed out like the measurement's", async () => {
  const { call, measure } = await openWizard();
  const bytes = new TextEncoder().encode("# GHz RI\n9 0.1 0\n10 0.3 0.4 ! flagged: ambiguous");
  await call("display.addOverlay", { name: "earlier.s1p", bytes });
  const [trace, { overlays }] = [await measure(), await call("display.overlays")];
  const { data } = roundChartFigure(PALETTES.dark, composeScene({ trace, overlays, display: DEFAULT_DISPLAY }));
  expect(data.filter(({ name }) => name === "Flagged")).toMatchObject([{ x: [0.3], y: [0.4] }]);
});
