import { type Command, InvalidArgumentError } from "commander";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { compileSite } from "../../compiler/compile-site.js";
import { Diagnostics } from "../../core/diagnostics/diagnostics.js";
import { displayPath } from "../../core/diagnostics/format.js";
import { suggest } from "../../core/diagnostics/nearest.js";
import { disk } from "../../core/files/disk.js";
import { packageRoot } from "../../core/files/version.js";
import { racfName } from "../../core/model/pass-tickets.js";
import type { HostSettings, Site } from "../../core/model/site.js";
import { SourceFiles } from "../../core/model/source-files.js";
import { readSourceTree } from "../../mainframe/sources/source-tree.js";
import { readRegionDefinitions, settingOf } from "../../sandbox/region/definitions.js";
import { fronts } from "../../server/fronts.js";
import { allowedPrograms, withAllowList } from "../region/allow-list.js";
import { csdMember, type CsdOptions } from "../region/csd-member.js";
import { racfCommands, type RacfOptions } from "../region/racf-commands.js";
import { ownTransactionsOf, planRegion, type RegionPlan } from "../region/region-plan.js";
import { CommandFailed, resultOrFail } from "../report.js";
import { configOption, loadSite, type SiteOptions } from "../site-options.js";

interface RegionOptions extends SiteOptions, CsdOptions, RacfOptions {
  readonly out?: string;
}

function chooseHosts({ hosts }: Site, names: readonly string[]): HostSettings[] {
  const all = [...hosts.values()].filter(({ eci, epi, passTicket }) => eci ?? epi ?? passTicket);
  const known = all.map(({ name }) => name);
  if (all.length === 0) throw new CommandFailed("no host of the site file is a CICS region");
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new CommandFailed(`no region is named ${unknown}; ${suggest(unknown, known)}`);
  if (names.length === 0 && all.length > 1) {
    throw new CommandFailed(`name the hosts that are this one region, among ${known.join(", ")}`);
  }
  return all.filter(({ name }) => names.length === 0 || names.includes(name));
}

/** Installing the group would replace such a transaction. An offline host has the application's definitions. */
function refuseApplicationsTransactions(plan: RegionPlan): void {
  const own = ownTransactionsOf(plan);
  for (const { sandbox } of own.size > 0 ? plan.hosts : []) {
    if (typeof sandbox !== "object") continue;
    const [files, unheard] = [new SourceFiles(disk), new Diagnostics()];
    const tree = readSourceTree(sandbox.cobol, files, unheard, { exclude: sandbox.exclude });
    const definitions = readRegionDefinitions(sandbox, tree, files, unheard);
    for (const [id, uses] of own) {
      const present = definitions.resource("TRANSACTION", id);
      if (!present || settingOf(present, "GROUP") === "HOSTFAC") continue;
      const place = displayPath(present.span.source.path);
      throw new CommandFailed(
        `${uses[0]!.usedBy} names the transaction ${id}, which ${place} defines; choose a new id`,
      );
    }
  }
}

/** An earlier HFSITE in the folder keeps its settings. */
function siteProgram(plan: RegionPlan, path: string): string | undefined {
  const programs = allowedPrograms(plan);
  if (programs.length === 0) return undefined;
  const source = readFileSync(existsSync(path) ? path : new URL("cics/cobol/HFSITE.cbl", packageRoot), "latin1");
  const edited = withAllowList(source, programs);
  if (edited === undefined) throw new CommandFailed(`${displayPath(path)} has no 01 ALLOW-LIST; remove the file`);
  return edited;
}

function region(names: string[], options: RegionOptions): void {
  const site = loadSite(options);
  const hosts = chooseHosts(site, names);
  const { services, diagnostics } = compileSite(site, fronts);
  const plan = planRegion(site, hosts, resultOrFail(services, diagnostics));
  refuseApplicationsTransactions(plan);
  const folder = resolve(options.out ?? join(dirname(site.file), "region"));
  const members = Object.entries({
    "HOSTFAC.csd": csdMember(plan, options),
    "HFSITE.cbl": siteProgram(plan, join(folder, "HFSITE.cbl")),
    "RACF.txt": racfCommands(plan, options),
  }).flatMap(([name, text]) => (text === undefined ? [] : [{ path: join(folder, name), text }]));
  if (members.length === 0) return console.log("The region needs nothing of hostfacade's.");

  mkdirSync(folder, { recursive: true });
  for (const { path, text } of members) {
    writeFileSync(path, text, "latin1");
    console.log(displayPath(path));
  }
  for (const host of hosts.filter(({ sandbox }) => sandbox)) {
    const assumed = plan.uses.find((use) => use.host === host)?.server;
    if (assumed)
      console.error(
        `${host.name} is an offline host, so the files assume ${assumed === "http" ? "HTTPS on port 3443" : assumed}.`,
      );
  }
  const [first, ...others] = plan.mirrors;
  for (const { href } of others) console.error(`The definitions are for ${first!.href}; alter them for ${href}.`);
}

function parserOf(form: RegExp, message: string): (text: string) => string {
  return (text) => {
    if (!form.test(text)) throw new InvalidArgumentError(message);
    return text;
  };
}

function parseRacfName(text: string): string {
  const name = racfName(text);
  if (name === undefined) throw new InvalidArgumentError("A name in RACF has 1 to 8 letters, digits, @, # or $.");
  return name;
}

const parseDataSet = parserOf(
  /^(?=.{1,44}$)[A-Z@#$][A-Z\d@#$-]{0,7}(?:\.[A-Z@#$][A-Z\d@#$-]{0,7})*$/,
  "A data set's name is in capitals, with up to 8 characters between dots and 44 in all.",
);
const parseLabel = parserOf(
  /^(?! )[\w .@#$-]{1,32}(?<! )$/,
  "A label has 1 to 32 letters, digits, spaces and . _ - @ # $.",
);

export function register(program: Command): void {
  program
    .command("region")
    .summary("write a region's CSD, allow-list and RACF commands")
    .description(
      "Writes HOSTFAC.csd, HFSITE.cbl and RACF.txt for the programs, transactions and users that the site needs in one " +
        "region. After an error it writes nothing.",
    )
    .argument("[hosts...]", "the hosts in the site file that are this region; by default the only one")
    .addOption(configOption())
    .option("-o, --out <folder>", "where to write (default: region, beside the site file)")
    .option("--library <name>", "the load library of the servers", parseDataSet, "HOSTFAC.LOAD")
    .option("--certificate <label>", "the label of the region's certificate", parseLabel, "HOSTFACADE")
    .option("--group <name>", "the RACF group of the users as whom callers sign on", parseRacfName, "HFUSERS")
    .option("--listener <user>", "the user of the sockets listener", parseRacfName, "HFLISTEN")
    .action(region);
}
