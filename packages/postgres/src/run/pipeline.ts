import { DatabaseError, type UsageError } from "@exactsql/core";
import type pg from "pg";
import { library } from "../connect/library.js";
import { translate } from "../errors.js";
import { Backend, readRowCount, readStrings, readTextRow } from "../wire/messages.js";
import type { Exchange } from "../wire/wire.js";
import { GUARD_FAILED } from "./guards.js";
import { changedMeanwhile, endedTransaction, refuseCopy, transactionFault, wrongEncoding } from "./misuse.js";
import { getReady, isReady } from "./parameters.js";
import { Request, type RequestOptions } from "./request.js";
import type { Session } from "./session.js";
import { isWatched } from "./settings.js";
import { isScript, type Job } from "./sql-text.js";
import { Step } from "./step.js";

export interface PipelineOptions extends RequestOptions {
  /** Hears of each statement that ended well, in order. */
  readonly done?: (rowCount: number) => void;
}

/** Pipelined callers that switch the role can each outdate a lookup before its statement is sent. */
const MAX_ATTEMPTS = 5;
/** The classes of SQLSTATE that are about the session or the moment, and so say nothing of a statement. */
const NOT_ABOUT_TEXT = /^(?:08|25|40|5)/;

/** Whether the server refused a prepared statement that it would take if it were parsed again. */
function staleAdvice({ code, routine }: pg.DatabaseError): string | undefined {
  if (code === "26000") {
    return "The server has lost a prepared statement. Behind a pooler that shares sessions, use statementCacheSize: 0.";
  }
  const hasMoved = code === "0A000" && routine === "RevalidateCachedQuery";
  return hasMoved ? "The schema changed under a prepared statement. Run the transaction again." : undefined;
}

/** Sends statements as one request, and follows the answer. None of them is sent again once it may have run. */
export class Pipeline implements Exchange {
  /** The last statement's row count, once all is done. */
  readonly result: Promise<number>;
  request!: Request;
  /** Whether the portal has rows left. */
  suspended = false;
  readonly #session: Session;
  readonly #isScript: boolean;
  #jobs: readonly Job[];
  #options: PipelineOptions;
  #resolve!: (rowCount: number) => void;
  #reject!: (error: unknown) => void;
  /** The part that the server is answering. */
  #current = 0;
  #attempts = 0;
  #tags: string[] | undefined;
  #misuse: UsageError | undefined;

