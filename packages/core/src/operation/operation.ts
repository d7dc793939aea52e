import { shareClass } from "../copies.js";
import type { Database } from "../database/database.js";
import type { Executor, TransactionOptions } from "../database/executor.js";
import { UsageError, wholeNumber } from "../errors.js";
import { warnOfSurplus } from "../slips.js";
import type { Template } from "../sql/template.js";
import type { DialectOf, Infer, Typed } from "../types.js";
import { sortOf } from "../values/kind.js";
import { warn, warnOfUnknownKeys } from "../warnings.js";
import { type OperationNode, templateBodies, unwrapped } from "./node.js";
import { noteUsed, warnUnlessUsed, watchForAwait } from "./unrun.js";

/** Any operation. */
export interface AnyOperation extends Typed {
  readonly "~kind": "operation";
}

const UNFINISHED =
  "End a query with .all(), .exactlyOne(), .maxOne() or .stream(), and other SQL with .update() or .execute().";

const NOT_NULL =
  "ifEmpty() runs its second operation only for null, and not for undefined, an empty list or 0. End its first in .maxOne().";

/** Stands in a type where a forgotten `.all()` would be met, so that the compiler's message holds the cure. */
export type Unfinished = typeof UNFINISHED;

export async function refuseUnfinished(subject: unknown): Promise<never> {
  noteUsed(subject as object);
  throw new UsageError(`This is not yet an operation, so it cannot run. ${UNFINISHED}`);
}

/** A statement as it would be sent. */
export interface PreviewedStatement {
  readonly sql: string;
  /** As listeners hear them: after the codecs' transforms, and before the wire format. */
  readonly parameters: readonly unknown[];
}

/** Work that gives a `T`. It is immutable, does nothing until it is run, and can be run any number of times. */
export class Operation<T, D extends string = string> implements AnyOperation {
  declare readonly "~kind": "operation";
  declare readonly "~value": T;
  "~dialect"?(dialect: D): void;
  /** @internal Not private, so that `console.log` shows it. Read it as `node`. */
  readonly tree: OperationNode;

  /** @internal */
  constructor(node: OperationNode) {
    this.tree = node;
  }

  /** @internal */
  get node(): OperationNode {
    noteUsed(this);
    return this.tree;
  }

  static {
    watchForAwait(Operation.prototype, "An operation", ".run(db) or .transact(db)");
  }

  /** Gives `value`, and touches no database. */
  static pure<T>(value: T): Operation<T> {
    return new Operation({ kind: "pure", value });
  }

  /**
   * Independent operations, in an array or an object. They run in order, in one round trip where the
   * database allows it.
   *
   * @example
   * const { user, orders } = await Operation.all({ user: findUser({ id }), orders: ordersOf({ id }) }).run(db);
   */
  static all<
    const Items extends
      | readonly (AnyOperation | Unfinished)[]
      | Readonly<Record<string, AnyOperation | Unfinished>>,
  >(
    operations: Items,
  ): Operation<
    { -readonly [K in keyof Items]: Items[K] extends AnyOperation ? Infer<Items[K]> : never },
    DialectOf<Items extends readonly unknown[] ? Items[number] : Items[keyof Items]>
  >;
  static all(operations: unknown, surplus?: unknown): unknown {
    warnOfSurplus("Operation.all()", 1, surplus);
    if (
      typeof operations !== "object" ||
      operations === null ||
      Symbol.iterator in operations !== Array.isArray(operations)
    ) {
      throw new UsageError(
        `Operation.all() takes an array or an object of operations, not ${sortOf(operations)}.`,
      );
    }
    if (operations instanceof Promise || Symbol.asyncIterator in operations)
      throw new UsageError(`Operation.all() takes operations, not ${sortOf(operations)}. Await them first.`);
    const items = (Array.isArray(operations) ? [...operations] : Object.values(operations)).map((item) =>
      operationNode(item, "Each item of Operation.all()", "be"),
    );
    if (Array.isArray(operations)) return new Operation({ kind: "all", items });
    const keys = Object.keys(operations);
    const apply = (values: unknown[]): unknown =>
      Object.fromEntries(keys.map((key, index) => [key, values[index]]));
    return new Operation({ kind: "map", source: { kind: "all", items }, apply });
  }

  /** Runs `find`, and then `create` only if `find` gave `null`. */
  static ifEmpty<T, U, D extends string, E extends D = D>(
    find: Operation<T | null, D> | Unfinished,
    create: Operation<U, E> | Unfinished,
  ): Operation<T | U, E> {
    const known = operationNode(create, "The second argument of ifEmpty()", "be");
    function next(value: unknown): OperationNode {
      const isNothing = value === undefined || (Array.isArray(value) && value.length === 0);
      if (isNothing && last.kind !== "statement") warn(NOT_NULL);
      return value === null ? known : { kind: "pure", value };
    }
    const source = operationNode(find, "The first argument of ifEmpty()", "be");
    const last = unwrapped(source);
    if (last.kind === "statement" && last.result !== "maxOne" && last.result !== "exactlyOne") warn(NOT_NULL);
    return new Operation({ kind: "flatMap", source, known, next });
  }

