import { type Assumption, guardOf, Needs, settingsFor } from "./guards.js";
import type { Session } from "./session.js";
import { shadowProbe } from "./shadows.js";
import { type Change, isScript, type Job } from "./sql-text.js";
import { Step } from "./step.js";

export interface RequestOptions {
  /** Runs the one statement in this portal, for its first `maxRows` rows. */
  readonly portal?: string;
  readonly maxRows?: number;
  /** How many of the first statements only set the stage for the others, in a transaction. They run before the checks. */
  readonly head?: number;
}

/** What the server answers in turn: a statement, a command of our own, or the Describe of a reused statement. */
export type Part = Step | "command" | { readonly described: Step };

/** Whether it can bear on how the statements after it are analysed, or on their wait for locks. */
export function bearsOnOthers({ name }: Change): boolean {
  return !name?.includes(".");
}

/**
 * One write, which ends in one Sync:
 *
 *     BEGIN, the head, SAVEPOINT, the checks, RELEASE, the other statements, a guard
 *
 * The checks are a Describe of each reused statement, which makes the server revalidate it, and a guard. If one fails,
 * none of the other statements has run, so they can be prepared again and sent. The savepoint keeps that failure
 * from ending a transaction that has work in it. All but the user's statements are left out where they are not needed.
 */
export class Request {
  /** The user's statements. */
  readonly steps: Step[] = [];
  readonly parts: Part[] = [];
  readonly begin: string | undefined;
  readonly head: number;
  /** How to undo a failed check, or `undefined` if it would have aborted earlier work. */
  readonly undo: string | undefined;
  readonly isShielded: boolean;
  /** The parts from the first of these up to the second are the checks. */
  readonly checks: readonly [number, number];
  readonly lastGuard: Step | undefined;
  /** For each statement that is being prepared where a table may be hidden, the probe that tells whether to keep it. */
  probes: Map<Step, Step> | undefined;
  readonly #session: Session;

  /** Writes it. The jobs must be ready. A script must come alone, and after any BEGIN has been sent. */
  constructor(session: Session, jobs: readonly Job[], options: RequestOptions, mayPrepare: boolean) {
    const { portal = "", maxRows = 0, head = 0 } = options;
    const { writer } = session.wire;
    const { steps, parts } = this;
    const [first] = jobs as [Job];
    this.#session = session;
    this.head = head;
    session.dropStaleStatements();
    // Before the steps are made, since they may push each other out of the cache.
    session.statements.writeCloses(writer);

    // A check ahead of a setting or a call would see another search path, or take its locks in another order. What
    // follows one outside the head is therefore parsed in its turn.
    let [followsSetting, followsCall] = [false, false];
    let needs = 0;
    let assumptions: Set<Assumption> | undefined;
    for (const { statement, traits, changes } of jobs) {
      const isUncertain = followsSetting || (followsCall && !traits.isCall);
      const isKept =
        mayPrepare && traits.isPlain && !traits.bindsEarly && !isUncertain && steps.length >= head;
      const step = new Step(session, statement, isKept);
      if (steps.push(step) > head) {
        followsSetting ||= changes.some(bearsOnOthers);
        followsCall ||= traits.isCall;
      }
      needs |= step.needs;
      for (const assumption of step.assumptions) assumptions = (assumptions ?? new Set()).add(assumption);
    }
    let guard: Step | undefined;
    // A second statement in the write would keep CALL from committing, and VACUUM from running.
    if ((needs !== 0 || assumptions) && (first.traits.isPlain || jobs.length > 1)) {
      const guardFor = (list: readonly Assumption[]): Step | undefined => {
        const unprepared = jobs.some(({ statement }) => statement.unprepared);
        return list.length > 0 ? new Step(session, guardOf(list, unprepared), mayPrepare) : undefined;
      };
      // Floats and JSON are too common to pay twice. The last guard alone keeps them from being silent.
      guard = guardFor([
        ...(assumptions ?? []),
        ...settingsFor(needs & (Needs.money | Needs.arrayNulls), session),
      ]);
      // Even a lone statement may wait for the lock of a migration that then reorders a composite.
      const isLone = steps.length <= head + 1;
      const types = [...(assumptions ?? [])].filter(({ isEnum, isLayout }) => (isLone ? isLayout : !isEnum));
      this.lastGuard = guardFor([...types, ...settingsFor(needs, session)]);
    }

    const hasWork = session.hasBegun || head > 0;
    const isShielded = hasWork && (guard !== undefined || (head > 0 && steps.some((step) => step.reused)));
    this.isShielded = isShielded;
    this.begin = session.pendingBegin;
    if (isShielded) this.undo = "rollback to exactsql; release exactsql";
    else if (!hasWork) this.undo = this.begin === undefined ? "" : "rollback";
    session.pendingBegin = undefined;
    for (const job of jobs) session.noteSent(job);

    if (this.begin !== undefined)
      for (const text of [this.begin, ...session.baseline.opening(session)]) this.#command(text);
    for (let index = 0; index < head; index++) this.#run(steps[index] as Step);
    if (isShielded) this.#command("savepoint exactsql");
    const checksStart = parts.length;
    if (guard) this.#run(guard);
    // Without a savepoint, the first statement's own Bind is as good a check.
    if (this.undo !== undefined) this.#describeReused(isShielded ? head : 1);
    this.checks = [checksStart, parts.length];
    if (isShielded) this.#command("release exactsql");
    if (isScript(first)) {
      parts.push(steps[0] as Step);
      writer.query(first.statement.text);
      return;
    }
    for (let index = head; index < steps.length; index++) {
      this.#probe(steps[index] as Step);
      this.#run(steps[index] as Step, portal, maxRows);
    }
    if (this.lastGuard) this.#run(this.lastGuard);
    writer.sync();
  }

  #describeReused(from: number): void {
    if (from >= this.steps.length && !this.lastGuard) return;
    const seen = new Set<string>();
    for (const step of [...this.steps.slice(from), this.lastGuard]) {
      if (!step?.reused || seen.has(step.prepared.name)) continue;
      seen.add(step.prepared.name);
      this.#session.wire.writer.describeStatement(step.prepared.name);
      this.parts.push({ described: step });
    }
  }

  #probe(step: Step): void {
    const { name, sent } = step.prepared;
    if (sent || name === "" || !this.#session.mayHaveSeveralSchemas) return;
    const probe = new Step(this.#session, shadowProbe(step.statement.text), false);
    this.probes = (this.probes ?? new Map()).set(step, probe);
    this.#run(probe);
  }

  #run(step: Step, portal = "", maxRows = 0): void {
    step.write(this.#session, portal, maxRows);
    this.parts.push(step);
  }

  #command(text: string): void {
    const { writer } = this.#session.wire;
    writer.parse("", text, []);
    writer.bind("", "", [], []);
    writer.execute("", 0);
    this.parts.push("command");
  }
}
