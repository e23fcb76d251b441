// The same call as a link by ELM and as an IMS transaction, which takes a second exchange for its commit.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { contender } from "../support/calls.js";
import { startHostStub } from "../support/host-stub.js";
import { ratio, takeTurnsInThreeSets, warmUp } from "../support/load.js";
import { startFacade } from "../support/processes.js";
import { atMost, figure, table } from "../support/row.js";

const callers = 32;
const segmentStart = ["LL PIC S9(4) COMP", "ZZ PIC S9(4) COMP", "TRANCODE PIC X(8)"];

/** Makes the account's COMMAREA the one segment each way. */
function asTransaction(folder) {
  const edit = (name, from, to) =>
    writeFileSync(join(folder, name), readFileSync(join(folder, name), "utf8").replace(from, to));
  edit("ACCOUNT.cpy", "ACCOUNT-AREA.\n", `$&${segmentStart.map((entry) => `           05  AC-${entry}.\n`).join("")}`);
  edit("bank.service.yaml", /program: ACCOUNT\s+commarea: (.*)/, "ims: ACCOUNT\n    input: $1\n    output: $1");
}

async function startServers() {
  const stub = await startHostStub();
  const host = {
    eci: { urls: [`elm://127.0.0.1:${stub.ports.elm}`] },
    ims: { urls: [`ims://127.0.0.1:${stub.ports.ims}`], datastore: "IMS1", pool: { max: callers } },
  };
  const servers = {
    "`elm://`": await startFacade(stub, callers),
    "`ims://`": await startFacade(stub, callers, { prepare: asTransaction, site: { hosts: { stub: host } } }),
  };
  const contenders = [];
  for (const [name, server] of Object.entries(servers))
    contenders.push(await contender(name, server, "rest", "getAccount", { stub, callers }));
  await warmUp(contenders, 20_000);
  return contenders;
}

export async function ims(rounds = 15) {
  const contenders = await takeTurnsInThreeSets(startServers, rounds);
  const rows = contenders.map((each) => [each.name, `${figure(each.cpuMicros)} µs`, figure(each.perSecond)]);
  return {
    title: "IMS Connect",
    targets: [atMost("A call by `ims://`: CPU per call", ratio(contenders[1], contenders[0]), 1.3, "one by `elm://`")],
    details: table(["Transport", "CPU per call", "Calls a second"], rows),
  };
}
