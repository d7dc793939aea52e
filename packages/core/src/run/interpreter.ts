import { runsNoCallback, withRowsHeld } from "../operation/held-rows.js";
import type { OperationNode } from "../operation/node.js";
import { noteUnrunList } from "../operation/operation.js";
import type { Scope } from "../transaction/scope.js";
import { runBatch } from "./batch.js";
import { runCall, runCustom } from "./call.js";
import { OpenCursor } from "./cursor.js";
import { Deadline } from "./deadline.js";
import { runLoad } from "./load.js";
import { type Context, Prepared } from "./prepare.js";
import { runsAlone, runWrite } from "./write.js";

type NodeOf<Kind> = Extract<OperationNode, { kind: Kind }>;

/** What is left to do with a result. */
type Frame =
  | { readonly kind: "map"; readonly node: NodeOf<"map">; readonly context: Context }
  | { readonly kind: "flatMap"; readonly node: NodeOf<"flatMap">; readonly context: Context }
  | {
      readonly kind: "all";
      readonly node: NodeOf<"all">;
      readonly context: Context;
      readonly results: unknown[];
    }
  | { readonly kind: "timeout"; readonly deadline: Deadline };

function enter(node: NodeOf<"named" | "unprepared" | "bound">, context: Context): Context {
  if (node.kind === "named") return { ...context, label: node.label };
  if (node.kind === "unprepared") return { ...context, unprepared: true };
  return { ...context, bindings: { binding: node.binding, outer: context.bindings } };
}

/** What follows a batch: no further statement, a step that may depend on one of the batch, or some other step. */
type Sequel = "nothing" | "dependent" | "other";

/** Adds the statements of `root`, up to a step that needs an earlier result or that is no statement. */
function gather(root: OperationNode, rootContext: Context, scope: Scope, statements: Prepared[]): Sequel {
  const stack: ([OperationNode, Context] | "dependent")[] = [[root, rootContext]];
  for (let next = stack.pop(); next; next = stack.pop()) {
    if (next === "dependent") return next;
    const [node, context] = next;
    if (node.kind === "statement" && !runsAlone(node, scope))
      statements.push(new Prepared(node, context, scope));
    else if (node.kind === "refused") throw node.error();
    else if (node.kind === "map") stack.push([node.source, context]);
    else if (node.kind === "flatMap") stack.push("dependent", [node.source, context]);
    else if (node.kind === "named" || node.kind === "unprepared" || node.kind === "bound")
      stack.push([node.source, enter(node, context)]);
    else if (node.kind === "all") {
      for (let index = node.items.length - 1; index >= 0; index--)
        stack.push([node.items[index] as OperationNode, context]);
    } else if (node.kind !== "pure") return stack.includes("dependent") ? "dependent" : "other";
  }
  return "nothing";
}

/** Adds the statements that will follow whatever the results are. */
function gatherAhead(frames: readonly Frame[], scope: Scope, statements: Prepared[]): Sequel {
  for (let depth = frames.length - 1; depth >= 0; depth--) {
    const frame = frames[depth] as Frame;
    if (frame.kind === "flatMap") return "dependent";
    if (frame.kind === "timeout") return "other";
    if (frame.kind === "map") continue;
    const { items } = frame.node;
    for (let index = frame.results.length + 1; index < items.length; index++) {
      const sequel = gather(items[index] as OperationNode, frame.context, scope, statements);
      if (sequel !== "nothing") return sequel;
    }
  }
  return "nothing";
}

/**
 * Runs an operation. It keeps its own stack, so a chain of any length fits. At each statement it looks ahead
 * for those that do not depend on it, sends them all as a batch, and takes up their results as it gets to them.
 */
