// Writes the package's types into dist/: the declarations of src/index.ts, and of the files that they refer to.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const root = fileURLToPath(new URL("..", import.meta.url));
const { options } = ts.convertCompilerOptionsFromJson(
  JSON.parse(readFileSync(join(root, "tsconfig.json"), "utf8")).compilerOptions,
  root,
);
const reached = new Set([join(root, "src/index.ts")]);
const program = ts.createProgram([...reached], { ...options, emitDeclarationOnly: true, noCheck: true });
for (const path of reached) {
  const { emitSkipped, diagnostics } = program.emit(program.getSourceFile(path), (declarationPath, text) => {
    ts.sys.writeFile(declarationPath, text);
    for (const { fileName } of ts.preProcessFile(text).importedFiles)
      if (fileName.startsWith(".")) reached.add(join(dirname(path), fileName.replace(/js$/, "ts")));
  });
  if (emitSkipped) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
}
