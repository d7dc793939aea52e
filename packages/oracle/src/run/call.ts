import { UsageError } from "@exactsql/core";
import {
  displayName,
  type ProcedureArgument,
  type ProcedureCall,
  storedName,
  warn,
  warnOfOrder,
} from "@exactsql/core/driver";
import oracledb from "oracledb";
import { type OracleArgument, type Routine, routinesNamed } from "../inspect/routines.js";
import type { OracleColumn } from "../types/fit.js";
import { naming, qualified } from "../types/names.js";
import type { OracleType, Variable } from "../types/type.js";
import { type ActualType, isLob } from "../wire/wire-type.js";
import { bindInput, bindOutput } from "./parameters.js";
import { pushRows } from "./results.js";
import type { Bind, Session } from "./session.js";
import { implicitResultsOf, readResults } from "./statements.js";

/** The database's own argument for each declared one, from the overload that fits best. */
function counterparts(
  declared: readonly ProcedureArgument[],
  overloads: readonly Routine[],
): (OracleArgument | undefined)[] {
  const passed = declared.filter(({ mode }) => mode !== "return");
  const callable = overloads.filter(
    (routine) =>
      (routine.kind === "function") === passed.length < declared.length &&
      routine.arguments.length >= passed.length &&
      routine.arguments.slice(passed.length).every((argument) => argument.hasDefault),
  );
  const candidates = callable.map((routine) =>
    declared.map((argument) =>
      argument.mode === "return" ? routine.result : routine.arguments[passed.indexOf(argument)],
    ),
  );
  const all = (test: (actual: OracleArgument, type: OracleType) => boolean) =>
    candidates.find((found) =>
      found.every((actual, index) => actual && test(actual, declared[index]?.type as OracleType)),
    );
  return (
    all((found, type) => found.actual.wire === type.wire && !found.mismatch(type)) ??
    all((found, type) => !found.mismatch(type)) ??
    candidates[0] ??
    []
  );
}

function variableFor({ type, mode }: ProcedureArgument): Variable | undefined {
  const { variable, wire } = type as OracleType;
  if (variable) return mode === "in" && !variable.constructedBy ? undefined : variable;
  // Bound in both directions, a temporary LOB could come back as itself and be freed twice.
  return mode === "inout" && isLob(wire) ? { declaration: wire.toLowerCase(), returnsAs: wire } : undefined;
}

function declaredType({ wire, structure, overflows }: OracleType): ActualType {
  return { wire: overflows ? "CLOB" : wire, objectName: structure?.name };
}

/** An anonymous block under construction. The driver binds by the order in which placeholders first appear. */
class Block {
  readonly binds: Bind[] = [];
  /** For each OUT bind, its argument and the type that it receives. */
  readonly outputs: { readonly argument: ProcedureArgument; readonly actual: ActualType }[] = [];

  constructor(private readonly session: Session) {}

  async input(argument: ProcedureArgument): Promise<string> {
    return `:${this.binds.push(await bindInput(argument, argument.name, this.session))}`;
  }

  async output(argument: ProcedureArgument, actual: ActualType): Promise<string> {
    let bind = await bindOutput(actual, this.session);
    if (argument.mode === "inout" && !variableFor(argument)) {
      const type = { ...argument.type, overflows: false };
      const { val } = await bindInput({ type, value: argument.value }, argument.name, this.session);
      bind = { ...bind, dir: oracledb.BIND_INOUT, val };
    }
    this.outputs.push({ argument, actual });
    return `:${this.binds.push(bind)}`;
  }
}

