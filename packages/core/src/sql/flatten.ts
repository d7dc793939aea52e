import type { Dialect } from "../dialect/dialect.js";
import { UsageError } from "../errors.js";
import { quoteName } from "../names.js";
import { storedColumn } from "../row/shape.js";
import { bareParameter } from "./bare.js";
import { encodeError } from "./encode-error.js";
import type { BranchNode, FragmentNode, HoleNode, ListNode, ParameterNode } from "./node.js";

/** The start of something whose place in the text matters, or the end of the last one to start. */
interface Edge {
  readonly kind: "edge";
  readonly ends?: "name" | "fragment" | "line" | "inset";
}

export type Piece = string | ParameterNode | HoleNode | Edge;

const START: Edge = { kind: "edge" };
const NAME_END: Edge = { kind: "edge", ends: "name" };

/** Flattens the tree. It keeps its own stack, since fragments may nest as deep as a loop makes them. */
export function flatten(
  root: FragmentNode,
  dialect: Dialect,
  choose: (branch: BranchNode) => boolean,
): Piece[] {
  const pieces: Piece[] = [];
  const stack: (FragmentNode | (() => void))[] = [root];
  let lastContent = -1;
  let parameters = 0;

  function emit(piece: Piece): void {
    if (typeof piece !== "string") parameters++;
    if (typeof piece !== "string" || piece.trim() !== "") lastContent = pieces.length;
    if (piece !== "") pieces.push(piece);
  }

  /** Writes the item at `index` with its separator, and takes both back if the item was blank. */
  function listItem(list: ListNode, index: number, written: number): void {
    const item = list.items[index];
    if (item === undefined) {
      if (written === 0 && list.ifEmpty) throw new UsageError(list.ifEmpty);
      if (written === 0 && list.otherwise) stack.push(list.otherwise);
      return;
    }
    const before = { length: pieces.length, lastContent, parameters };
    let start = 0;
    function open(): void {
      if (list.parenthesize) emit("(");
      start = pieces.length;
    }
    function close(): void {
      const blank = lastContent < start;
      if (blank) {
        pieces.length = before.length;
        ({ lastContent, parameters } = before);
      } else if (list.parenthesize) emit(")");
      listItem(list, index + 1, written + (blank ? 0 : 1));
    }
    stack.push(close, item, open, written === 0 ? (list.prefix ?? "") : list.separator);
  }

  for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
    if (typeof node === "string") emit(node);
    else if (typeof node === "function") node();
    else if (node.kind === "sequence") {
      for (let index = node.parts.length - 1; index >= 0; index--)
        stack.push(node.parts[index] as FragmentNode);
    } else if (node.kind === "parameter") {
      if (node.failure !== undefined) {
        throw encodeError(node.failure, node.name ?? `#${parameters + 1}`, node.definition.type.name);
      }
      emit(node);
    } else if (node.kind === "bare") {
      try {
        stack.push(bareParameter(node.value, dialect));
      } catch (error) {
        throw encodeError(error, `#${parameters + 1}`, undefined);
      }
    } else if (node.kind === "hole") emit(node);
    else if (node.kind === "branch") stack.push(choose(node) ? node.yes : node.no);
    else if (node.kind === "list") listItem(node, 0, 0);
    else if (node.kind === "name") {
      pieces.push(START);
      emit(quoteName(node.name, dialect));
      pieces.push(NAME_END);
    } else if (node.kind === "commented") {
      const ends = node.as;
      pieces.push(START);
      stack.push(() => pieces.push({ kind: "edge", ends }), node.inner);
    } else if (node.kind === "byDialect") stack.push(node.build(dialect));
    else
      emit(
        (node.alias ? `${quoteName(node.alias, dialect)}.` : "") +
          dialect.quote(storedColumn(node.column, dialect)),
      );
  }
  return pieces;
}
