// A caller may empty or refill its collection as soon as `run` or `transact` has returned, which is before a load has
// a connection. So a load takes its rows at once, unless code of the user's that runs before it may yet add to them.
import { type OperationNode, unwrapped } from "./node.js";

function held(node: OperationNode): OperationNode {
  return node.kind === "load" && node.input.hold ? { ...node, input: node.input.hold() } : node;
}

function runsNoCallback(item: OperationNode): boolean {
  const node = unwrapped(item);
  return (
    node.kind === "statement" || (node.kind === "load" && node.input.hold !== undefined && !node.onProgress)
  );
}

/** An operation in which the loads that it begins with have taken their rows. */
export function withRowsHeld(root: OperationNode): OperationNode {
  const around: Extract<OperationNode, { source: unknown }>[] = [];
  let first = root;
  for (; "source" in first; first = first.source) around.push(first);
  let taken = held(first);
  if (first.kind === "all" && first.items.some(({ kind }) => kind === "load")) {
    const last = first.items.findIndex((item) => !runsNoCallback(item));
    taken = {
      ...first,
      items: first.items.map((item, index) => (last < 0 || index <= last ? held(item) : item)),
    };
  }
  return taken === first
    ? root
    : around.reduceRight<OperationNode>((source, outer) => ({ ...outer, source }), taken);
}
