import { expect, test } from "vitest";
import { Quality } from "../estimation/quality.ts";
import { writeUncertainty } from "./uncertainty.ts";

test("each point has its standard uncertainties, their correlation and its quality", () => {
  const text = writeUncertainty({
    frequencies: Float64Array.of(8.2e9, 9e9),
    re: Float64Array.of(0.5, -1),
    im: Float64Array.of(-0.25, 0),
    covariance: Float64Array.of(4e-6, -3e-6, 9e-6, 1, 0, 1),
    residual: new Float64Array(2),
    quality: Uint8Array.of(Quality.good, Quality.ambiguous),
  });
  expect(text.trim().split(/\r?\n/)).toEqual([
    "Frequency (Hz),Re,Im,u(Re),u(Im),Correlation,Quality",
    "8200000000,0.5,-0.25,0.002,0.003,-0.5,good",
    "9000000000,-1,0,1,1,0,ambiguous",
  ]);
});
