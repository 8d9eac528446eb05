// Every function that runs on a worker thread.
import * as bench from "./bench/computations.ts";
import * as checks from "./features/checks/computations.ts";
import * as compare from "./features/compare/computations.ts";
import * as diagnosis from "./features/diagnosis/computations.ts";
import * as display from "./features/display/computations.ts";
import * as exports from "./features/export/computations.ts";
import * as files from "./features/files/computations.ts";
import * as imaging from "./features/imaging/computations.ts";
import * as kits from "./features/kits/computations.ts";
import * as material from "./features/material/computations.ts";
import * as measure from "./features/measure/computations.ts";
import * as methods from "./features/methods/computations.ts";
import * as production from "./features/production/computations.ts";
import * as scan from "./features/scan/computations.ts";
import * as setups from "./features/setups/computations.ts";
import * as segments from "./features/segments/computations.ts";
import * as shifter from "./features/shifter/computations.ts";
import * as slottedLine from "./features/slotted-line/computations.ts";
import * as studies from "./features/studies/computations.ts";
import * as sweeps from "./features/sweeps/computations.ts";
import * as wizard from "./features/wizard/computations.ts";
import type { Computation } from "./ground/computation.ts";
import * as measuring from "./measuring/computations.ts";
import type { StoredProject } from "./project/stored.ts";

const BY_OWNER = {
  bench,
  measuring,
  checks,
  compare,
  diagnosis,
  display,
  exports,
  files,
  imaging,
  kits,
  material,
  measure,
  methods,
  production,
  scan,
  setups,
  segments,
  shifter,
  slottedLine,
  studies,
  sweeps,
  wizard,
};

export const COMPUTATIONS: Record<string, Computation<StoredProject>> = Object.fromEntries(
  Object.entries(BY_OWNER).flatMap(([owner, computations]) =>
    Object.entries(computations).map(([name, computation]) => [`${owner}.${name}`, computation]),
  ),
);