async function writeCall(
  block: Block,
  name: string,
  all: readonly ProcedureArgument[],
  found: readonly (OracleArgument | undefined)[],
): Promise<string> {
  const viaVariable = all.flatMap((argument, index) => {
    const variable = variableFor(argument);
    return variable ? [{ argument, local: `"exactsql ${index + 1}"`, ...variable }] : [];
  });
  // The constructors and methods of JSON and XMLTYPE fail on NULL.
  const unlessNull = (value: string, expression: string) =>
    `case when ${value} is not null then ${expression} end`;

  let declarations = "";
  for (const { argument, local, declaration, constructedBy } of viaVariable) {
    const value = argument.mode.startsWith("in") && (await block.input(argument));
    const initial = value && constructedBy ? unlessNull(value, `${constructedBy}(${value})`) : value;
    declarations += ` ${local} ${declaration}${initial ? ` := ${initial}` : ""};`;
  }

  async function operand(argument: ProcedureArgument): Promise<string> {
    const local = viaVariable.find((each) => each.argument === argument)?.local;
    if (local || argument.mode === "in") return local ?? block.input(argument);
    const type = argument.type as OracleType;
    if (argument.mode === "inout") return block.output(argument, { ...declaredType(type), wire: type.wire });
    // The dictionary may name an object type by a public synonym, which the driver cannot look up.
    const actual = type.structure ? undefined : found[all.indexOf(argument)]?.actual;
    return block.output(argument, actual ?? declaredType(type));
  }
  const [result, ...more] = all.filter(({ mode }) => mode === "return");
  if (more.length > 0) throw new UsageError("A function has one return value.");
  let body = result ? `${await operand(result)} := ` : "";
  const operands: string[] = [];
  for (const argument of all) if (argument !== result) operands.push(await operand(argument));
  body += `${name}(${operands.join(", ")});`;

  for (const { argument, local, method, returnsAs } of viaVariable) {
    if (argument.mode === "in") continue;
    const target = await block.output(argument, { wire: returnsAs });
    body += ` ${target} := ${method ? unlessNull(local, `${local}.${method}`) : local};`;
  }
  return `${declarations && `declare${declarations} `}begin ${body} end;`;
}

function warnOfMisfits(call: ProcedureCall, { arguments: actual }: Routine): void {
  const routine = displayName(call.name);
  const passed = call.arguments.filter(({ mode }) => mode !== "return");
  warnOfOrder(
    `The arguments of ${routine}`,
    passed.map(({ name }) => name),
    actual.map(({ name }) => name ?? ""),
  );
  const misfit = passed.find(({ mode }, index) => mode !== "in" && actual[index]?.mode === "in");
  if (misfit)
    warn(`${misfit.name} is declared as an output of ${routine}, but is IN, so nothing comes back in it.`);
}

/**
 * PL/SQL converts an OUT value to the type of its bind without a word, dropping fractions and zones.
 * So the codecs are first held against the routine's signature, as they are against a query's columns.
 */
export async function callProcedure(session: Session, call: ProcedureCall): Promise<void> {
  const parts = storedName(call.name, naming);
  const name = qualified(parts);
  const { outputs } = call;
  const overloads = outputs ? await routinesNamed(session, parts) : [];
  const found = counterparts(call.arguments, overloads);
  // Among overloads, the one that the server picks may be another.
  if (overloads.length === 1) warnOfMisfits(call, overloads[0] as Routine);
  const returned = call.arguments.filter(({ mode }) => mode !== "in");
  const columns = returned.map((argument): Omit<OracleColumn, "actual"> => {
    const slot = found[call.arguments.indexOf(argument)];
    return {
      name: argument.name,
      typeName: slot?.typeName ?? argument.type.name,
      mismatch: (type) => slot?.mismatch(type),
    };
  });
  const types = outputs?.open(columns) ?? [];
  if (outputs && !types.some(Boolean)) return;

  const block = new Block(session);
  const result = await session.execute(await writeCall(block, name, call.arguments, found), block.binds);
  const cells = (result.outBinds ?? []) as unknown[];
  try {
    const results = implicitResultsOf(result);
    if (call.resultSets.length > 0 && results.length > call.resultSets.length)
      warn(
        `${displayName(call.name)} gave more result sets than are declared. They go by position, so declare each.`,
      );
    await readResults(
      results,
      call.resultSets.map(({ sink }) => sink),
      session,
    );
    const order = returned.map((argument) =>
      block.outputs.findIndex((output) => output.argument === argument),
    );
    const received = order.map((index) => block.outputs[index] as Block["outputs"][number]);
    if (outputs) await pushRows([order.map((index) => cells[index])], received, types, outputs, session);
  } finally {
    await session.release(cells);
  }
}
