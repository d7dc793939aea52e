import { shared } from "../copies.js";
import type { OperationNode } from "../operation/node.js";
import { warn } from "../warnings.js";
import type { FragmentNode, TemplateScope } from "./node.js";

/** For a template's body, the keys of the holes that its function seems to have taken for values. */
const misread = shared("misread", new WeakMap<OperationNode, readonly string[]>());

/** Everything that can be reached from the roots, each once, without recursion. */
function reach<Node>(roots: readonly Node[], partsOf: (node: Node) => readonly Node[]): Set<Node> {
  const all = new Set(roots);
  for (const node of all) for (const part of partsOf(node)) all.add(part);
  return all;
}

function operationsIn(node: OperationNode): readonly OperationNode[] {
  if (node.kind === "all") return node.items;
  if (node.kind === "flatMap" && node.known) return [node.source, node.known];
  return "source" in node ? [node.source] : [];
}

function fragmentsIn(node: FragmentNode): readonly FragmentNode[] {
  if (typeof node === "string") return [];
  if (node.kind === "sequence") return node.parts;
  if (node.kind === "commented") return [node.inner];
  if (node.kind === "list") return [...node.items, node.separator];
  return node.kind === "branch" ? [node.hole, node.yes, node.no] : [];
}

/** How often each hole stands in the SQL or steers a branch, unless a `flatMap` hides some of the SQL. */
function placements(body: OperationNode, scope: TemplateScope): number[] | undefined {
  const operations = [...reach([body], operationsIn)];
  if (operations.some((node) => node.kind === "flatMap" && !node.known)) return undefined;
  const roots = operations.flatMap((node) => ("fragment" in node ? [node.fragment] : []));
  const counts = scope.shape.fields.map(() => 0);
  for (const node of [...roots, ...[...reach(roots, fragmentsIn)].flatMap(fragmentsIn)]) {
    if (typeof node === "string" || node.kind !== "hole" || node.scope !== scope) continue;
    counts[node.index] = (counts[node.index] ?? 0) + 1;
  }
  return counts;
}

/** Builds a template's body, and notes the holes that `build` read without placing them, as `p.desc ? a : b` does. */
export function watchingReads<Holes extends object>(
  scope: TemplateScope,
  holes: Holes,
  build: (holes: Holes) => OperationNode,
): OperationNode {
  const reads = new Map<string | symbol, number>();
  const count = (key: string | symbol, change: number): unknown =>
    reads.set(key, (reads.get(key) ?? 0) + change);
  const body = build(
    new Proxy(holes, {
      get(target, key) {
        count(key, 1);
        return Reflect.get(target, key);
      },
      // A spread reads every key, whatever it is after.
      ownKeys(target) {
        for (const key of Object.keys(target)) count(key, -1);
        return Reflect.ownKeys(target);
      },
    }),
  );
  const placed = placements(body, scope);
  const keys = scope.shape.fields.flatMap(({ key, definition }, index) => {
    const [read, times] = [reads.get(String(key)) ?? 0, placed?.[index] ?? Number.POSITIVE_INFINITY];
    // A hole that may be null is often tested and then placed: p.min ? sql`n >= ${p.min}` : sql.empty.
    return read > times && (times === 0 || definition.nullable || definition.optional) ? [String(key)] : [];
  });
  if (keys.length === 0) return body;
  for (const key of keys) warn(complaintOf(key));
  // The function may have returned an operation that is in use elsewhere, and right there.
  const own = { ...body };
  misread.set(own, keys);
  return own;
}

/** What the checker says of each hole that a template in this operation read and did not place. */
export function unplacedHoles(root: OperationNode): string[] {
  return [...reach([root], operationsIn)].flatMap((node) => misread.get(node) ?? []).map(complaintOf);
}

function complaintOf(key: string): string {
  return (
    `The template reads its parameter ${key} without placing it in the SQL. A hole is not its value, so a test ` +
    "of it always goes the same way. Branch with ifPresent(), ifElse() or match()."
  );
}
