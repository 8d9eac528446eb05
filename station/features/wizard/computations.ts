export { checkedKit } from "../../project/kit.ts";
export { importedTable, tableOfRun } from "./detector.ts";
export { expectationOf, judge, plotsOf } from "./judge.ts";
export { sweepFitOf } from "./progress.ts";
export { readyJob } from "./ready.ts";
export { verificationReport } from "./report.ts";
export { importedSystem, inspectSystemFiles } from "./system-files.ts";
export { deriveSystem } from "./system.ts";
export { viewOf } from "./views.ts";
