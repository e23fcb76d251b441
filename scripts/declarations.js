// Writes the package's types into dist/: the declarations of src/index.ts, and of the files that they refer to.
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { describeErrors, sourceProgram } from "./source-program.js";

const program = sourceProgram({ emitDeclarationOnly: true, noCheck: true });
const reached = new Set([fileURLToPath(new URL("../src/index.ts", import.meta.url))]);
for (const path of reached) {
  const { emitSkipped, diagnostics } = program.emit(program.getSourceFile(path), (declarationPath, text) => {
    ts.sys.writeFile(declarationPath, text);
    for (const { fileName } of ts.preProcessFile(text).importedFiles)
      if (fileName.startsWith(".")) reached.add(join(dirname(path), fileName.replace(/js$/, "ts")));
  });
  if (emitSkipped) throw new Error(describeErrors(diagnostics));
}
