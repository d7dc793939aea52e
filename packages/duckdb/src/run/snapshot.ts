import type { PreparedStatement, Result } from "@duckdb/node-bindings";
import { messageOf, tokensOf } from "@exactsql/core/driver";
import { native } from "../internals.js";
import type { Session } from "./session.js";
import { explainedIn, syntax } from "./syntax.js";

const Type = native.StatementType;
/** The statements that may read a table. Some of the others cannot run in a transaction. */
const MAY_READ = [
  Type.SELECT,
  Type.INSERT,
  Type.UPDATE,
  Type.DELETE,
  Type.MERGE_INTO,
  Type.CREATE,
  Type.COPY,
  Type.EXECUTE,
];

const NEEDS_NO_TRANSACTION =
  /^(?:begin|start|commit|end|rollback|abort|checkpoint|force|vacuum|attach|detach)$/;

/** `script` holds the statement. SET VARIABLE, EXPLAIN ANALYZE and CALL may hold a query too. */
function mayRead(prepared: PreparedStatement, script: string): boolean {
  const type = native.prepared_statement_type(prepared);
  if (type === Type.SET) return /\bvariable\b/i.test(script);
  if (type === Type.EXPLAIN) return !explainedIn(script).some((word) => NEEDS_NO_TRANSACTION.test(word));
  if (type === Type.CALL) return !/checkpoint/i.test(script);
  return MAY_READ.includes(type) && !(type === Type.SELECT && /force_checkpoint/i.test(script));
}

/**
 * Whether a text is surely one query or write, with no placeholder, that DuckDB does not expand. It is then sent
 * unprepared, and so planned, run and committed in one call, which needs no `Snapshot`.
 */
export function runsInOneCall(text: string): boolean {
  if (/[?$]|;\s*\S|pivot|force_checkpoint/i.test(text)) return false;
  const [first] = tokensOf(text, syntax);
  return /^(?:select|from|with|insert|update|delete|merge|truncate|create)$/.test(first?.word ?? "");
}

/**
 * One transaction around the preparing and the running of a statement that has none.
 *
 * DuckDB plans a statement without parameters as it is prepared, from the least and greatest values that each column has
 * then. It drops filters that hold for those, and narrows integers and strings to fit them. If another connection commits a
 * value outside that range before the statement runs, it is read wrongly, or deleted. With parameters, it plans again.
 */
export class Snapshot {
  readonly #session: Session;
  /** It stays open while a streamed result is read. */
  isOpen = false;

  constructor(session: Session) {
    this.#session = session;
  }

  async around(
    script: string,
    prepare: () => Promise<PreparedStatement>,
    run: (prepared: PreparedStatement) => Promise<Result>,
  ): Promise<Result> {
    this.#session.throwIfInterrupted();
    await this.#session.uninterrupted("begin");
    this.isOpen = true;
    try {
      const result = await this.#session.using(prepare(), async (prepared) => {
        if (!mayRead(prepared, script)) await this.end("commit");
        return run(prepared);
      });
      if (!native.result_is_streaming(result)) await this.end("commit");
      return result;
    } catch (error) {
      await this.end("rollback").catch(() => {});
      throw error;
    }
  }

  /** A COMMIT that fails ends the transaction too. If ROLLBACK fails, the session must serve nobody else. */
  async end(command: "commit" | "rollback"): Promise<void> {
    if (!this.isOpen) return;
    this.isOpen = false;
    await this.#session.uninterrupted(command).catch((error: unknown) => {
      if (command === "commit") throw error;
      if (!/no transaction is active/.test(messageOf(error))) this.#session.alive = false;
    });
  }
}
