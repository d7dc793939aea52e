import { sql } from "@exactsql/core";
import { expect, test } from "vitest";
import { mssql } from "../../src/index.js";
import { utf16 } from "../support/bytes.js";
import { scripted } from "../support/scripted.js";

const wire = scripted();
const decimal = (value) => mssql.decimal.opt().param(value);

async function declarations(fragment) {
  await fragment.execute().run(wire.db);
  const { body } = wire.last();
  const text = body.toString("latin1").replaceAll("\0", "");
  return [...text.matchAll(/@p\d+ (\w+\([\w,]+\))/g)].map(([, type]) => type);
}

test.each([
  [
    sql`insert t values (${decimal("1.50")}, ${decimal("12345.00")}, ${decimal(null)})`,
    ["decimal(20,2)", "decimal(20,2)", "decimal(18,0)"],
  ],
  [sql`update t set a = ${decimal("1.5")} where b in (${decimal("7")})`, ["decimal(19,1)", "decimal(18,0)"]],
  [sql`update t set a = ${decimal("1.5")} * b, c = c / ${decimal("30")}`, ["decimal(2,1)", "decimal(2,0)"]],
  [sql`update t set a *= ${decimal("1.5")}, c /= ${decimal("30")}`, ["decimal(2,1)", "decimal(2,0)"]],
  [sql`select a = ${decimal("1.5")} from (values (${decimal("2")})) v(b)`, ["decimal(2,1)", "decimal(1,0)"]],
  [
    sql`insert t values (${decimal("1")}), (${decimal(`0.${"1".repeat(30)}`)})`,
    ["decimal(1,0)", "decimal(30,30)"],
  ],
  [sql`select isnull(${decimal(null)} * 2, price)`, ["decimal(38,19)"]],
  [sql`select isnull(${mssql.nvarchar.opt().param(null)}, ${"a"})`, ["nvarchar(max)", "nvarchar(4000)"]],
  [sql`select ISNULL(nullif(${mssql.varchar.param("")}, ''), note)`, ["varchar(max)"]],
  [sql`select isnull(${mssql.varbinary.opt().param(null)}, data)`, ["varbinary(max)"]],
  [sql`select isnull((select a from t where b = ${"b"}), 0)`, ["nvarchar(4000)"]],
])("a parameter is declared as its place calls for (%#)", async (fragment, types) => {
  expect(await declarations(fragment)).toEqual(types);
});

test("ISNULL of a NULL decimal takes the type of its second argument", async () => {
  await sql`update t set a = isnull(${decimal(null)}, a), b = isnull(${decimal("1.5")}, b)`
    .execute()
    .run(wire.db);
  expect(wire.last().sql).toBe("update t set a = isnull(null, a), b = isnull(@p2, b)");
});

test("XML does not claim an encoding that it is not sent in", async () => {
  await wire.write(mssql.xml, `<?xml version="1.0" encoding='UTF-8' standalone="yes"?><a encoding="x"/>`);
  expect(wire.last().body.includes(utf16(`<?xml version="1.0" standalone="yes"?><a encoding="x"/>`))).toBe(
    true,
  );
});

test.each([
  [sql`select a from t where b = ${1} -- why`, "select a from t where b = @p1 option (recompile) -- why\n"],
  [
    sql`merge t using u on a = ${1} when matched then update set b = 1;`,
    "merge t using u on a = @p1 when matched then update set b = 1 option (recompile);",
  ],
  [sql`select ${1} option (maxdop 1)`, "select @p1 option (maxdop 1, recompile)"],
  [sql`select ${1} option (recompile)`, "select @p1 option (recompile)"],
  [sql`select ${1} print 'a'`, expect.stringMatching(/^select @p1 print 'a'\n-- [\w-]+$/)],
])("an unprepared statement is planned for its values (%#)", async (fragment, sent) => {
  await fragment.execute().unprepared().run(wire.db);
  expect(wire.last().sql).toEqual(sent);
});
