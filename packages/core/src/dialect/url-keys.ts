import { UsageError } from "../errors.js";
import { looseKey, warn } from "../warnings.js";

const ABOUT_TLS = /ssl|tls|encrypt|secure/;
const SWITCHED_OFF = /^(?:false|0|no|off|disabled?|none)$/i;

function asksForTls(key: string, value: unknown): boolean {
  if (value === undefined || value === null || !ABOUT_TLS.test(looseKey(key))) return false;
  return typeof value === "object" || !SWITCHED_OFF.test(String(value));
}

/** A key that was appended with `?` or `;` in place of `&` has become part of the value before it. */
function keysHiddenIn(key: string, value: string): RegExpMatchArray[] {
  return /pass|pwd|secret/i.test(key) ? [] : [...value.matchAll(/[?;]([\w-]+)=([^?;]*)/g)];
}

/** For a connection that can be in clear: refuses an option that is not `known` and may ask for TLS. */
export function refuseUnknownTls(options: object, known: readonly string[], cure: string): void {
  for (const [key, value] of Object.entries(options)) {
    if (known.includes(key) || !asksForTls(key, value)) continue;
    throw new UsageError(`The option ${key} seems to ask for TLS, and would have no effect. Write ${cure}.`);
  }
}

/** The keys of a URL's query, in any letter case and with or without separators. It reports those that nobody read. */
export class UrlKeys {
  readonly #entries: readonly (readonly [key: string, value: string])[];
  readonly #read = new Set<string>();

  constructor(query: Iterable<readonly [string, string]>) {
    this.#entries = [...query];
  }

  /** The value under the first of these names that the URL has. The others count as read only if they agree. */
  get(...names: string[]): string | undefined {
    const found = names.flatMap((name) => this.#entries.filter(([key]) => looseKey(key) === looseKey(name)));
    const first = found[0]?.[1];
    for (const [key, value] of found) if (value === first) this.#read.add(key);
    return first;
  }

  /** A key without a value is on, as JDBC has it. */
  flag(...names: string[]): boolean | undefined {
    const value = this.get(...names);
    if (value === undefined) return undefined;
    if (SWITCHED_OFF.test(value)) return false;
    if (/^(?:true|1|yes|on|)$/i.test(value)) return true;
    throw new UsageError(`In the connection URL, ${names[0]} must be true or false.`);
  }

  wholeNumber(...names: string[]): number | undefined {
    const value = this.get(...names);
    if (value === undefined) return undefined;
    if (/^\d+$/.test(value)) return Number(value);
    throw new UsageError(`The connection URL's ${names[0]} must be a whole number.`);
  }

  /** Counts a key as read if its value asks for what happens anyway. */
  accept(name: string, values: RegExp): void {
    for (const [key, value] of this.#entries) {
      if (looseKey(key) === looseKey(name) && values.test(value)) this.#read.add(key);
    }
  }

  /**
   * Call once all known keys are read. It warns of the others, but refuses one that may ask for TLS on a
   * connection that can be in clear. `cure` is this dialect's way to ask for TLS, such as `sslmode=verify-full`.
   */
  reportUnread({ encrypted, cure }: { readonly encrypted: boolean; readonly cure: string }): void {
    for (const [key, value] of this.#entries) {
      const hidden = keysHiddenIn(key, value);
      if (!encrypted && hidden.some(([, name = "", text]) => asksForTls(name, text))) {
        throw new UsageError(
          "The connection URL seems to ask for TLS after a second ? or a semicolon, where it has no effect. Put & between its keys.",
        );
      }
      if (hidden.length > 0)
        warn(
          "The connection URL has a key after a second ? or a semicolon, where it is part of a value. Put & between its keys.",
        );
      if (this.#read.has(key)) continue;
      // A malformed URL can have part of its password where a key should be.
      const shown = /^[a-z][\w .-]{0,60}$/i.test(key) && value !== "" ? `the key "${key}"` : "a key";
      if (!encrypted && asksForTls(key, value)) {
        throw new UsageError(
          `The connection URL has ${shown} that seems to ask for TLS, which would have no effect. Write ${cure}.`,
        );
      }
      warn(
        `The connection URL has ${shown} that is unknown, or that another key overrules. It has no effect.`,
      );
    }
  }
}
