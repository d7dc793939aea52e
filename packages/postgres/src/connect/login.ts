import { UsageError } from "@exactsql/core";
import { messageOf, type Standing, warn } from "@exactsql/core/driver";
import type pg from "pg";
import { abandon } from "../internals.js";
import { library } from "./library.js";
import type { ClientPlan } from "./options.js";
import { TIMEOUTS } from "./startup.js";

/** A client that has logged in, and that pg still reads. */
export interface Login {
  readonly client: pg.Client;
  readonly standing: Standing;
  /** What the server said of its settings. */
  readonly reported: ReadonlyMap<string, string>;
}

/** Logs in to one host, and runs pg's own hooks. `signal` gives the attempt up. */
export async function logIn(config: pg.ClientConfig, plan: ClientPlan, signal: AbortSignal): Promise<Login> {
  const { searchPath, hooks } = plan;
  // pg leaves out a limit of 0, which would leave the role's or the database's limit in force.
  const zeros = Object.fromEntries(TIMEOUTS.filter((name) => config[name] === 0).map((name) => [name, "0"]));
  const { client, reported } = await dial({ ...config, ...zeros }, searchPath, plan, signal);
  return guarded(client, signal, async () => {
    if (searchPath !== undefined && reported.get("search_path") !== searchPath) {
      await confirmSearchPath(client, searchPath);
    }
    const standing = await standingOf(client, reported, plan.choice.kind === "any");
    if (hooks.onConnect || hooks.verify) await runHooks(client, hooks);
    return { client, standing, reported };
  });
}

export function newClient(config: pg.ClientConfig): pg.Client {
  try {
    // Without a listener, an error on the socket would end the process.
    return new library.Client(config).on("error", () => {});
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

async function dial(
  config: pg.ClientConfig,
  searchPath: string | undefined,
  plan: ClientPlan,
  signal: AbortSignal,
): Promise<{ client: pg.Client; reported: ReadonlyMap<string, string> }> {
  // As a start-up option the path is the session's default, which RESET and DISCARD go back to.
  const pathOption = searchPath && `-c search_path=${searchPath.replace(/[\\ \t-\r]/g, "\\$&")}`;
  const options = [config.options ?? process.env.PGOPTIONS, pathOption].filter(Boolean).join(" ");
  const client = newClient({ ...config, options });
  const reported = new Map<string, string>();
  let isBound = false;
  client.connection
    .on("parameterStatus", ({ parameterName, parameterValue }) => reported.set(parameterName, parameterValue))
    .on("authenticationSASL", ({ mechanisms }) => {
      isBound = Boolean(config.ssl) && mechanisms.includes("SCRAM-SHA-256-PLUS");
    });
  try {
    await guarded(client, signal, () => client.connect());
  } catch (error) {
    const reason = messageOf(error);
    if (plan.plainFallback && config.ssl && reason.includes("does not support SSL")) {
      return dial({ ...config, ssl: false }, searchPath, plan, signal);
    }
    if (!reason.includes("unsupported startup parameter")) throw error;
    // PgBouncer takes neither. The role's own limit or path may be the one that was asked for.
    const zero = TIMEOUTS.find((name) => String(config[name]) === "0" && reason.includes(name));
    if (zero) return dial({ ...config, [zero]: undefined }, searchPath, plan, signal);
    if (searchPath) return dial(config, undefined, plan, signal);
    throw error;
  }
  if (plan.needsChannelBinding && !isBound) {
    warn("channel_binding=require had no effect: the server logged this user in without offering it.");
  }
  return { client, reported };
}

/** Drops the client if `work` fails or the signal fires first. */
async function guarded<T>(client: pg.Client, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
  const giveUp = (): void => abandon(client);
  signal.addEventListener("abort", giveUp);
  try {
    signal.throwIfAborted();
    return await work();
  } catch (error) {
    giveUp();
    throw error;
  } finally {
    signal.removeEventListener("abort", giveUp);
  }
}

/** A pooler may refuse start-up options, or drop them without a word. */
async function confirmSearchPath(client: pg.Client, wanted: string): Promise<void> {
  const { rows } = await client.query({
    text: "select current_schemas(false)::text, set_config('search_path', $1, true), current_schemas(false)::text",
    values: [wanted],
    rowMode: "array",
  });
  const [found, , expected] = rows[0] ?? [];
  if (found === expected) return;
  throw new UsageError(
    `The search path ${wanted} did not reach the server, as happens behind a pooler. ` +
      `Set it on the role instead: alter role … set search_path = ${wanted}.`,
  );
}

/** The server says both at login, so only a pooler that does not pass them on costs a round trip. */
async function standingOf(
  client: pg.Client,
  reported: ReadonlyMap<string, string>,
  isOptional: boolean,
): Promise<Standing> {
  let [standby, byDefault] = [reported.get("in_hot_standby"), reported.get("default_transaction_read_only")];
  if (standby === undefined || byDefault === undefined) {
    const text = `select case when pg_is_in_recovery() then 'on' end, current_setting('default_transaction_read_only')`;
    try {
      [standby, byDefault] = (await client.query({ text, rowMode: "array" })).rows[0] ?? [];
    } catch (error) {
      if (!isOptional || !(error instanceof library.DatabaseError)) throw error;
    }
  }
  return { standby: standby === "on", readOnly: standby === "on" || byDefault === "on" };
}

async function runHooks(client: pg.Client, { onConnect, verify }: ClientPlan["hooks"]): Promise<void> {
  await onConnect?.(client);
  if (verify) {
    await new Promise<void>((resolve, reject) =>
      verify(client as unknown as pg.PoolClient, (error) => (error ? reject(error) : resolve())),
    );
  }
  // A hook need not wait for its queries, and pg must have read their answers before we take its socket.
  await client.query("");
}
