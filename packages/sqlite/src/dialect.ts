import { type Dialect, doubleQuote, refuseTransactionControl } from "@exactsql/core/driver";
import { SETS_FOREIGN_KEYS, sessionChanges } from "./run/settings.js";
import { syntax } from "./run/syntax.js";
import { codec, sqlite } from "./types/catalogue.js";
import { literal } from "./types/text.js";
import type { SqliteType } from "./types/type.js";

export const dialect: Dialect<"sqlite"> = {
  name: "sqlite",
  syntax,
  capabilities: {
    isolationLevels: ["serializable"],
    readOnlyTransactions: true,
    // SQLite leaves it undefined whether an open SELECT sees what its own connection writes meanwhile.
    concurrentCursors: false,
    cursorsNeedTransaction: false,
    pipelining: false,
    savepoints: true,
    procedures: false,
    // better-sqlite3 takes `?1` for a named parameter.
    reusablePlaceholders: false,
    maxParameters: 32_766,
  },
  bareCodecs: {
    null: codec(literal),
    string: codec(literal),
    boolean: sqlite.boolean,
    int32: sqlite.integer.asNumber(),
    int64: sqlite.integer,
    decimal: sqlite.decimal,
    float: sqlite.real,
    bytes: sqlite.blob,
    Instant: sqlite.timestamp,
    PlainDate: sqlite.date,
    PlainTime: sqlite.time,
    PlainDateTime: sqlite.datetime,
  },
  placeholder: (_position, type) => (type as SqliteType).placeholder ?? "?",
  // A batch holds the thread while it is stored.
  loadBatchSize: 2000,
  quote: doubleQuote,
  defaultValues: true,
  sessionChanges,
  refuse(keywords, inTransaction) {
    if (inTransaction && SETS_FOREIGN_KEYS.test(keywords))
      return "SQLite ignores PRAGMA foreign_keys inside a transaction. Set it in db.session(), before session.transact().";
    return refuseTransactionControl(keywords.replace(/^begin (?:deferred|immediate|exclusive)\b/, "begin"));
  },
};
