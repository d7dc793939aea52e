import { checkDialect } from "../codec/codec.js";
import type { ProcedureArgument } from "../dialect/connection.js";
import type { Dialect } from "../dialect/dialect.js";
import { DecodeError, UsageError } from "../errors.js";
import { excerpt } from "../excerpt.js";
import { displayName } from "../names.js";
import type { CallNode, CustomNode } from "../operation/node.js";
import { RowCollector } from "../row/sink.js";
import type { Bindings } from "../sql/bind.js";
import type { Lease } from "../transaction/lease.js";
import { watchForReentry } from "../transaction/reentry.js";
import type { Scope } from "../transaction/scope.js";
import { watchingOrder } from "./argument-order.js";
import { tallied } from "./loaded.js";
import { type Context, Prepared } from "./prepare.js";

/** A call as listeners and errors show it. A dialect sends it in its own way. */
export function callStatement(
  { routine }: CallNode,
  bindings: Bindings | undefined,
  dialect: Dialect,
): { sql: string; parameters: ProcedureArgument[] } {
  if (!dialect.capabilities.procedures) {
    throw new UsageError(
      `${dialect.name} has no stored procedures, so ${displayName(routine.name)} cannot be called.`,
    );
  }
  const inputs = routine.inputs.shape.fields;
  const parameters = routine.arguments.map(({ name, mode, field }): ProcedureArgument => {
    const { type } = field.definition;
    checkDialect(type, dialect.name);
    return { name, mode, type, value: bindings?.binding.bases[inputs.indexOf(field)] ?? null };
  });
  const names = parameters.filter(({ mode }) => mode !== "return").map(({ name }) => name);
  return { sql: `call ${displayName(routine.name)}(${names.join(", ")})`, parameters };
}

export function runCall(
  node: CallNode,
  { label, deadline, bindings }: Context,
  scope: Scope,
): Promise<unknown> {
  const { dialect } = scope.runtime;
  const statement = { ...callStatement(node, bindings, dialect), label };
  const outputs = node.outputs && new RowCollector(node.outputs, dialect, statement);
  const resultSets = node.resultSets.map(({ name, shape }) => ({
    name,
    sink: new RowCollector(shape, dialect, statement),
  }));
  const { sql: text, parameters } = statement;
  scope.noteStatement?.({ text, parameters, expects: "nothing", sink: undefined, insert: undefined });

  const { name } = node.routine;
  const names = parameters.filter(({ mode }) => mode !== "in").map((output) => output.name);
  const watched = outputs && watchingOrder(`The outputs of ${displayName(name)}`, names, outputs);

  return scope.runtime.reporting(statement, scope, async () => {
    await scope.use(deadline, async (connection) =>
      connection.call?.({ name, arguments: parameters, outputs: watched, resultSets }),
    );
    const [values = []] = (outputs?.finish() ?? []) as unknown[][];
    if (outputs && outputs.count !== 1)
      throw new DecodeError(`The procedure gave no OUT values.${excerpt(statement)}`, {});
    return Object.fromEntries([
      ...(node.outputs?.fields ?? []).map(({ key }, index) => [key, values[index]]),
      ...resultSets.map(({ name, sink }) => [name, sink.finish()]),
    ]);
  });
}

export function runCustom(node: CustomNode, context: Context, outer: Scope): Promise<unknown> {
  const { name } = outer.runtime.dialect;
  if (name !== node.dialectName)
    throw new UsageError(`This operation is for ${node.dialectName}, and cannot run on ${name}.`);
  const statement = new Prepared(node, context, outer);
  const input = node.input?.hold?.() ?? node.input;
  const run = (scope: Scope): Promise<unknown> =>
    scope.runtime.reporting(statement, scope, () =>
      scope.use(context.deadline, (connection) => {
        const transfer = async (): Promise<unknown> => node.run(connection, statement, input?.claim());
        const work = input ? () => tallied(scope, statement.sql, transfer()) : transfer;
        // One that moves data to or from the user's code needs a transaction. The others are spared the cost.
        return node.atomic ? watchForReentry(scope.lease as Lease, work) : work();
      }),
    );
  return node.atomic ? outer.atomically(context.deadline, run) : run(outer);
}
