// hostfacade against the floor and the facades made by hand, on a small record and on a large one.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { callsTable, contender } from "../support/calls.js";
import { startHostStub } from "../support/host-stub.js";
import { ratio, takeTurnsInThreeSets, warmUp } from "../support/load.js";
import { atLeast, atMost, figure, scratchFolder, table } from "../support/row.js";
import { startByHand, startFacade } from "../support/processes.js";

const callers = 32;

/** `variants` are further settings of hostfacade, by name, which are measured by REST. */
async function startServers(operation, variants) {
  const stub = await startHostStub();
  const facade = await startFacade(stub, callers);
  const wsdl = join(scratchFolder(), "bank.wsdl");
  writeFileSync(wsdl, await (await fetch(`${facade.url}/soap/bank?wsdl`)).text());
  const entries = [
    ["The floor", "bytes", await startByHand("floor", stub, callers)],
    ["REST by hand", "rest", await startByHand("rest", stub, callers)],
    ["hostfacade, REST", "rest", facade],
    ["SOAP by hand", "soap", await startByHand("soap", stub, callers, wsdl)],
    ["hostfacade, SOAP", "soap", await startFacade(stub, callers)],
  ];
  for (const [name, settings] of Object.entries(variants))
    entries.push([name, "rest", await startFacade(stub, callers, settings)]);
  const enter = async (called) => {
    const entered = [];
    for (const [name, route, server] of entries)
      entered.push(await contender(name, server, route, called, { stub, callers }));
    return entered;
  };
  // V8 takes thousands of calls to compile node's HTTP code, and small calls are the quick way there.
  let contenders = await enter("getAccount");
  await warmUp(contenders, 20_000);
  if (operation !== "getAccount") await warmUp((contenders = await enter(operation)), 1000);
  return contenders;
}

export async function small(rounds = 15) {
  const variants = {
    "hostfacade, REST, with the call log": { logCalls: true },
    "hostfacade, REST, over `legstar://`": { transport: "legstar" },
    "hostfacade, REST, over `http://`": { transport: "http" },
  };
  const contenders = await takeTurnsInThreeSets(() => startServers("getAccount", variants), rounds);
  const [floor, restByHand, rest, soapByHand, soap] = contenders;
  const targets = [
    atLeast("Small record, REST: calls per CPU second", ratio(restByHand, rest), 3, "by hand"),
    atLeast("Small record, SOAP: calls per CPU second", ratio(soapByHand, soap), 3, "by hand"),
    atMost("Small record, REST: CPU per call", ratio(rest, floor), 1.25, "the floor"),
    atMost("Small record, SOAP: CPU per call", ratio(soap, floor), 1.4, "the floor"),
  ];
  return { title: "A 300-byte record", targets, details: callsTable(contenders) };
}

export async function large(rounds = 15) {
  const contenders = await takeTurnsInThreeSets(() => startServers("listPostings", {}), rounds);
  const [floor, restByHand, rest, soapByHand, soap] = contenders;
  const targets = [
    atLeast("32 kB reply, REST: calls per CPU second", ratio(restByHand, rest), 4, "by hand"),
    atLeast("32 kB reply, SOAP: calls per CPU second", ratio(soapByHand, soap), 3, "by hand"),
    atMost("32 kB reply, REST: CPU per call", ratio(rest, floor), 4.5, "the floor"),
    atMost("32 kB reply, SOAP: CPU per call", ratio(soap, floor), 4.5, "the floor"),
  ];
  return { title: "A 32 kB reply", targets, details: callsTable(contenders) };
}

function offerAsTools(folder) {
  const file = join(folder, "bank.service.yaml");
  writeFileSync(file, `${readFileSync(file, "utf8")}\ndefaults: { tool: true, readOnly: true }\n`);
}

/** The tool is read-only, so neither call has an idempotency key, whose writes to the store would hide the fronts' cost. */
async function startRestAndTool() {
  const stub = await startHostStub();
  const contenders = [];
  for (const [name, route] of Object.entries({ REST: "rest", "An MCP tool": "mcp" })) {
    const server = await startFacade(stub, callers, { prepare: offerAsTools });
    contenders.push(await contender(name, server, route, "getAccount", { stub, callers }));
  }
  await warmUp(contenders, 20_000);
  return contenders;
}

export async function tools(rounds = 15) {
  const contenders = await takeTurnsInThreeSets(startRestAndTool, rounds);
  const cost = ratio(contenders[1], contenders[0]);
  const rows = contenders.map((each) => [each.name, `${figure(each.cpuMicros)} µs`, figure(each.perSecond)]);
  return {
    title: "A tool call",
    targets: [atMost("Small record, MCP: CPU per call", cost, 1.5, "REST")],
    details: table(["Called as", "CPU per call", "Calls a second"], rows),
  };
}
