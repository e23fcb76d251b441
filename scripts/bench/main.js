// `npm run bench [-- ROW[=SIZE]...]` measures, and prints the tables of docs/reference/performance.md, which tells the method.
import { availableParallelism, cpus, loadavg, totalmem, type } from "node:os";
import { backlog } from "./rows/backlog.js";
import { large, small, tools } from "./rows/calls.js";
import { cobol, cobolMemory } from "./rows/cobol.js";
import { compile } from "./rows/compile.js";
import { decode } from "./rows/decode.js";
import { discover } from "./rows/discover.js";
import { flow } from "./rows/flow.js";
import { keyed } from "./rows/keyed.js";
import { largeRequest } from "./rows/large-request.js";
import { ims } from "./rows/ims.js";
import { operations } from "./rows/operations.js";
import { overload } from "./rows/overload.js";
import { production } from "./rows/production.js";
import { reload } from "./rows/reload.js";
import { restart } from "./rows/restart.js";
import { slowHost } from "./rows/slow-host.js";
import { soak } from "./rows/soak.js";
import { terminals } from "./rows/terminals.js";
import { endRow, figure, table } from "./support/row.js";

/** Each takes its size, and gives `{ title, targets, details }`. */
const rows = {
  small,
  large,
  "large-request": largeRequest,
  production,
  keyed,
  flow,
  tools,
  ims,
  decode,
  operations,
  backlog,
  "slow-host": slowHost,
  compile,
  restart,
  discover,
  reload,
  terminals,
  cobol,
  "cobol-memory": cobolMemory,
  soak,
  overload,
};

const onlyByName = ["soak", "overload"];

const names = Object.keys(rows);
const given = process.argv.length > 2 ? process.argv.slice(2) : names.filter((name) => !onlyByName.includes(name));
/** Each row's size. A row that is named again, as in `all soak=1800`, keeps its place. */
const chosen = new Map(
  given.flatMap((word) => {
    if (word === "all") return names.map((name) => [name]);
    const [, name, size] = /^([a-z-]+)(?:=([1-9]\d{0,7}))?$/.exec(word) ?? [];
    if (names.includes(name)) return [[name, size && Number(size)]];
    console.error(`${word} is not a row. Give all, or some of ${names.join(", ")}, each with or without =SIZE.`);
    return process.exit(2);
  }),
);

/** A row that fails must not cost the run the others' results. */
function failed(name, error) {
  console.error(error);
  process.exitCode = 1;
  const targets = [{ measure: `The row \`${name}\``, target: "runs", result: "It failed", met: false }];
  return { title: name, targets, details: "It failed." };
}

const machine =
  `${availableParallelism()} cores of ${cpus()[0].model.trim()}, ${figure(totalmem() / 2 ** 30)} GiB, ${type()}, ` +
  `Node ${process.versions.node}. The load average before the run was ${figure(loadavg()[0], 1)}.`;

process.once("SIGINT", () => endRow().finally(() => process.exit(130)));
console.log(machine);
const verdicts = [];
for (const [name, size] of chosen) {
  const start = performance.now();
  const { title, targets, details } = await rows[name](size)
    .finally(endRow)
    .catch((error) => failed(name, error));
  console.log(`\n### ${title}\n\n${details}`);
  console.error(`(${name} took ${figure((performance.now() - start) / 1000)} s)`);
  for (const { measure, target, result, met } of targets)
    verdicts.push([measure, target, result, met ? "Met" : "**Missed**"]);
}
if (verdicts.length > 0)
  console.log(`\n## Targets\n\n${table(["Measure", "Target", "Measured", "Verdict"], verdicts)}`);
