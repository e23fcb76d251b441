// Checks the types of src/, and runs ESLint on all code. The two share one program, so that each type is worked out once.
import { fileURLToPath } from "node:url";
import { ESLint } from "eslint";
import ts from "typescript";
import { describeErrors, sourceProgram } from "./source-program.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const program = sourceProgram({ noEmit: true });
const typeErrors = ts.getPreEmitDiagnostics(program);
process.stdout.write(describeErrors(typeErrors));

const parserOptions = { projectService: false, programs: [program] };
const eslint = new ESLint({ overrideConfig: { files: ["src/**/*.ts"], languageOptions: { parserOptions } } });
const results = await eslint.lintFiles(".");
process.stdout.write(await (await eslint.loadFormatter()).format(results));
if (typeErrors.length > 0 || results.some(({ errorCount }) => errorCount > 0)) process.exitCode = 1;
