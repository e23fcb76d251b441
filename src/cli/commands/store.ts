import { InvalidArgumentError, type Command } from "commander";
import { hostname, userInfo } from "node:os";
import { acceptLoss } from "../../server/admin/console/accept-loss.js";
import { auditChange, maxReasonLength } from "../../server/admin/console/audit.js";
import { Failure } from "../../core/diagnostics/failure.js";
import { printable } from "../../core/diagnostics/printable.js";
import type { GuardedStore } from "../../runtime/store/guarded-store.js";
import { openStore } from "../../runtime/store/open-store.js";
import type { Loss } from "../../runtime/store/identity.js";
import { StoreUnfit } from "../../runtime/store/store.js";
import { CommandFailed } from "../report.js";
import { configOption, loadSite, type SiteOptions } from "../site-options.js";

async function withStore(options: SiteOptions, use: (store: GuardedStore) => Promise<string>): Promise<void> {
  let store: GuardedStore | undefined;
  try {
    store = await openStore(loadSite(options).state);
    console.log(printable(await use(store)));
  } catch (error) {
    if (error instanceof StoreUnfit) throw new CommandFailed(error.message);
    if (!(error instanceof Failure)) throw error;
    const reason = String(error.evidence?.reason);
    const state = reason === store?.loss?.reason ? `lost: ${reason}; ${store.loss.remedy}` : `down: ${reason}`;
    throw new CommandFailed(`the state store is ${state}`);
  } finally {
    await store?.close();
  }
}

function userName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container's user may have no name.
    return `user ${process.getuid?.()}`;
  }
}

async function check(store: GuardedStore): Promise<string> {
  await store.check();
  return store.isYetToBeMade()
    ? "The state store is yet to be made."
    : "The state store is up, and nothing shows a loss.";
}

async function accept(store: GuardedStore, reason: string | undefined): Promise<string> {
  let accepted: Loss | undefined;
  await acceptLoss(store, reason, (deed, loss) => {
    accepted = loss;
    return [auditChange({ time: new Date().toISOString(), by: `${userName()} (command)`, from: hostname(), ...deed })];
  });
  if (!accepted) throw new CommandFailed("nothing shows a loss; run this where the server runs, and as its user");
  return `The loss is accepted: ${accepted.reason}. ${accepted.consequence}`;
}

function parseReason(text: string): string {
  if (text.length > maxReasonLength) throw new InvalidArgumentError(`It has at most ${maxReasonLength} characters.`);
  return text;
}

export function register(program: Command): void {
  const store = program.command("store").description("check the state store, or accept its loss");
  store
    .command("check")
    .description("Says whether the state store is up, and exits with 1 if it is down or lost.")
    .addOption(configOption())
    .action((options: SiteOptions) => withStore(options, check));
  store
    .command("accept-loss")
    .description("Lets keyed calls go on with what is left of a lost store. Running servers follow by themselves.")
    .addOption(configOption())
    .option("--reason <text>", "for the audit trail", parseReason)
    .action((options: SiteOptions & { reason?: string }) => withStore(options, (each) => accept(each, options.reason)));
}
