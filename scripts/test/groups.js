// Decides which test files share a process, and in what order the processes start. Paths are below test/.

/**
 * These change or count something that belongs to the whole process, such as a table of the product's, its clock or its threads.
 */
const alone = [
  "interop/cobol/build.test.ts",
  "interop/mainframe/eci/mq/client.test.ts",
  "process/compiler/background.test.ts",
  "process/docs/architecture.test.ts",
  "process/mainframe/eci/mq-plug-in.test.ts",
  "process/operating/telemetry.test.ts",
  "process/runtime/outcomes/after-commit.test.ts",
  "process/runtime/store/store-processes.test.ts",
  "process/sandbox/reload.test.ts",
  "process/server/reload-under-load.test.ts",
];

/** The longest groups, which start first so that the run does not end on one core. */
const longest = [
  "process/docs",
  "process/runtime",
  "process/server",
  "interop/cli",
  "interop/server",
  "process/cli",
  "interop/runtime",
  "interop/operating",
  "interop/package",
  "interop/cobol",
  "process/api",
  "process/operating",
  "interop/mainframe",
  "interop",
  "mainframe",
  "cli",
  "compiler",
  "runtime",
];

export const isQuick = (path) => !/^(?:process|interop)\//.test(path);

function groupOf(path) {
  if (alone.includes(path)) return path;
  const folders = path.split("/").slice(0, -1);
  return folders.slice(0, isQuick(path) ? 1 : 2).join("/");
}

const rankOf = (name) => (longest.includes(name) ? longest.indexOf(name) : longest.length);

/** Loading the product costs more than most files' tests do, so a folder's files share a process. Gives `[name, paths]`. */
export function groupsOf(paths) {
  const groups = new Map();
  for (const path of paths) groups.set(groupOf(path), [...(groups.get(groupOf(path)) ?? []), path]);
  return [...groups].sort(([one], [other]) => rankOf(one) - rankOf(other));
}
