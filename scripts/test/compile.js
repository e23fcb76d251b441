// Compiles the tests ahead of a run, since a loader's hooks would double the time that a process takes to load the product.
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { transform } from "esbuild";

const root = fileURLToPath(new URL("../..", import.meta.url));

/** Fills a folder with test/ and scripts/ as JavaScript, beside a src/ that is the built product. */
export async function compileTests(folder) {
  async function compile(path) {
    const { href } = pathToFileURL(path);
    const { code } = await transform(readFileSync(path), {
      loader: "ts",
      target: "es2023",
      sourcefile: href,
      sourcemap: "inline",
      sourcesContent: false,
      // A test finds its data beside its source.
      banner: `import.meta.url = ${JSON.stringify(href)};`,
    });
    const copy = join(folder, relative(root, path)).replace(/\.ts$/, ".js");
    mkdirSync(dirname(copy), { recursive: true });
    writeFileSync(copy, code);
  }
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  symlinkSync(join(root, "dist"), join(folder, "src"), "junction");
  symlinkSync(join(root, "node_modules"), join(folder, "node_modules"), "junction");
  const paths = ["test", "scripts"].flatMap((top) =>
    readdirSync(join(root, top), { recursive: true }).map((path) => join(root, top, path)),
  );
  await Promise.all(paths.filter((path) => /\.[jt]s$/.test(path)).map(compile));
}
