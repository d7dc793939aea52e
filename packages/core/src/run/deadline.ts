import { DatabaseError, UsageError } from "../errors.js";

type Listener = (reason: DatabaseError) => void;

/** Who follows each signal. They share one listener, since Node warns at the eleventh and scans them all at each. */
const followers = new WeakMap<AbortSignal, Set<() => void>>();

function tellFollowers(this: AbortSignal): void {
  for (const follower of followers.get(this) ?? []) follower();
}

/** Calls `follower` when `signal` aborts. Gives the function that unsubscribes it. */
function follow(signal: AbortSignal, follower: () => void): () => void {
  const all = followers.get(signal) ?? new Set();
  if (all.size === 0) signal.addEventListener("abort", tellFollowers);
  followers.set(signal, all.add(follower));
  return () => {
    if (all.delete(follower) && all.size === 0) signal.removeEventListener("abort", tellFollowers);
  };
}

/** A reason to stop: a timeout, an abort signal, or an enclosing deadline. */
export class Deadline {
  readonly #parent: Deadline | undefined;
  readonly #listeners = new Set<Listener>();
  #reason: DatabaseError | undefined;
  #dispose: (() => void) | undefined;
  /** For a signal, how many calls of `dispose` it outlasts. */
  #keepers: number | undefined;

  private constructor(parent: Deadline | undefined) {
    this.#parent = parent;
  }

  static after(milliseconds: number, parent: Deadline | undefined): Deadline {
    const deadline = new Deadline(parent);
    const timer = setTimeout(() => {
      deadline.#expire(new DatabaseError(`Timed out after ${milliseconds} ms.`, { kind: "timeout" }));
    }, milliseconds);
    deadline.#dispose = () => clearTimeout(timer);
    return deadline;
  }

  static on(signal: AbortSignal, parent: Deadline | undefined): Deadline {
    if (!signal.aborted && typeof signal.addEventListener !== "function")
      throw new UsageError("signal must be an AbortSignal, such as controller.signal.");
    const deadline = new Deadline(parent);
    function abort(): void {
      const kind = signal.reason?.name === "TimeoutError" ? "timeout" : "cancelled";
      const message = kind === "timeout" ? "The signal timed out." : "The signal was aborted.";
      deadline.#expire(new DatabaseError(message, { kind, cause: signal.reason }));
    }
    deadline.#keepers = 0;
    if (signal.aborted) abort();
    else deadline.#dispose = follow(signal, abort);
    return deadline;
  }

  /** The first reason to stop. It never changes, so it tells a stop from any other failure. */
  get reason(): DatabaseError | undefined {
    return this.#reason ?? this.#parent?.reason;
  }

  throwIfExpired(): void {
    const { reason } = this;
    if (reason) throw reason;
  }

  /** Calls `listener` when this or an enclosing deadline passes. Gives the function that unsubscribes it. */
  subscribe(listener: Listener): () => void {
    const chain: Deadline[] = [];
    for (let link: Deadline | undefined = this; link; link = link.#parent) chain.push(link);
    for (const link of chain) link.#listeners.add(listener);
    return () => {
      for (const link of chain) link.#listeners.delete(listener);
    };
  }

  /** Settles as `work` does, unless the deadline passes first. */
  race<T>(work: PromiseLike<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      const unsubscribe = this.subscribe(reject);
      const { reason } = this;
      if (reason) reject(reason);
      Promise.resolve(work).then(resolve, reject).finally(unsubscribe);
    });
  }

  /** For work that outlives its call: goes on following the nearest signal, until the result is disposed. */
  keepSignal(): Deadline | undefined {
    if (this.#keepers === undefined) return this.#parent?.keepSignal();
    this.#keepers++;
    return this;
  }

  /** Stops this deadline's own clock. An enclosing one still counts. */
  dispose(): void {
    if (this.#keepers) this.#keepers--;
    else this.#dispose?.();
  }

  #expire(reason: DatabaseError): void {
    if (this.reason) return;
    this.#reason = reason;
    for (const listener of [...this.#listeners]) listener(reason);
  }
}

/** `work`, cut short by a deadline if there is one. */
export function until<T>(deadline: Deadline | undefined, work: Promise<T>): Promise<T> {
  return deadline ? deadline.race(work) : work;
}

/** Whether `work` settles in time. */
export async function settlesWithin(milliseconds: number, work: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => {
    timer = setTimeout(resolve, milliseconds, false);
  });
  const settled = await Promise.race([Promise.allSettled([work]).then(() => true), late]);
  clearTimeout(timer);
  return settled;
}
