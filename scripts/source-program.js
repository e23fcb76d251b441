import { fileURLToPath } from "node:url";
import ts from "typescript";

export const describeErrors = (diagnostics) => ts.formatDiagnostics(diagnostics, ts.createCompilerHost({}));

/** TypeScript's view of src/, by tsconfig.json and these options. */
export function sourceProgram(overrides) {
  const path = fileURLToPath(new URL("../tsconfig.json", import.meta.url));
  const { fileNames, options, errors } = ts.getParsedCommandLineOfConfigFile(path, overrides, ts.sys);
  return ts.createProgram({ rootNames: fileNames, options, configFileParsingDiagnostics: errors });
}
