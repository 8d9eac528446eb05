// Does the work of `tsc` and of `eslint .` in one process. ESLint's typed rules then reuse the compiler's type checker.
import { ESLint } from "eslint";
import ts from "typescript";
import config from "../eslint.config.js";

const { fileNames, options, errors } = ts.getParsedCommandLineOfConfigFile("tsconfig.json", {}, ts.sys);
const program = ts.createProgram({
  rootNames: fileNames.map(ts.sys.resolvePath),
  options,
  configFileParsingDiagnostics: errors,
});
const diagnostics = ts.getPreEmitDiagnostics(program);
process.stdout.write(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));

const withProgram = (block) =>
  block.languageOptions?.parserOptions?.projectService
    ? { ...block, languageOptions: { parserOptions: { programs: [program] } } }
    : block;
const eslint = new ESLint({ overrideConfigFile: true, overrideConfig: config.map(withProgram) });
const results = await eslint.lintFiles(".");
process.stdout.write(await (await eslint.loadFormatter()).format(results));

if (diagnostics.length > 0 || results.some(({ errorCount }) => errorCount > 0)) process.exitCode = 1;
