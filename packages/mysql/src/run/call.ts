import { UsageError } from "@exactsql/core";
import { displayName, type ProcedureCall, quoteName, type SqlType, warn } from "@exactsql/core/driver";
import { dialect } from "../dialect.js";
import { isBytes, own } from "../types/type.js";
import { asTextColumn, Wire, type WireColumn } from "../wire/columns.js";
import type { Outcome, ResultHandler } from "../wire/responses.js";
import { effectsOf } from "./effects.js";
import { encodeParameters } from "./parameters.js";
import { rowsInto } from "./results.js";
import type { Runner } from "./runner.js";

/** What an OUT argument really comes as, where that is not what its definition says. */
function asSent(column: WireColumn, declared: SqlType | undefined, isMariaDb: boolean): WireColumn {
  if (column.wire === Wire.bit) return { ...column, digits: true };
  // MySQL calls every string argument binary, and sends text unconverted. What is not UTF-8 fails when read.
  const isText = !isMariaDb && isBytes(column) && declared !== undefined && own(declared).family === "text";
  return isText ? asTextColumn(column) : column;
}

export function callProcedure(runner: Runner, call: ProcedureCall): Promise<Outcome> {
  const { session } = runner;
  const { outputs, resultSets } = call;
  if (call.arguments.some(({ mode }) => mode === "return")) {
    throw new UsageError("A MySQL procedure has no return value. Use an OUT argument, or dbFunction().");
  }
  if (outputs && !session.channel.outParameters) {
    throw new UsageError(
      'The server sends OUT arguments only to a connection that asks for them. Create the pool with flags: ["PS_MULTI_RESULTS"].',
    );
  }
  let resultIndex = 0;
  const text = `call ${quoteName(call.name, dialect)}(${call.arguments.map(() => "?").join(", ")})`;
  const onResult: ResultHandler = (columns, isOutParameters) => {
    if (isOutParameters) {
      const input = call.arguments.find(
        ({ mode, name }) => mode === "in" && columns.some((column) => column.name === name),
      );
      if (input && outputs)
        warn(
          `${input.name} is declared as an input of ${displayName(call.name)}, which gives it back in the place of another output.`,
        );
      const sent = columns.map((column, index) =>
        asSent(column, outputs?.declared[index], session.channel.isMariaDb),
      );
      return outputs && rowsInto(outputs, sent, true);
    }
    const sink = resultSets[resultIndex++]?.sink;
    if (!sink && resultSets.length > 0)
      warn(
        `${displayName(call.name)} gave more result sets than are declared. They go by position, so declare each.`,
      );
    return sink && rowsInto(sink, columns, true);
  };
  return runner.perform(
    effectsOf(text),
    (request) => session.execute(text, encodeParameters(call.arguments), onResult, request),
    call.arguments,
  );
}
