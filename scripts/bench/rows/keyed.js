// Calls with an idempotency key on the embedded store, against the two durable writes that each of them needs.
import { randomBytes } from "node:crypto";
import { answered, openBareStore, running } from "../by-hand/bare-store.js";
import { routes } from "../support/calls.js";
import { startHostStub } from "../support/host-stub.js";
import { openCallers, ratio, takeTurns, warmUp } from "../support/load.js";
import { startByHand, startFacade } from "../support/processes.js";
import { atLeast, figure, scratchFolder, table, times, whenRowEnds } from "../support/row.js";

const callers = 32;

function bareWrites() {
  const database = openBareStore(scratchFolder());
  whenRowEnds(() => database.close());
  const call = async (milliseconds) => {
    const [latencies, end] = [[], performance.now() + milliseconds];
    const caller = async () => {
      do {
        const [key, start] = [randomBytes(32).toString("base64url"), performance.now()];
        await database.put(key, running);
        await database.put(key, answered);
        latencies.push(performance.now() - start);
      } while (performance.now() < end);
    };
    await Promise.all(times(callers, caller));
    return latencies;
  };
  return { name: "Two bare durable writes", server: { usage: () => ({}) }, call };
}

async function keyedCalls(name, server, route = "rest") {
  const request = routes[route].request("getAccount");
  const withKey = (n) => ({ ...request, headers: { ...request.headers, "Idempotency-Key": `key-${n}` } });
  return { name, server, call: await openCallers(server.url, callers, withKey) };
}

export async function keyed(rounds = 11) {
  const stub = await startHostStub();
  const state = { key: randomBytes(32).toString("hex") };
  const contenders = [
    bareWrites(),
    await keyedCalls("The floor, with those two writes", await startByHand("keyed-floor", stub, callers), "bytes"),
    await keyedCalls("hostfacade", await startFacade(stub, callers)),
    await keyedCalls("hostfacade, with `state.key`", await startFacade(stub, callers, { site: { state } })),
  ];
  await warmUp(contenders, 10_000);
  await takeTurns(contenders, rounds);
  const [bare, , plain] = contenders;
  const share = (each) => ratio(each, bare, "perSecond");
  return {
    title: "Keyed calls",
    targets: [atLeast("Keyed calls on the embedded store: calls a second", share(plain), 0.5, "two bare writes")],
    details: table(
      ["For each call", "Calls a second", "Against the bare writes", "p99"],
      contenders.map((each) => [
        each.name,
        figure(each.perSecond),
        `${figure(share(each), 2)} ×`,
        `${figure(each.p99Ms, 1)} ms`,
      ]),
    ),
  };
}
