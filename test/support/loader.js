// Lets node run one test file, or a script that uses the tests' support, against the built product without the test runner.
// Threads run only built code, and start faster unhooked.
import { register } from "node:module";
import { isMainThread } from "node:worker_threads";

if (isMainThread) {
  (await import("tsx/esm/api")).register();
  register("./built-source.js", import.meta.url);
}
