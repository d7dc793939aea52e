import type { Connection, Statement } from "../dialect/connection.js";
import type { Fragment } from "../sql/fragment.js";
import { nodeOf } from "../sql/sql.js";
import { Operation } from "./operation.js";
import { guardedSources } from "./source.js";

export interface CustomOperation<T, D extends string, Own extends Connection> {
  readonly dialect: D;
  /** Rendered for `run`, and shown to listeners and in errors. */
  readonly sql: Fragment<D>;
  /** Whether core begins a transaction for it where there is none. */
  readonly atomic?: boolean;
  /** Whether the checker can describe the SQL. If not, it is reported as not checked. */
  readonly checked?: boolean;
  /** For a load that gives its number of rows: the result of `guardSource`. Core then treats it as a bulk load's. */
  readonly source?: () => Iterable<unknown> | AsyncIterable<unknown>;
  /**
   * Has the connection to itself. A rejection fails the transaction, and a timeout calls `cancel`. With a `source`,
   * `items` are those to load.
   */
  run(connection: Own, statement: Statement, items?: Iterable<unknown> | AsyncIterable<unknown>): Promise<T>;
}

/** An operation that only one dialect has, such as PostgreSQL's COPY. */
export function customOperation<T, D extends string, Own extends Connection = Connection>(
  custom: CustomOperation<T, D, Own>,
): Operation<T, D> {
  const { dialect, atomic = false, checked = false, source, run } = custom;
  return new Operation({
    kind: "custom",
    dialectName: dialect,
    fragment: nodeOf(custom.sql, "This operation"),
    atomic,
    checked,
    input: source && (guardedSources.get(source) ?? { claim: source }),
    run,
  });
}
