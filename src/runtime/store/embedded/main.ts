// LMDB maps its file into memory, so a damaged file or a full disk ends whichever process has it open. This is that
// process. It does nothing else, and lasts as long as the one that started it wants it.
import { StoreDamaged } from "../backend.js";
import { StoreUnfit } from "../store.js";
import { Databases } from "./databases.js";
import { batching, type StoreReply, type StoreRequest } from "./protocol.js";

const sweepEveryMs = 60_000;
const closingMs = 2000;
/** LMDB's own codes are negative. These are MDB_MAP_FULL, MDB_READERS_FULL, MDB_TXN_FULL and MDB_MAP_RESIZED. */
const shortageCodes = new Set([-30792, -30790, -30788, -30785]);

const ignore = (): void => undefined;
const send = batching<StoreReply>((replies) => process.send!(replies, ignore));
const wanted = new Set<number>();
let opening: Promise<Databases> | undefined;

async function run(request: Exclude<StoreRequest, { name: "cancel" }>): Promise<unknown> {
  if (request.name === "open") opening = Databases.open(...request.given);
  const databases = await opening!;
  switch (request.name) {
    case "open":
      return void setInterval(() => void databases.sweep().catch(ignore), sweepEveryMs);
    case "commit":
      return databases.commit(request.given[0], request.given[1], () => wanted.has(request.id));
    case "get":
      return databases.get(...request.given);
    case "list":
      return databases.list(...request.given);
    case "count":
      return databases.count(...request.given);
    case "sweep":
      return databases.sweep();
  }
}

async function describe(thrown: unknown): Promise<StoreReply["error"]> {
  // lmdb gives the cause of a failed commit as a second rejection.
  const { commitError } = thrown as { commitError?: Promise<never> };
  const error = ((await commitError?.catch((cause: unknown) => cause)) ?? thrown) as Error & { code?: number };
  const { code = 0 } = error;
  const isUnreadable = [StoreDamaged, SyntaxError, RangeError].some((kind) => error instanceof kind);
  const isDamage = isUnreadable || (code < 0 && !shortageCodes.has(code));
  return { kind: isDamage ? "damaged" : error instanceof StoreUnfit ? "unfit" : "other", message: error.message };
}

function take(request: StoreRequest): void {
  const { id } = request;
  if (request.name === "cancel") return void wanted.delete(id);
  wanted.add(id);
  void run(request)
    .then(
      (result) => ({ id, result }),
      async (error: unknown) => ({ id, error: await describe(error) }),
    )
    .then((reply: StoreReply) => (wanted.delete(id), send(reply)));
}

process.on("message", (requests: StoreRequest[]) => requests.forEach(take));

// An ordinary exit waits for the thread that holds the mutex, which waits for this one. The others would wait for ever.
process.on("exit", () => process.kill(process.pid, "SIGKILL"));

process.on("disconnect", () => {
  wanted.clear();
  setTimeout(() => process.exit(), closingMs);
  void Promise.resolve(opening?.then((databases) => databases.close())).finally(() => process.exit());
});

// A failed commit also rejects promises that lmdb keeps to itself.
process.on("unhandledRejection", ignore);
// A terminal and systemd signal every process of a server, which still has its calls' answers to store.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, ignore);
