// The time to read a large Touchstone file, against scikit-rf's; and that of a small estimate, against Node's start.
import { ignoreWarnings } from "../core/errors.ts";
import { decodeText } from "../core/formats/text.ts";
import { readTouchstone } from "../core/formats/touchstone/read.ts";
import { writeTouchstone } from "../core/formats/touchstone/write.ts";
import { makeSystem, X_BAND } from "../testing/forward.ts";
import { runPython } from "../testing/python.ts";
import { ESTIMATE, ESTIMATE_FREE, estimateFiles, runNode, STANDWAVE } from "./command.ts";
import { pythonWith } from "./scipy.ts";
import { target } from "./target.ts";
import { bestSeconds, inScratchFolder, milliseconds } from "./timing.ts";
import { readFileSync } from "node:fs";
import { join } from "node:path";

const POINTS = 100_001;

const SCIKIT_RF = `
import json, sys, timeit, skrf
seconds = min(timeit.repeat(lambda: skrf.Network(sys.argv[1]), number=1, repeat=7))
s = skrf.Network(sys.argv[1]).s
print(json.dumps({"version": skrf.__version__, "seconds": seconds, "sum": abs(s.real).sum() + abs(s.imag).sum()}))`;

function reading() {
  const [network] = makeSystem({ frequencies: X_BAND(POINTS), states: 2 }).states;
  return inScratchFolder({ "large.s3p": writeTouchstone(network) }, (folder) => {
    const path = join(folder, "large.s3p");
    const read = () => readTouchstone(decodeText(readFileSync(path)), path, ignoreWarnings);
    const seconds = bestSeconds(7, read);
    const theirs = runPython(pythonWith("skrf"), SCIKIT_RF, path);
    const sum = read().s.reduce((total, value) => total + Math.abs(value), 0);
    if (!(Math.abs(sum / theirs.sum - 1) < 1e-9)) throw new Error("The two readers give different values.");
    console.log(
      `A .s3p of ${POINTS} points, ${(readFileSync(path).length / 1e6).toFixed(0)} MB: ${milliseconds(seconds)}; ` +
        `scikit-rf ${theirs.version}: ${milliseconds(theirs.seconds)}`,
    );
    return theirs.seconds / seconds;
  });
}

/** The three commands alternate, so that a busy computer slows them equally. */
function starting() {
  // Loading extra certificates slows every start of Node, which would flatter the ratio.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  return inScratchFolder(estimateFiles(101), (folder) => {
    const commands = [
      ["-e", "0"],
      [STANDWAVE, ...ESTIMATE_FREE],
      [STANDWAVE, ...ESTIMATE],
    ];
    const rounds = Array.from({ length: 20 }, () =>
      commands.map((args) => bestSeconds(1, () => runNode(folder, args, { env }))),
    );
    const [bare, free, fit] = commands.map((_, i) => Math.min(...rounds.map((round) => round[i])));
    console.log(
      `estimate, 101 points: ${milliseconds(free)} with no standard, ${milliseconds(fit)} with one; ` +
        `node -e 0: ${milliseconds(bare)}`,
    );
    return { free: free / bare, fit: fit / bare };
  });
}

export function run() {
  const touchstoneVsScikitRf = reading();
  const { free, fit } = starting();
  target("the speed over scikit-rf's", touchstoneVsScikitRf, { least: 3 });
  return { touchstoneVsScikitRf, estimateOverBareNode: fit, estimateWithNoStandardOverBareNode: free };
}
