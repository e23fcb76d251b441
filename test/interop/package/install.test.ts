import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { cpSync, existsSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { follow, served } from "../../process/cli/running.js";
import { tempFolder } from "../../support/files.js";
import { cacheHome, needs, root } from "../../support/needs.js";
import { npmEnvironment } from "../../support/npm.js";

const env = { ...npmEnvironment, XDG_CACHE_HOME: cacheHome };
const run = async (cwd, command, ...args) => (await promisify(execFile)(command, args, { cwd, env })).stdout;

/** The files that a commit of the work tree would hold. A copy, because packing rebuilds dist/. */
async function copyCheckout() {
  const folder = tempFolder();
  const paths = await run(root, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const path of paths.split("\0"))
    if (path && existsSync(join(root, path))) cpSync(join(root, path), join(folder, path));
  return folder;
}

const embedding = `
import { createFacade } from "hostfacade";
const facade = await createFacade({ config: "bank/hostfacade.yaml", log: false });
console.log(facade.status.services.join());
await facade.close();
`;

async function installAndCall(t, source) {
  const folder = tempFolder({ "package.json": '{ "private": true }', "embed.mjs": embedding });
  await run(folder, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source);
  const hostfacade = join(folder, "node_modules/.bin/hostfacade");
  await run(folder, hostfacade, "init", "bank");
  const child = spawn(hostfacade, ["serve", "--port", "0"], { cwd: join(folder, "bank"), env });
  const { url, curl } = await served(follow(t, child));
  assert.match(await run(folder, "sh", "-c", curl), /Lovelace/);
  for (const path of ["/docs/assets/try-it.js", "/docs/swagger-ui/swagger-ui-bundle.js"]) {
    assert.equal((await fetch(url + path, { method: "HEAD" })).status, 200);
  }
  assert.match(await run(folder, process.execPath, "embed.mjs"), /accounts/);
  assert.ok(existsSync(join(folder, "node_modules/hostfacade/dist/index.d.ts")));
  assert.deepEqual(
    readdirSync(join(folder, "node_modules/hostfacade/schemas")),
    readdirSync(join(folder, "bank/schemas")),
  );
  return { folder, hostfacade };
}

describe("installed outside the checkout, init and serve answer a call", needs("git"), () => {
  test("from npm pack", async (t) => {
    const copy = await copyCheckout();
    symlinkSync(join(root, "node_modules"), join(copy, "node_modules"));
    await run(copy, "npm", "pack");
    const { folder, hostfacade } = await installAndCall(
      t,
      join(
        copy,
        readdirSync(copy).find((name) => name.endsWith(".tgz")),
      ),
    );
    await t.test("the COBOL example passes a strict check", needs("cobc"), async () => {
      await run(folder, hostfacade, "init", "--cobol", "warehouse");
      assert.match(await run(join(folder, "warehouse"), hostfacade, "check", "--strict"), /0 errors, 0 warnings/);
    });
  });

  test("from a git URL", async (t) => {
    const copy = await copyCheckout();
    const git = (...args) => run(copy, "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", ...args);
    await git("init", "--quiet");
    await git("add", ".");
    await git("commit", "--quiet", "--no-gpg-sign", "--no-verify", "--message", "Copy");
    await installAndCall(t, `git+${pathToFileURL(copy).href}`);
  });
});
