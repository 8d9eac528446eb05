// Run in this folder: node estimate.mjs
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { estimate, readReadings, readSystem, writeEstimate } from "standwave/core";

const file = (name, folder = ".") => ({ name, content: readFileSync(`${folder}/${name}`) });

const result = estimate(readReadings(file("horn.csv")), {
  system: readSystem(readdirSync("system").map((name) => file(name, "system"))),
  waveguide: "WR-90",
  standards: [{ readings: readReadings(file("plate.csv")), load: "short" }],
});

for (const warning of result.warnings) console.warn(warning);
writeFileSync("horn.s1p", writeEstimate(result, "X band"));
console.log(`horn.s1p: ${result.correction}`);
