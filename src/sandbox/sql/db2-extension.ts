import { Diagnostics, type Diagnostic } from "../../core/diagnostics/diagnostics.js";
import { displayPath } from "../../core/diagnostics/format.js";
import { fileSpan, type Span } from "../../core/diagnostics/span.js";
import type { TreeFile } from "../../mainframe/sources/source-tree.js";
import { decodeSource } from "../../mainframe/cobol/source/decode-source.js";
import { reportSqlError } from "../../mainframe/db2/read-sql-script.js";
import { SqlError } from "../../mainframe/db2/sql-error.js";
import { spanAt, type CobolModule } from "../cobol/build/build-program.js";
import { BuildCache, digestOf } from "../../core/files/build-cache.js";
import type { ExtensionContext, ExtensionLoad, RegionExtension } from "../cobol/extension.js";
import type { Origin } from "../cobol/translate/translation.js";
import type { RecoverableResource } from "../region/unit-of-work.js";
import { bindSql } from "./bound-statement.js";
import { SqlDatabase, type SqlTransaction } from "./database.js";
import { sqlErrorOf } from "./postgres/failures.js";
import { readSqlSeeds } from "./read-sql-seeds.js";
import { serveSql } from "./serve-sql.js";
import { describeSqlca } from "./sqlca.js";
import { startPostgres } from "./start-postgres.js";
import { sessionParameters } from "./translate/scope.js";

/** Db2 for a region's programs. Without scripts, PostgreSQL starts only when a statement needs it. */
export function db2Extension({ settings, cacheFolder, log }: ExtensionContext): RegionExtension {
  let current:
    { readonly database: SqlDatabase; readonly digest: string; readonly mistakes: readonly Diagnostic[] } | undefined;
  let sources = new Map<string, TreeFile>();
  /** The plans that PostgreSQL has accepted, which a reload need not ask about again. */
  const prepared = new WeakSet<object>();
  const resource: RecoverableResource<SqlTransaction> = { enlist: (unit) => current!.database.enlist(unit) };
  const spanIn =
    (module: CobolModule) =>
    (origin: Origin): Span =>
      spanAt({ sources }, module, origin);

  /** The data stays as it is unless the scripts have changed, and to something that can be read. */
  async function load({ tree, files, diagnostics }: ExtensionLoad): Promise<void> {
    sources = new Map(tree.files.map((file) => [file.path, file]));
    const found = new Diagnostics();
    const scripts = settings.sql.flatMap((path) => {
      const bytes = files.read(path, fileSpan(path), found);
      return bytes ? [{ path, text: decodeSource(bytes, settings.sourceCodepage) }] : [];
    });
    const seeds = readSqlSeeds(scripts, settings.symbols, found);
    const digest = digestOf(...scripts.map(({ text }) => text));
    if (!current || (found.errorCount === 0 && (digest !== current.digest || (await current.database.hasStopped())))) {
      const mistakes = new Diagnostics();
      const database = new SqlDatabase(seeds.catalog, () =>
        startPostgres(seeds, new BuildCache(cacheFolder), fileSpan(settings.sql[0] ?? ""), mistakes),
      );
      if (scripts.length > 0) await database.connection;
      current?.database.retire();
      current = { database, digest, mistakes: mistakes.all };
    }
    // What PostgreSQL refuses after a statement that could not be read is likely to follow from that.
    for (const each of [...found.all, ...(found.errorCount > 0 ? [] : current.mistakes)]) diagnostics.add(each);
  }

  /** Does what a BIND would. A program with a mistake still runs, as with VALIDATE(RUN). */
  async function check(module: CobolModule, diagnostics: Diagnostics): Promise<void> {
    const { database } = current!;
    for (const statement of module.statements.filter((each) => each.kind === "sql")) {
      const span = spanIn(module)(statement.origin);
      const { plan } = bindSql(statement, database.catalog, spanIn(module));
      if (plan instanceof SqlError && plan.sqlCode === -204 && settings.sql.length === 0) {
        return diagnostics.warn(
          "bad-sql",
          span,
          `${module.name} uses tables, and the offline host has none`,
          "name their DDL under sql",
        );
      }
      if (plan instanceof SqlError) reportSqlError(plan, span, diagnostics, "warning");
      else if (plan && settings.sql.length > 0 && !prepared.has(plan)) {
        const parameters = Array<null>(sessionParameters.count + statement.inputs.length).fill(null);
        const { failure } = await (await database.connection).send({ kind: "prepare", sql: plan.sql, parameters });
        if (failure?.code) reportSqlError(sqlErrorOf(failure), span, diagnostics, "warning");
        else prepared.add(plan);
      }
    }
  }

  return {
    load,
    check,
    routines: { DSNTIAR: describeSqlca, DSNTIAC: describeSqlca },
    async sql(statement, args, task) {
      const { module } = task;
      const transaction = task.unit.join(resource);
      const bound = bindSql(statement, transaction.database.catalog, spanIn(module));
      const error = await serveSql(statement, bound, args, task, transaction);
      if (!error || bound.sqlCodes.has(error.sqlCode)) return;
      bound.sqlCodes.add(error.sqlCode);
      const [file, line] = statement.origin;
      log(
        `${module.name} got SQLCODE ${error.sqlCode} at ${displayPath(module.paths[file]!)}:${line}: ${error.message}`,
      );
    },
    close: () => current?.database.close(),
  };
}
