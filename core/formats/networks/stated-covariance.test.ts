import { expect, test } from "vitest";
import { collector } from "../../../testing/forward.ts";
import { readTrace } from "./read.ts";

function read(lines, options = {}) {
  const warn = collector();
  const trace = readTrace({ name: "a", text: lines.join("\n") }, warn, options);
  return { ...trace, covariance: trace.covariance && [...trace.covariance], warnings: warn.warnings.join("\n") };
}
const near = (values) => values.map((value) => expect.closeTo(value, 12));
const tabs = (line) => line.replaceAll(" ", "\t");
const sdatcv = (ohms, ...lines) => ["SDATCV", "Ports", "1 ", "Zr[1]re Zr[1]im", ohms, ...lines].map(tabs);

test.each([
  ["CV[1,1] CV[2,1] CV[1,2] CV[2,2]", "4e-6 1e-6 1e-6 9e-6"],
  ["CV[1,1] CV[2,1] CV[2,2]", "4e-6 1e-6 9e-6"],
  ["CV[2,2] CV[1,2] CV[1,1]", "9e-6 1e-6 4e-6"],
])("an .sdatcv with %s gives its covariance and its reference", (heading, values) => {
  const trace = read(sdatcv("75.0 0.0", `Freq S[1,1]re S[1,1]im ${heading}`, `9000 0.1 0.2 ${values}`));
  expect(trace).toMatchObject({ covariance: [4e-6, 1e-6, 9e-6], referenceOhms: 75, unreferenced: false });
  expect([...trace.gamma.frequencies]).toEqual([9000]);
});

test("a two-port's matrix gives the block of the port that is asked for", () => {
  const parts = ["1,1", "2,1", "1,2", "2,2"].map((ports) => `S[${ports}]re S[${ports}]im`).join(" ");
  const lines = ["SDATCV", "Ports", "1 2", "Zr[1]re Zr[1]im Zr[2]re Zr[2]im", "50 0 75 0"];
  lines.push(
    `Freq ${parts} CV[1,1] CV[2,2] CV[7,7] CV[8,7] CV[8,8]`,
    "1e9 .1 0 .9 0 .9 0 .2 0 1e-6 2e-6 3e-6 -1e-6 5e-6",
  );
  expect(read(lines.map(tabs)).covariance).toEqual([1e-6, 0, 2e-6]);
  expect(read(lines.map(tabs), { tracePort: 2 })).toMatchObject({ covariance: [3e-6, -1e-6, 5e-6], referenceOhms: 75 });
});

test("a CSV may have commas in its brackets, a row at 0 Hz, and any order", () => {
  const { gamma, covariance } = read([
    "Freq, S[1,1]re, S[1,1]im, CV[1,1], CV[2,1], CV[1,2], CV[2,2]",
    "45000000, 0.2, 0.1, 2E-05, 1E-09, 1E-09, 3E-05",
    "0, 0.1, 0, 0, 0, 0, 0",
  ]);
  expect([...gamma.frequencies, ...gamma.re]).toEqual([0, 45e6, 0.1, 0.2]);
  expect(covariance).toEqual([0, 0, 0, 2e-5, 1e-9, 3e-5]);
});

test("a spreadsheet may have split the heading at those commas", () => {
  const lines = ["Freq; S[1;1]re; S[1;1]im; CV[1;1]; CV[2;2]", "1e9;0,1;0,2;1e-6;2e-6;;;;"];
  expect(read(lines)).toMatchObject({ gamma: { re: Float64Array.of(0.1) }, covariance: [1e-6, 0, 2e-6] });
  expect(() => read(["Freq;1]re;1]im;S[1;S[1", "1e9;1;2;3;4"])).toThrow(/finds no S-parameters/);
});

const polarTable = (u, unit, ...rows) => [
  `%Frequency (Hz)\tS1,1 Mag ${unit}\tS1,1 ${u}(Mag) ${unit}\tS1,1 Phase (°)\tS1,1 ${u}(Phase) (°)`,
  ...rows.map(tabs),
];

test("u(Mag) lies along Γ and u(Phase) across it, in dB or not, and U is twice u", () => {
  const [along, across] = [0.002 ** 2, ((0.1 * Math.PI) / 180) ** 2];
  const rotated = near([(along + across) / 2, (along - across) / 2, (along + across) / 2]);
  expect(read(polarTable("u", "", "1e9 0.1 0.002 90 1")).covariance).toEqual(near([across, 0, along]));
  expect(read(polarTable("u", "(dB)", `1e9 -20 ${0.4 / Math.LN10} 45 1`)).covariance).toEqual(rotated);
  expect(read(polarTable("U", "", "1e9 0.1 0.004 45 2"))).toMatchObject({
    covariance: rotated,
    warnings: expect.stringMatching(/k = 2/),
  });
});

test("a point with no uncertainty gets the largest, and a table with none has no covariance", () => {
  const { covariance, warnings } = read(polarTable("u", "", "1e9 0.1 NaN 0 NaN", "2e9 0.1 0.002 0 0.1"));
  expect(covariance.slice(0, 3)).toEqual(near([4e-6, 0, 4e-6]));
  expect(warnings).toMatch(/no uncertainty at 1 point/);
  expect(read(polarTable("u", "", "1e9 0.1 NaN 0 NaN")).covariance).toBeUndefined();
});

test("our own uncertainty file is such a table", () => {
  const lines = ["Frequency (Hz),Re,Im,u(Re),u(Im),Correlation,Quality", "1e9,0.1,0.2,0.002,0.003,0.5,good"];
  expect(read(lines).covariance).toEqual(near([4e-6, 3e-6, 9e-6]));
});

test.each([
  [sdatcv("50 5", "Freq S[1,1]re S[1,1]im", "1e9 0 0.1"), /line 5.*resistance/],
  [sdatcv("50 0", "Freq S[1,1]re S[1,1]im CV[1,1]", "1e9 0 0.1 1e-6"), /both CV/],
  [sdatcv("50 0", "Freq S[1,1]re S[1,1]im CV[1,1] CV[2,1] CV[2,2]", "1e9 0 0.1 1e-6 2e-6 1e-6"), /correlation/],
  [polarTable("u", "", "1e9 0.1 -0.002 45 10"), /negative/],
])("an invalid covariance or reference is refused", (lines, message) => {
  expect(() => read(lines)).toThrow(message);
});