  /** Changes the result. `change` may be async. Cursors are still open while it runs. */
  map<U>(change: (value: T) => U): Operation<Awaited<U>, D> {
    return new Operation({ kind: "map", source: this.node, apply: change });
  }

  /** Goes on with an operation that depends on the result. The checker cannot see into it, as it can with `andThen`. */
  flatMap<U, E extends D = D>(next: (value: T) => Operation<U, E> | Unfinished): Operation<U, E>;
  flatMap(next: (value: T) => unknown, surplus?: unknown): unknown {
    warnOfSurplus("flatMap()", 1, surplus);
    return new Operation({
      kind: "flatMap",
      source: this.node,
      known: templateBodies.get(next),
      next: (value: T) => operationNode(next(value), "The function of flatMap()"),
    });
  }

  /** Goes on with a template, which takes the result as its values. */
  andThen<U, E extends D = D>(next: Template<T, U, E>): Operation<U, E>;
  andThen<U, E extends D = D>(next: Template<T, U, E>, surplus?: unknown): Operation<U, E> {
    warnOfSurplus("andThen()", 1, surplus);
    if (!templateBodies.has(next))
      throw new UsageError("andThen() takes a template. For any other function, use flatMap().");
    return this.flatMap(next);
  }

  /** This and another, independent operation, as `Operation.all` runs them. */
  combine<U, E extends D = D>(other: Operation<U, E> | Unfinished): Operation<[T, U], E>;
  combine(other: unknown, further?: unknown): unknown {
    if (further instanceof Operation)
      throw new UsageError("combine() takes one operation. For more, use Operation.all([…]).");
    return new Operation({
      kind: "all",
      items: [this.node, operationNode(other, "The argument of combine()", "be")],
    });
  }

  /** A label for errors and listeners. It is never sent to the database. */
  named(label: string): Operation<T, D> {
    return new Operation({ kind: "named", source: this.node, label: String(label) });
  }

  /**
   * Has the server plan its statements anew at each run, for the very values that they are given.
   *
   * @example
   * await findOrders({ status: "open" }).unprepared().run(db);
   */
  unprepared(): Operation<T, D> {
    return new Operation({ kind: "unprepared", source: this.node });
  }

  /** Fails with kind `"timeout"` after this long, and stops the work on the server. */
  timeout(milliseconds: number): Operation<T, D> {
    return new Operation({
      kind: "timeout",
      source: this.node,
      milliseconds: wholeNumber("A timeout", Math.ceil(milliseconds)),
    });
  }

  /**
   * The statements that running it on `db` would send, up to the first that depends on a result. Nothing is sent.
   *
   * @example
   * console.log(findOrders({ status: "open" }).toSql(db)); // [{ sql: "select … $1", parameters: ["open"] }]
   */
  toSql(db: Database<D>): PreviewedStatement[] {
    if (!db?.preview)
      throw new UsageError(`toSql() takes the database whose dialect to write, not ${sortOf(db)}.`);
    return db.preview(this.node);
  }

  /** Runs inside a transaction, or on a database with no transaction around it. */
  run(target: Executor<D>, options?: { readonly signal?: AbortSignal }): Promise<T> {
    if (options) warnOfUnknownKeys("run()", options, ["signal"]);
    return (target?.runNode?.(this.node, options?.signal) ?? notAnExecutor(target)) as Promise<T>;
  }

  /** Runs atomically: in a new transaction, or in a savepoint of the given one. */
  transact(target: Executor<D>, options?: TransactionOptions): Promise<T> {
    return (target?.transactNode?.(this.node, options ?? {}) ?? notAnExecutor(target)) as Promise<T>;
  }
}
shareClass("Operation", Operation);

const UNRUN_LIST =
  "A callback gave a list of operations, and they were never run. Put them in Operation.all(), and run that, or give it from flatMap().";

/** A list of operations may be meant for later, so there is a warning only if it is never run. */
export function noteUnrunList(result: unknown): void {
  let first = result;
  for (let depth = 0; depth < 3 && Array.isArray(first); depth++) first = first.find(Boolean);
  if (first !== result && first instanceof Operation) warnUnlessUsed(first, new Error(UNRUN_LIST));
}

async function notAnExecutor(target: unknown): Promise<never> {
  const hint = target instanceof Promise ? " Await connect() first." : "";
  throw new UsageError(`An operation runs on a database or a transaction, not on ${sortOf(target)}.${hint}`);
}

export function operationNode(
  candidate: unknown,
  subject: string,
  verb: "be" | "return" = "return",
): OperationNode {
  if (candidate instanceof Operation) return candidate.node;
  const hint =
    candidate instanceof Promise
      ? "Do not run or await it here; async work belongs in map()."
      : "End SQL with .query(row).all(), .update() or .execute(), and wrap a plain value in Operation.pure().";
  throw new UsageError(`${subject} must ${verb} an operation, not ${sortOf(candidate)}. ${hint}`);
}
