import { type Notice, UsageError } from "@exactsql/core";
import { type Parameter, type RowSink, type SqlType, type Statement, warn } from "@exactsql/core/driver";
import { type Outcome, type ResultHandler, Status } from "../wire/responses.js";
import { type Effects, effectsOf, READS } from "./effects.js";
import { checkLimits } from "./limits.js";
import { checkForMysql, encodeParameters } from "./parameters.js";
import { rowsInto } from "./results.js";
import { cancelled, type Request, type Session } from "./session.js";
import { SettingsWatch } from "./settings.js";
import { Transaction } from "./transaction.js";
import { unsizedRowsError } from "./values-table.js";
import { lossIn, mayWarnOfLoss, misreadLiteral, type Warning } from "./warnings.js";

const OWN_ZONE =
  "A statement sets a time zone of its own, so the instants that it reads or binds are shifted unless that is UTC. Use convert_tz().";

const isInstant = ({ name }: SqlType): boolean => name.startsWith("timestamp");

/** Sends a statement as part of `request`. */
export type Send = (request: Request) => Promise<Outcome>;

/** Runs the user's statements, and makes an error of what the server only hints at with a warning or a flag. */
export class Runner {
  readonly session: Session;
  readonly watch: SettingsWatch;
  readonly transaction: Transaction;
  onNotice: ((notice: Notice) => void) | undefined;

  constructor(session: Session) {
    this.session = session;
    this.watch = new SettingsWatch(session);
    this.transaction = new Transaction(session, this.watch);
  }

  /** The session holds a transaction that we did not begin. */
  get hasStrayTransaction(): boolean {
    return !this.transaction.isOpen && (this.session.status & Status.inTransaction) !== 0;
  }

  async run(
    statement: Statement,
    sink = statement.sink,
    effects = effectsOf(statement.text),
  ): Promise<Outcome> {
    const { session } = this;
    const { parameters, expects } = statement;
    if (effects.limits.length > 0 && effects.limits.length <= parameters.length)
      checkLimits(effects.limits, parameters, READS.has(effects.verb));
    if (effects.hasUnsizedRows && parameters.length > 0 && session.channel.isMariaDb)
      throw unsizedRowsError();
    if (
      effects.hasOwnZone &&
      [...parameters.map(({ type }) => type), ...(sink?.declared ?? [])].some(isInstant)
    )
      warn(OWN_ZONE);
    const send: Send = (request) => {
      const whole = effects.end === undefined ? statement.text : statement.text.slice(0, effects.end);
      const text = effects.readsCounts ? session.counts.restore(whole) : whole;
      if (expects === "nothing" && parameters.length === 0) return session.query(text, undefined, request);
      return session.execute(text, encodeParameters(parameters), sink && oneResultInto(sink), request);
    };
    const outcome = await this.perform(effects, send, parameters, statement.unprepared);
    // MariaDB sends no result for a DELETE whose condition it can see to be false.
    if (effects.hasReturning && !outcome.returnedRows && outcome.rowCount === 0) sink?.openEmpty?.();
    return outcome;
  }

  async perform(
    effects: Effects,
    send: Send,
    parameters: readonly Parameter[] = [],
    unprepared?: boolean,
  ): Promise<Outcome> {
    const { session, transaction, watch } = this;
    if (!session.channel.isMariaDb) {
      for (const [index, { type, value, key }] of parameters.entries())
        checkForMysql(type, value, typeof key === "string" ? key : `#${index + 1}`);
    }
    if (effects.sort !== "plain") await watch.noteLogin();
    const preparing = transaction.isOpen ? transaction.before(effects) : undefined;
    if (preparing) await preparing;

    const request: Request = {
      unprepared,
      wantsWarnings: this.onNotice !== undefined || mayWarnOfLoss(effects),
      // Listing them would overwrite the counts.
      refusal: effects.readsCounts ? undefined : (warnings) => misreadLiteral(this.#told(warnings), effects),
    };
    let outcome: Outcome;
    try {
      outcome = await send(request);
    } catch (error) {
      await this.#settle(effects, { error });
      throw error;
    }
    session.counts.ended(outcome, effects);
    session.hasTableLocks = effects.locksTables ?? session.hasTableLocks;
    const loss =
      outcome.warnings > 0 && request.wantsWarnings ? await this.#hear(request, outcome, effects) : undefined;
    if (effects.sort !== "plain" || watch.isUnsure) await this.#settle(effects, undefined);
    if (loss) throw loss.error;
    return outcome;
  }

  #told(warnings: readonly Warning[]): readonly Warning[] {
    for (const { message, level, errno } of warnings)
      this.onNotice?.({ message, severity: level, vendor: { errno } });
    return warnings;
  }

  async #hear(request: Request, outcome: Outcome, effects: Effects): Promise<{ error: unknown } | undefined> {
    try {
      const warnings = this.#told(await this.session.warningsOf(request));
      if (effects.verb === "rollback" && this.transaction.warnsInVain) return undefined;
      const error = mayWarnOfLoss(effects) && lossIn(warnings, outcome, effects);
      return error ? { error } : undefined;
    } catch (error) {
      return { error };
    }
  }

  /** Looks at what a statement left behind. It rejects with what matters more than the statement's own outcome. */
  async #settle(effects: Effects, failure: { readonly error: unknown } | undefined): Promise<void> {
    const { session, transaction } = this;
    if (effects.sort === "other") session.statements.clear();
    session.doubted ||=
      effects.sort === "other" || (effects.sort === "call" && !session.channel.tracksSession);
    if (transaction.isOpen) await transaction.after(effects, failure);
    else if (failure || session.interrupted) {
      // What changes settings for a while has not reached the part that puts them back.
      if (effects.isScript && changesSettings(effects)) session.broken = true;
      this.watch.wasCutShort ||= effects.hidesStatements;
    }

    if (failure) return this.watch.verify().catch(() => {});
    if (session.interrupted) throw cancelled();
    await this.watch.verify();
    if (this.hasStrayTransaction)
      throw new UsageError(
        "The statement left a transaction open, which was rolled back. Use db.transact().",
      );
  }
}

const changesSettings = ({ variables, changesIdentity, changesForGood }: Effects): boolean =>
  changesIdentity || changesForGood || variables.some((name) => name.startsWith("@@"));

function oneResultInto(sink: RowSink): ResultHandler {
  let results = 0;
  return (columns, _isOutParameters, isBinary) => {
    if (results++ === 0) return rowsInto(sink, columns, isBinary);
    throw new UsageError(
      "The statement gave more than one result. Declare each with procedure().resultSet().",
    );
  };
}
