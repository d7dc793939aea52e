// A load is made, later run, and later still has its turn on a connection. Its source may change between any two.
import { shared } from "../copies.js";
import { UsageError } from "../errors.js";
import { warn } from "../warnings.js";
import { guardFlow } from "./flowing-source.js";

export type Items<Item> = Iterable<Item> | AsyncIterable<Item>;

/** Rows or chunks, watched from the moment that an operation is made of them. */
export interface Source<Item> {
  /** Call in the load's turn. It throws if the source has failed, or cannot start from its beginning. */
  claim(): Items<Item>;
  /** For items that lie in a collection: call as a run starts, for a source of those that it has now. */
  hold?(): Source<Item>;
  /** Set if reading it runs no code of the user's. */
  readonly isList?: boolean;
}

/** What `take` throws waits for the load's turn, where it fails the transaction. */
function held<Item>(take: () => Items<Item>): Source<Item> {
  try {
    const items = take();
    return { claim: () => items, isList: true };
  } catch (error) {
    return {
      claim() {
        throw error;
      },
    };
  }
}

/**
 * A list is read when its load is run, and a caller that refills one buffer may have emptied it by then. One
 * that has only grown or been sorted, or is refilled for a later run, gives what it holds at that run.
 */
function guardList<Item>(list: Iterable<Item>, user: string): () => Item[] {
  let given: Item[] | undefined = [...list];
  return () => {
    const items = [...list];
    if (given?.some((item, index) => item !== items[index])) {
      const lost = `${user} was given a list that lost items before it could be read`;
      const cure =
        "Leave the list as it is until the call has ended, or pass a copy, such as list.splice(0).";
      if (items.length === 0) throw new UsageError(`${lost}, so nothing was stored. ${cure}`);
      const left = new Set(items);
      if (given.some((item) => !left.has(item))) warn(`${lost}, so those are not stored. ${cure}`);
    }
    given = undefined;
    return items;
  };
}

/** What each iterator gave when it was held. A load that never had its turn leaves that to the next. */
const drained = shared("drainedIterators", new WeakMap<object, unknown[]>());

/** `user` names the operation in messages. */
export function sourceOf<Item>(items: Items<Item>, user: string): Source<Item> {
  if (Array.isArray(items) || items instanceof Set) {
    const take = guardList<Item>(items, user);
    return { claim: take, hold: () => held(take), isList: true };
  }
  if (items instanceof Map) {
    const take = (): Item[] => [...(items as Iterable<Item>)];
    return { claim: take, hold: () => held(take), isList: true };
  }
  const claim = guardFlow(items, user);
  if (!/^\[object (?:Array|Map|Set) Iterator\]$/.test(Object.prototype.toString.call(items)))
    return { claim };
  // An iterator such as `map.values()` follows its collection, and can be read once.
  function claimTaken(): Items<Item> {
    const rest = claim();
    return (drained.get(items) as Item[] | undefined) ?? rest;
  }
  return {
    claim: claimTaken,
    isList: true,
    hold() {
      if (!drained.has(items)) drained.set(items, [...(items as Iterable<Item>)]);
      return { claim: claimTaken, isList: true };
    },
  };
}

/** The source behind each result of `guardSource`. */
export const guardedSources: WeakMap<object, Source<unknown>> = shared(
  "guardedSources",
  new WeakMap<object, Source<unknown>>(),
);

/**
 * Watches over a source of rows or chunks from the moment that an operation is made of it. `user` names that
 * operation in messages. Call the result for what to read. It throws if the source has failed, or cannot start
 * from its beginning, since a retry would then load nothing and report success.
 */
export function guardSource<Item>(
  source: Iterable<Item> | AsyncIterable<Item>,
  user: string,
): () => Iterable<Item> | AsyncIterable<Item> {
  const guarded = sourceOf(source, user);
  guardedSources.set(guarded.claim, guarded);
  return guarded.claim;
}
