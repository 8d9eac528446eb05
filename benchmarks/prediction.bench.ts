// What Studies predicts of each preset, beside what it states and the errors that it makes after the wizard.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PRESET_NAMES } from "../core/presets.ts";
import { presetSheet, sweepSeconds } from "../core/studies/data-sheet.ts";
import { rounded } from "../core/units.ts";
import { predictThroughWizard, timeOnRig } from "./predicted-project.ts";
import { target } from "./target.ts";

const WITHIN_A_THIRD = { least: 2 / 3, most: 4 / 3 };

function inFolder(work) {
  const folder = mkdtempSync(join(tmpdir(), "standwave-prediction-"));
  return work(folder).finally(() => rmSync(folder, { recursive: true }));
}

export async function run() {
  const [rows, gaps] = [{}, []];
  for (const preset of PRESET_NAMES) {
    for (const livedIn of [false, true]) {
      const options = { points: 31, returnLosses: [20, 0], livedIn };
      const results = await inFolder((folder) => predictThroughWizard(folder, preset, options));
      for (const { returnLossDb, stated, error, fromSheet, fromSweep } of results) {
        const name = `${preset}${livedIn ? ", lived-in" : ""}, ${returnLossDb} dB`;
        const [bySheet, bySweep] = [stated / fromSheet.uncertainty, stated / fromSweep.uncertainty];
        rows[name] = {
          stated: rounded(stated, 2),
          "over the data sheets'": rounded(bySheet, 3),
          "over the sweep's": rounded(bySweep, 3),
          "error over stated": rounded(error / stated, 2),
        };
        // A preset's data sheets say nothing of a lived-in bench's harmonic and jitter.
        if (!livedIn) target(`${name}: stated over the data sheets' prediction`, bySheet, WITHIN_A_THIRD);
        target(`${name}: stated over the sweep's prediction`, bySweep, WITHIN_A_THIRD);
        if (!livedIn && returnLossDb === 20)
          target(`${name}: the error over the stated`, error / stated, { most: 1.25 });
        gaps.push(Math.abs(bySweep - 1));
      }
    }
  }
  console.table(rows);

  const times = {};
  for (const preset of PRESET_NAMES) {
    const sheet = { ...presetSheet(preset), points: preset === "six-port" ? 101 : 21 };
    const { taken, fromSweep } = await inFolder((folder) => timeOnRig(folder, preset, sheet.points));
    times[preset] = {
      seconds: rounded(taken, 3),
      "over the data sheets'": rounded(taken / sweepSeconds(sheet), 3),
      "over the sweep's": rounded(taken / fromSweep, 3),
    };
    target(`${preset}: a sweep's time over the last one's`, taken / fromSweep, WITHIN_A_THIRD);
  }
  console.table(times);
  return { predictionGap: Math.max(...gaps) };
}
