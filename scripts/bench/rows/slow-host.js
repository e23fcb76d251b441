// Thousands of callers at once, each calling again as soon as it has its answer, and a host that takes 50 ms.
import { contender } from "../support/calls.js";
import { startHostStub } from "../support/host-stub.js";
import { ratio, takeTurns, warmUp } from "../support/load.js";
import { startByHand, startFacade } from "../support/processes.js";
import { atMost, endRow, figure, megabytes, table } from "../support/row.js";

/** Calls in flight then die young, as the floor's do. */
const largerYoungGeneration = "--max-semi-space-size=64";

async function race(callers, connections) {
  const stub = await startHostStub(50);
  const enter = (name, server, route) => contender(name, server, route, "getAccount", { stub, callers });
  const floor = await enter("The floor", await startByHand("floor", stub, connections), "bytes");
  const start = (env) => startFacade(stub, connections, { queue: callers, env });
  const facade = await enter("hostfacade, REST", await start(), "rest");
  const enlarged = await enter(
    `The same with \`${largerYoungGeneration}\``,
    await start({ NODE_OPTIONS: largerYoungGeneration }),
    "rest",
  );
  const contenders = [floor, facade, enlarged];
  await warmUp(contenders, 20_000);
  await takeTurns(contenders, 7, 1200);
  await endRow();
  const measure = `A 50 ms host, ${figure(callers)} callers, ${figure(connections)} connections: p99`;
  return {
    target: atMost(measure, ratio(facade, floor, "p99Ms"), 1.2, "the floor's"),
    rows: contenders.map((each) => [
      ...[each.name, figure(connections), `${figure(each.cpuMicros)} µs`, figure(each.perSecond)],
      ...[`${figure(each.p99Ms)} ms`, `${figure(ratio(each, floor, "p99Ms"), 2)} ×`, megabytes(each.peakBytes)],
    ]),
  };
}

export async function slowHost(callers = 2000) {
  // With a connection for each caller, CPU sets the pace. With fewer, the host does, and most callers are queued.
  const races = [await race(callers, callers), await race(callers, Math.ceil(callers / 4))];
  return {
    title: "A slow host and many callers",
    targets: races.map(({ target }) => target),
    details: table(
      [
        "Server",
        "Connections to the host",
        "CPU per call",
        "Calls a second",
        "p99",
        "Against the floor's",
        "Peak memory",
      ],
      races.flatMap(({ rows }) => rows),
    ),
  };
}
