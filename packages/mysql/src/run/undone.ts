import { tokensOf, warn } from "@exactsql/core/driver";
import type { Session } from "./session.js";
import { syntax } from "./syntax.js";

const MAY_WRITE = `select routine_name from information_schema.routines
  where routine_type = 'FUNCTION' and sql_data_access not in ('NO SQL', 'READS SQL DATA')`;

/** Call once a query has been stopped or has failed, which also undoes what its functions wrote for the rows that were read. */
export async function warnOfUndoneWrites(session: Session, text: string): Promise<void> {
  const tokens = [...tokensOf(text, syntax)];
  const called = tokens
    .filter((_token, index) => tokens[index + 1]?.word === "(")
    .map((token) => (token.kind === "name" ? token.text.slice(1, -1).toLowerCase() : token.word));
  if (called.length === 0) return;
  const names = (await session.rows(MAY_WRITE)).map(([name]) => name ?? "");
  const name = names.find((one) => called.includes(one.toLowerCase()));
  if (name === undefined) return;
  warn(
    `A stream's query was stopped early or has failed, so all that ${name}() wrote in it is undone. ` +
      "Use all(), or declare the function READS SQL DATA if it writes nothing.",
  );
}
