import { abendCodes } from "../../programs/messages.js";
import type { CobolTask } from "../task/cobol-task.js";
import { CicsAbend } from "../task/exceptions.js";

/** A task that waits keeps its process and its locks. */
const longestWaitMs = 10 * 60_000;

/** Waits so long, or until something has happened. A wait that passes the limit abends the task. */
export async function waitFor({ process }: CobolTask, ms: number, event?: Promise<unknown>): Promise<void> {
  const tooLong = new CicsAbend(abendCodes.purged, `a task may wait for at most ${longestWaitMs} ms`, "application");
  if (ms > longestWaitMs && !event) throw tooLong;
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<void>((resolve, reject) => {
    timer = setTimeout(() => (ms > longestWaitMs ? reject(tooLong) : resolve()), Math.min(ms, longestWaitMs));
  });
  await process.during(Promise.race([timeout, event ?? timeout])).finally(() => clearTimeout(timer));
  process.resetRunaway();
}