  constructor(session: Session, jobs: readonly Job[], options: PipelineOptions) {
    this.#session = session;
    this.#jobs = jobs;
    this.#options = options;
    this.#isScript = isScript(jobs[0] as Job);
    this.result = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
      this.#send();
    });
  }

  #send(): void {
    const session = this.#session;
    for (const job of this.#jobs) {
      if (isReady(session, job)) continue;
      getReady(session, job)
        .then(() => this.#send())
        .catch(this.#reject);
      return;
    }
    this.request = new Request(session, this.#jobs, this.#options, this.#attempts++ === 0);
    this.#current = 0;
    session.wire.send(this);
  }

  message(code: number, bytes: Buffer, start: number, end: number): void {
    const part = this.request.parts[this.#current];
    if (!(part instanceof Step)) {
      if (code === Backend.dataRow) this.#session.baseline.noteShown(readTextRow(bytes, start)[0]);
      const endsPart =
        code === Backend.commandComplete || code === Backend.rowDescription || code === Backend.noData;
      if (endsPart) this.#current++;
      return;
    }
    switch (code) {
      case Backend.dataRow:
        part.row(bytes, start);
        break;
      case Backend.bindComplete:
        part.noteBound();
        if (this.#session.isMisencoded) this.#misuse = wrongEncoding();
        break;
      case Backend.rowDescription:
        part.describe(this.#session, bytes.subarray(start, end));
        break;
      case Backend.commandComplete:
        part.rowCount = readRowCount(bytes, start, end);
        if (!(this.#jobs[0] as Job).traits.isPlain) {
          this.#tags ??= [];
          this.#tags.push(readStrings(bytes, start, end)[0] ?? "");
        }
        if (!this.#isScript) this.#current++;
        break;
      case Backend.portalSuspended:
      case Backend.emptyQuery:
        this.suspended = code === Backend.portalSuspended;
        this.#current++;
        break;
      case Backend.copyIn:
      case Backend.copyOut:
        this.#misuse = refuseCopy(this.#session, code === Backend.copyIn, this.#isScript);
    }
  }

  finish(error: pg.DatabaseError | DatabaseError | undefined): void {
    const { steps } = this.request;
    const misuse = error instanceof DatabaseError ? undefined : this.#review(error);
    if (error) this.#forgetUnparsed();
    if (this.request.probes) this.#forgetShadowable(this.request.probes);
    if (misuse) this.#reject(misuse);
    else if (error) this.#recover(error).catch(this.#reject);
    else if (steps.some((step) => step.needsTypes))
      this.#report(steps, false).then(this.#resolve, this.#reject);
    else this.#resolve(this.#count(steps));
  }

  /** Takes note of what the statements did to the session, and gives the error for what they must not do. */
  #review(error: pg.DatabaseError | undefined): Error | undefined {
    const session = this.#session;
    const job = this.#jobs[0] as Job;
    const { traits, statement, changes } = job;
    session.noteAnswered(job, this.#tags);
    // The server reports it only after the last row.
    if (session.isMisencoded && (this.#jobs.length > 1 || (statement.sink && !changes.some(isWatched)))) {
      this.#misuse ??= wrongEncoding();
    }
    const hasEnded = this.#tags !== undefined && endedTransaction(this.#tags, traits);
    return transactionFault(session, hasEnded, error) ?? this.#misuse;
  }

  #forgetUnparsed(): void {
    for (const part of this.request.parts) {
      if (part instanceof Step && !part.bound && !part.reused) this.#session.statements.forget(part.prepared);
    }
  }

  #forgetShadowable(probes: ReadonlyMap<Step, Step>): void {
    for (const [{ prepared, statement }, { rowCount }] of probes) {
      if (rowCount === 0) continue;
      this.#session.statements.forget(prepared);
      this.#session.catalog.rest(statement.text);
    }
  }

  #count(steps: readonly Step[]): number {
    for (const step of steps) this.#options.done?.(step.rowCount);
    return steps.at(-1)?.rowCount ?? 0;
  }

  async #report(steps: readonly Step[], discarded: boolean): Promise<number> {
    for (const step of steps) await step.resolveTypes(this.#session, discarded);
    for (const step of steps) if (step.needsTypes) await step.deliver();
    return this.#count(steps);
  }

  async #recover(error: pg.DatabaseError | DatabaseError): Promise<void> {
    const session = this.#session;
    const { steps, parts, checks, undo, isShielded } = this.request;
    const part = parts[this.#current];
    const culprit = typeof part === "object" && !(part instanceof Step) ? part.described : part;
    const isCheck = this.#current >= checks[0] && this.#current < checks[1];
    let failure: unknown;
    if (error instanceof library.DatabaseError && culprit instanceof Step) {
      const isGuard = !steps.includes(culprit);
      const advice = culprit.reused && !culprit.bound ? staleAdvice(error) : undefined;
      const isRefused = isCheck && !NOT_ABOUT_TEXT.test(error.code ?? "");
      const isUnrun = isRefused || (advice !== undefined && culprit === steps[0] && !isShielded);
      const mayRetry = isUnrun && undo !== undefined && this.#attempts < MAX_ATTEMPTS;
      if (advice !== undefined) {
        // Other sessions have the same stale statement, and may meet it where they cannot send it again.
        session.catalog.invalidate();
        failure = translate(error, { kind: "serialization_failure", advice });
      } else if (isGuard && (isRefused || error.code === GUARD_FAILED)) {
        for (const step of steps) step.doubt(session);
        failure = changedMeanwhile(error);
      }
      if (!isGuard && (advice === undefined ? isRefused : !mayRetry))
        session.catalog.rest(culprit.statement.text);
      if (mayRetry) return this.#sendAgain(undo);
    }
    // A deferred constraint fails at the Sync, after the last statement, as the last guard does.
    const answered = new Set(parts.slice(0, this.#current));
    const failedAt = Math.min(steps.filter((step) => answered.has(step)).length, steps.length - 1);
    await this.#report(steps.slice(0, failedAt), true);
    throw (
      failure ??
      session.translate(error, culprit === steps[failedAt] ? steps[failedAt]?.statement.text : undefined)
    );
  }

  async #sendAgain(undo: string): Promise<void> {
    const session = this.#session;
    const { steps, head, begin } = this.request;
    if (undo !== "") await session.command(undo);
    if (undo === "rollback") session.pendingBegin = begin;
    await this.#report(steps.slice(0, head), false);
    this.#jobs = this.#jobs.slice(head);
    this.#options = { ...this.#options, head: 0 };
    this.#send();
  }
}
