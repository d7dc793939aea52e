import { shared } from "../copies.js";
import type { Connection, Statement, WriteDetails } from "../dialect/connection.js";
import type { Dialect } from "../dialect/dialect.js";
import type { Name } from "../names.js";
import type { Field, Shape } from "../row/shape.js";
import type { Binding, RenderCache } from "../sql/bind.js";
import type { FragmentNode, HoleNode, TemplateScope } from "../sql/node.js";
import type { Items, Source } from "./source.js";

export interface StatementNode extends RenderCache {
  readonly kind: "statement";
  readonly fragment: FragmentNode;
  readonly result: "nothing" | "count" | "all" | "exactlyOne" | "maxOne";
  readonly shape?: Shape;
  /** Set by `insertInto(...).returning(...)`. */
  readonly insertTable?: Name;
  /** Set by `onConflict` and by `updateIn(...).returning(...)`. */
  readonly write?: WritePlan;
  /** Set when the statement calls a `dbFunction`. */
  readonly routine?: RoutineDeclaration;
}

export interface WritePlan {
  readonly kind: WriteDetails["kind"];
  readonly table: Name;
  /** The holes of `where`, or of the conflict's target. */
  readonly key: readonly HoleNode[];
  /** The statement without `returning`. */
  readonly counted: StatementNode;
  /** For the checker, which takes every key as given: narrower forms that between them leave out each column. */
  readonly partial?: readonly FragmentNode[];
  /** For `Dialect.upsertInSteps`: what runs before the statement, which is then a plain INSERT. */
  firstStepOn?(dialect: Dialect): StatementNode;
}

export interface StreamNode extends RenderCache {
  readonly kind: "stream";
  readonly fragment: FragmentNode;
  readonly shape: Shape;
  readonly fetchSize: number;
}

export interface LoadNode {
  readonly kind: "load";
  readonly table: Name;
  readonly shape: Shape;
  readonly input: Source<unknown>;
  readonly batchSize: number | undefined;
  readonly onProgress: ((rowsStored: number) => unknown) | undefined;
}

export interface RoutineDeclaration {
  readonly kind: "procedure" | "function";
  readonly name: Name;
  /** An argument's `name` is the database's, which `.column()` may set apart from its field's key. */
  readonly arguments: readonly {
    readonly name: string;
    readonly mode: "in" | "out" | "inout" | "return";
    readonly field: Field;
  }[];
  /** The `in` and `inout` arguments. */
  readonly inputs: TemplateScope;
  readonly returnsSet?: boolean;
}

/** A procedure call. It stands inside the binding of its inputs. */
export interface CallNode {
  readonly kind: "call";
  readonly routine: RoutineDeclaration;
  readonly outputs: Shape | undefined;
  readonly resultSets: readonly { readonly name: string; readonly shape: Shape }[];
}

/** Work that a dialect defines for itself. */
export interface CustomNode extends RenderCache {
  readonly kind: "custom";
  readonly dialectName: string;
  readonly fragment: FragmentNode;
  readonly atomic: boolean;
  readonly checked: boolean;
  readonly input: Source<unknown> | undefined;
  run(connection: Connection, statement: Statement, items: Items<unknown> | undefined): Promise<unknown>;
}

/** An operation as a tree. The interpreter runs it, and the checker reads it. */
export type OperationNode =
  | { readonly kind: "pure"; readonly value: unknown }
  | { readonly kind: "refused"; error(): Error }
  | StatementNode
  | StreamNode
  | LoadNode
  | CallNode
  | CustomNode
  | { readonly kind: "map"; readonly source: OperationNode; apply(value: unknown): unknown }
  | {
      readonly kind: "flatMap";
      readonly source: OperationNode;
      /** What `next` can give, where that is known beforehand. */
      readonly known: OperationNode | undefined;
      next(value: unknown): OperationNode;
    }
  | { readonly kind: "all"; readonly items: readonly OperationNode[] }
  | { readonly kind: "named"; readonly source: OperationNode; readonly label: string }
  | { readonly kind: "unprepared"; readonly source: OperationNode }
  | { readonly kind: "timeout"; readonly source: OperationNode; readonly milliseconds: number }
  | { readonly kind: "bound"; readonly source: OperationNode; readonly binding: Binding };

/** What gives an operation's result, inside its labels, limits and bindings. */
export function unwrapped(root: OperationNode): OperationNode {
  let node = root;
  while ("source" in node && node.kind !== "map" && node.kind !== "flatMap") node = node.source;
  return node;
}

/** The operation that each template runs, with its holes open. */
export const templateBodies: WeakMap<object, OperationNode> = shared(
  "templateBodies",
  new WeakMap<object, OperationNode>(),
);
