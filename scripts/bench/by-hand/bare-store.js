import { join } from "node:path";
import { open } from "lmdb";

/** About the sizes of a call's record while it runs, and with its answer. */
export const [running, answered] = [600, 1050].map((length) => "x".repeat(length));

/** LMDB puts all the writes of one turn of the event loop into one commit, and flushes it. */
export const openBareStore = (folder) =>
  open({ path: join(folder, "bare.mdb"), overlappingSync: false, encoding: "string" });