export async function interpret(
  root: OperationNode,
  scope: Scope,
  deadline: Deadline | undefined,
): Promise<unknown> {
  const frames: Frame[] = [];
  let node: OperationNode | undefined = root;
  let context: Context = { label: undefined, deadline, bindings: undefined, unprepared: false };
  let value: unknown;
  let ready: unknown[] = [];
  let taken = 0;
  let sequel: Sequel = "nothing";
  /** How many `flatMap`s are waiting. Their steps stay on the connection of the steps that they depend on. */
  let dependents = 0;
  const turn = scope.turn?.();
  const steps = turn ?? scope;
  deadline?.throwIfExpired();
  try {
    for (;;) {
      while (node) {
        const step: OperationNode = node;
        node = undefined;
        if (scope.runtime.recorders)
          for (const record of scope.runtime.recorders) record(step, context.label);
        switch (step.kind) {
          case "statement":
            if (taken === ready.length && runsAlone(step, scope)) {
              value = await runWrite(step, context, steps);
              break;
            }
            if (taken === ready.length) {
              const statements = [new Prepared(step, context, scope)];
              sequel = gatherAhead(frames, scope, statements);
              ready = await runBatch(steps, statements, context.deadline, sequel === "nothing");
              taken = 0;
            }
            value = ready[taken++];
            break;
          case "named":
          case "unprepared":
          case "bound":
            context = enter(step, context);
            node = step.source;
            break;
          case "map":
          case "flatMap":
            if (step.kind === "flatMap") dependents++;
            frames.push({ kind: step.kind, node: step, context } as Frame);
            node = step.source;
            break;
          case "all": {
            const all = withRowsHeld(step) as NodeOf<"all">;
            node = all.items[0];
            value = [];
            if (node) frames.push({ kind: "all", node: all, context, results: [] });
            break;
          }
          case "timeout":
            context = { ...context, deadline: Deadline.after(step.milliseconds, context.deadline) };
            frames.push({ kind: "timeout", deadline: context.deadline as Deadline });
            node = step.source;
            break;
          case "pure":
            value = step.value;
            break;
          case "refused":
            throw step.error();
          case "stream":
            value = await OpenCursor.open(step, context, scope, steps);
            break;
          default: {
            const waitsForUser =
              step.kind === "custom" ? step.atomic : step.kind === "load" && !runsNoCallback(step);
            if (waitsForUser) turn?.end();
            value = await runEffect(step, context, waitsForUser ? scope : steps);
          }
        }
      }

      const frame = frames.pop();
      if (!frame) return value;
      if (frame.kind === "timeout") {
        frame.deadline.dispose();
        continue;
      }
      context = frame.context;
      if (frame.kind === "flatMap") {
        dependents--;
        node = frame.node.next(value);
      } else if (frame.kind === "map") {
        value = frame.node.apply(value);
        if (!isThenable(value)) {
          noteUnrunList(value);
          continue;
        }
        turn?.end();
        const awaited = context.deadline?.race(value) ?? Promise.resolve(value);
        const isTied =
          dependents > 0 ||
          (sequel === "dependent" && taken < ready.length) ||
          // Later steps must see what earlier ones have set for their transaction.
          (scope.inTransaction &&
            (sequel !== "nothing" || taken === ready.length) &&
            frames.some(hasItemsLeft));
        // The user's code may be waiting for a connection itself. If it fails meanwhile, that is thrown below.
        if (!isTied && scope.lease && scope.yieldConnection) {
          awaited.catch(() => {});
          await scope.yieldConnection(deadline);
        }
        value = await awaited;
        noteUnrunList(value);
      } else {
        node = frame.node.items[frame.results.push(value)];
        if (node) frames.push(frame);
        else value = frame.results;
      }
    }
  } catch (error) {
    for (const frame of frames) if (frame.kind === "timeout") frame.deadline.dispose();
    // Statements after the failed step have already run, which the caller cannot know.
    if (taken < ready.length) scope.fail(error);
    throw error;
  } finally {
    turn?.end();
  }
}

function runEffect(
  node: NodeOf<"load" | "call" | "custom">,
  context: Context,
  scope: Scope,
): Promise<unknown> {
  if (node.kind === "load") return runLoad(node, context, scope);
  return node.kind === "call" ? runCall(node, context, scope) : runCustom(node, context, scope);
}

function hasItemsLeft(frame: Frame): boolean {
  return frame.kind === "all" && frame.results.length + 1 < frame.node.items.length;
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return (
    typeof value === "object" && value !== null && typeof (value as PromiseLike<unknown>).then === "function"
  );
}
