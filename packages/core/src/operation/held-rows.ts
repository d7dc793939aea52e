// A caller may empty or refill its collection as soon as `run` or `transact` has returned, which is before a load has
// a connection. So a load takes its rows at once, unless code of the user's that runs before it may yet add to them.
import { type OperationNode, unwrapped } from "./node.js";

type Wrapper = Extract<OperationNode, { source: unknown }>;

/** `root` with another first step. */
function withFirst(root: OperationNode, change: (first: OperationNode) => OperationNode): OperationNode {
  const around: Wrapper[] = [];
  let first = root;
  for (; "source" in first; first = first.source) around.push(first);
  const changed = change(first);
  if (changed === first) return root;
  return around.reduceRight<OperationNode>((source, outer) => ({ ...outer, source }), changed);
}

function held(node: OperationNode): OperationNode {
  return "input" in node && node.input?.hold ? { ...node, input: node.input.hold() } : node;
}

/** Whether a step calls on nothing of the user's that could wait or add to a collection. */
export function runsNoCallback(step: OperationNode): boolean {
  if (step.kind === "load") return step.input.isList === true && !step.onProgress;
  return step.kind === "statement" || step.kind === "pure";
}

/** A chain of `combine` nests as deep as it is long. */
const MAX_DEPTH = 16;

function isPlain(item: OperationNode, depth: number): boolean {
  const node = unwrapped(item);
  if (node.kind !== "all") return runsNoCallback(node);
  return depth < MAX_DEPTH && node.items.every((inner) => isPlain(inner, depth + 1));
}

function heldAll(node: OperationNode, depth = 0): OperationNode {
  if (node.kind !== "all" || depth > MAX_DEPTH) return held(node);
  let isClear = true;
  const items = node.items.map((item) => {
    if (!isClear) return item;
    isClear = isPlain(item, depth);
    return withFirst(item, (first) => heldAll(first, depth + 1));
  });
  return items.some((item, index) => item !== node.items[index]) ? { ...node, items } : node;
}

/** An operation in which the loads that it begins with have taken their rows. */
export function withRowsHeld(root: OperationNode): OperationNode {
  return withFirst(root, heldAll);
}
