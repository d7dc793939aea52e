import { warn } from "../warnings.js";

function readsAsAbsent<T>(decode: (value: T) => unknown, stored: T): boolean {
  try {
    return (decode(stored) ?? null) === null;
  } catch {
    return false;
  }
}

/**
 * A transform's `encode`, with a warning where it makes a value of a missing one, as `String` makes "undefined". That is
 * no error, since the transform's own type may include `null`.
 */
export function watchingAbsence<T, U>(decode: (value: T) => U, encode: (value: U) => T): (value: U) => T {
  return (value) => {
    const stored = encode(value);
    if ((value ?? null) !== null || (stored ?? null) === null || readsAsAbsent(decode, stored)) return stored;
    warn(
      `A codec's transform() was given ${value}, and made a value of it that is written and reads back as something else. ` +
        "Is a key missing? For NULL, put .opt() after the transform.",
    );
    return stored;
  };
}
