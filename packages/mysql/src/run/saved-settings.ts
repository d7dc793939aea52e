import type { Effects } from "./effects.js";
import type { Session, TextRow } from "./session.js";
import { identityOf, resumeIdentity } from "./settings.js";

/**
 * What a transaction's SQL is about to change in the session, kept so that it can be put back. Values wait in user
 * variables on the server, which keeps their types.
 */
export class SavedSettings {
  /** Something was changed that has not been saved. */
  incomplete = false;
  readonly #session: Session;
  readonly #variables: string[] = [];
  #identity: TextRow | undefined;

  constructor(session: Session) {
    this.#session = session;
  }

  get isEmpty(): boolean {
    return this.#variables.length === 0 && !this.#identity;
  }

  async save({ variables, changesIdentity }: Effects): Promise<void> {
    const session = this.#session;
    if (changesIdentity) this.#identity ??= await identityOf(session);
    const fresh = [...new Set(variables)].filter((name) => !this.#variables.includes(name));
    if (fresh.length === 0) return;
    const copies = fresh.map((name, index) => `${shelf(this.#variables.length + index)} = ${name}`);
    try {
      await session.query(`set ${copies.join(", ")}`);
      this.#variables.push(...fresh);
    } catch {
      // If the name is wrong, the user's own statement is the one to say so.
      this.incomplete = true;
    }
  }

  /** Never rejects, since the transaction has ended by now. */
  async restore(): Promise<void> {
    const session = this.#session;
    const variables = this.#variables.splice(0);
    const identity = this.#identity;
    this.#identity = undefined;
    try {
      if (identity) await resumeIdentity(session, identity);
      const originals = variables.map((name, index) => `${name} = ${shelf(index)}`);
      const emptied = variables.map((_name, index) => `${shelf(index)} = null`);
      if (variables.length > 0) await session.query(`set ${[...originals, ...emptied].join(", ")}`);
      const hadSettings = variables.some((name) => name.startsWith("@@"));
      if (hadSettings) session.statements.clear();
      session.doubted = hadSettings;
    } catch {
      this.incomplete = true;
    }
  }
}

const shelf = (index: number): string => `@exactsql_saved_${index}`;
