// Reading a large network beside scikit-rf, and a small estimate beside Node's own start.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ignoreWarnings } from "../core/errors.ts";
import { decodeText } from "../core/formats/text.ts";
import { readTouchstone } from "../core/formats/touchstone/read.ts";
import { writeTouchstone } from "../core/formats/touchstone/write.ts";
import { makeSystem, X_BAND } from "../testing/forward.ts";
import { runPython } from "../testing/python.ts";
import { ESTIMATE, estimateFiles, runNode, STANDWAVE } from "./command.ts";
import { pythonWith } from "./scipy.ts";
import { bestSeconds, inScratchFolder, milliseconds } from "./timing.ts";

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

function starting(env, label) {
  return inScratchFolder(estimateFiles(101), (folder) => {
    const [bare, estimate] = [
      ["-e", "0"],
      [STANDWAVE, ...ESTIMATE],
    ].map((args) => bestSeconds(20, () => runNode(folder, args, { env })));
    console.log(`estimate, 101 points${label}: ${milliseconds(estimate)}; node -e 0: ${milliseconds(bare)}`);
    return estimate / bare;
  });
}

export function run() {
  const figures = { touchstoneVsScikitRf: reading(), estimateOverBareNode: starting(process.env, "") };
  // Loading extra certificates slows every start of Node, which flatters the ratio.
  const { NODE_EXTRA_CA_CERTS, ...env } = process.env;
  if (NODE_EXTRA_CA_CERTS) figures.estimateOverBareNodeWithoutCertificates = starting(env, ", no NODE_EXTRA_CA_CERTS");
  return figures;
}
