import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { Diagnostics } from "../../core/diagnostics/diagnostics.js";
import type { Span } from "../../core/diagnostics/span.js";
import { reportSqlError } from "../../mainframe/db2/read-sql-script.js";
import { digestOf, type BuildCache } from "../../core/files/build-cache.js";
import { PostgresConnection } from "./postgres/connection.js";
import { sqlErrorOf } from "./postgres/failures.js";
import type { PostgresReply } from "./postgres/messages.js";
import { prelude, statementClock } from "./prelude.js";
import type { SqlSeeds } from "./read-sql-seeds.js";
import { sessionParameters } from "./translate/scope.js";

const engine = "@electric-sql/pglite";
const seedLimitMs = 300_000;

function engineVersion(): string | undefined {
  try {
    const main = createRequire(import.meta.url).resolve(engine);
    return (JSON.parse(readFileSync(join(main, "../../package.json"), "utf8")) as { version: string }).version;
  } catch {
    return undefined;
  }
}

/**
 * Starts PostgreSQL with the seeds in it. The cache keeps it as it is before them and after them, so that neither a
 * start nor a change of the scripts waits for a new cluster. If it cannot start, that is reported at `span`.
 */
export async function startPostgres(
  seeds: SqlSeeds,
  cache: BuildCache,
  span: Span,
  diagnostics: Diagnostics,
): Promise<PostgresConnection> {
  const unusable = (reason: string): PostgresConnection => {
    diagnostics.error("database-unusable", span, reason);
    return new PostgresConnection(reason);
  };
  const version = engineVersion();
  if (!version) return unusable(`SQL needs a package that is missing; install it with: npm install ${engine}`);
  const empty = `${digestOf(version, ...prelude)}.tgz`;
  const script = JSON.stringify(seeds.statements.map(({ sql }) => sql));
  // Rows that take the time of their insertion must at least be today's.
  const seeded = `${digestOf(empty, script, script.includes(statementClock) ? new Date().toDateString() : "")}.tgz`;

  let reason = "";
  for (const name of [seeded, empty, undefined]) {
    const path = name && cache.find(name);
    if (name && !path) continue;
    const connection = new PostgresConnection();
    const save = (as: string): Promise<PostgresReply> =>
      cache.make(as, (folder) => connection.send({ kind: "save", path: join(folder, as) }));
    const run = (sql: string, parameters: string[] = []): Promise<PostgresReply> =>
      connection.send({ kind: "run", sql, parameters, updates: false }, seedLimitMs);
    let { failure } = await connection.send({ kind: "start", path });
    for (const sql of name ? [] : prelude) failure ??= (await run(sql)).failure;
    if (failure) {
      await connection.stop(failure.message);
      // A damaged copy is made again.
      reason = failure.message;
      continue;
    }
    if (!name) await save(empty);
    if (name === seeded) return connection;
    let isWhole = true;
    for (const { sql, isDelete, span: at } of seeds.statements) {
      const reply = await run(sql, Array<string>(sessionParameters.count).fill("0"));
      if (reply.failure) reportSqlError(sqlErrorOf(reply.failure, isDelete), at, diagnostics);
      isWhole &&= !reply.failure;
      if (connection.stopped) return connection;
    }
    if (isWhole) await save(seeded);
    return connection;
  }
  return unusable(`PostgreSQL did not start: ${reason}`);
}
