import type { Reported } from "../database/runtime.js";
import type { ColumnValue, Statement, WriteDetails } from "../dialect/connection.js";
import type { Dialect } from "../dialect/dialect.js";
import type { CustomNode, StatementNode, StreamNode, WritePlan } from "../operation/node.js";
import { type Shape, storedColumn } from "../row/shape.js";
import { RowCollector } from "../row/sink.js";
import { type Bindings, bindParameters, renderCached } from "../sql/bind.js";
import { typedColumns } from "../sql/columns.js";
import { refuseControl } from "../sql/control.js";
import type { HoleNode } from "../sql/node.js";
import { fieldOf } from "../sql/render.js";
import type { Scope } from "../transaction/scope.js";
import { warn } from "../warnings.js";
import type { Deadline } from "./deadline.js";

/** What the operations around a step have set for it. */
export interface Context {
  readonly label: string | undefined;
  readonly deadline: Deadline | undefined;
  readonly bindings: Bindings | undefined;
  readonly unprepared: boolean;
}

function detailsOf(
  { kind, table, key, counted }: WritePlan,
  shape: Shape | undefined,
  dialect: Dialect,
  bindings: Bindings | undefined,
): WriteDetails {
  const rendered = renderCached(counted.fragment, counted, dialect, bindings);
  const holes = rendered.sources.filter((source) => source.kind === "hole");
  const valuesOf = (sources: readonly HoleNode[]): ColumnValue[] =>
    bindParameters({ ...rendered, sources }, bindings).map((parameter, index) => ({
      ...parameter,
      name: storedColumn(fieldOf(sources[index] as HoleNode).column ?? "", dialect),
    }));
  return {
    kind,
    table,
    values: valuesOf(kind === "update" ? holes.filter((hole) => !key.includes(hole)) : holes),
    key: valuesOf(key),
    returning: shape ? typedColumns(shape, dialect) : [],
    countedText: rendered.text,
  };
}

const SET_ENDS_EARLY =
  "A SET or RESET after a stream, or on db.replica, runs in a transaction that the operation began by itself, and ends with it. " +
  "For a lasting setting, use onConnect or db.session().";

function changesSetting(statement: Prepared, dialect: Dialect): boolean {
  if (/^(?:set (?!(?:local|transaction|constraints) )|reset )/.test(statement.keywords)) return true;
  return dialect.sessionChanges?.(statement)?.some(({ kind }) => kind === "setting") === true;
}

/** A statement that is ready to send. */
export class Prepared implements Statement, Reported {
  readonly text: string;
  readonly keywords: string;
  readonly isScript: boolean;
  readonly label: string | undefined;
  readonly parameters: Statement["parameters"];
  readonly expects: Statement["expects"];
  readonly sink: RowCollector | undefined;
  readonly unprepared: boolean;
  readonly insert: Statement["insert"];
  readonly result: StatementNode["result"];
  readonly plan: WritePlan | undefined;
  readonly #details: (() => WriteDetails) | undefined;

  constructor(node: StatementNode | StreamNode | CustomNode, context: Context, scope: Scope) {
    const { label, bindings } = context;
    const { dialect } = scope.runtime;
    const rendered = renderCached(node.fragment, node, dialect, bindings);
    const result = node.kind === "statement" ? node.result : node.kind === "stream" ? "all" : "count";
    const shape = node.kind === "custom" ? undefined : node.shape;
    this.text = rendered.text;
    this.keywords = rendered.keywords;
    this.isScript = rendered.isScript;
    this.label = label;
    this.unprepared = context.unprepared;
    this.result = result;
    this.expects = result === "count" || result === "nothing" ? result : "rows";
    this.parameters = bindParameters(rendered, bindings);
    this.sink = shape && new RowCollector(shape, dialect, this, result === "all" ? undefined : 1);
    if (shape && node.kind === "statement" && node.insertTable) {
      const columns = rendered.sources.flatMap((source) =>
        source.kind === "hole" ? [fieldOf(source).column ?? ""] : [],
      );
      const returning = typedColumns(shape, dialect);
      this.insert = {
        table: node.insertTable,
        columns: columns.map((column) => storedColumn(column, dialect)),
        returning,
      };
    }
    const plan = node.kind === "statement" ? node.write : undefined;
    this.plan = plan;
    this.#details = plan && (() => detailsOf(plan, shape, dialect, bindings));
    refuseControl(rendered, dialect, scope.inTransaction, label);
    if (scope.inTransaction && scope.transactionId === undefined && changesSetting(this, dialect))
      warn(SET_ENDS_EARLY);
    if (node.kind !== "custom") scope.noteStatement?.(this);
  }

  /** Worked out on demand, since most dialects need only the text. */
  get write(): WriteDetails | undefined {
    return this.#details?.();
  }

  get sql(): string {
    return this.text;
  }
}
