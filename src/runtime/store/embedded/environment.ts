import type { RootDatabase } from "lmdb";

const options = {
  encoding: "json",
  // With overlapping syncs, another worker could see a key that a power cut would yet take back.
  overlappingSync: false,
  // Each of up to 256 workers reads.
  maxReaders: 1024,
  // The folder may be somebody else's making, and open to all.
  permissionsMode: 0o600,
} as const;

/** LMDB's name for a file of databases and its lock file. */
export async function openEnvironment(path: string): Promise<RootDatabase> {
  const { open } = await import("lmdb");
  return open({ path, ...options });
}
