import { expect, test } from "vitest";
import { endedTransaction } from "../../src/run/misuse.js";
import { traitsOf } from "../../src/run/sql-text.js";

test.each([
  ["SET LOCAL Role x", ["role local"]],
  ["set local session authorization default", ["session_authorization local"]],
  [
    "set session session authorization x; reset session authorization",
    ["session_authorization", "session_authorization"],
  ],
  ["set local.x = 1; set time zone local; set names 'UTF8'", ["local.x", "timezone", "client_encoding"]],
  ["set transaction read only; set constraints all deferred", ["transaction local", "constraints local"]],
  [
    "select set_config('a.b'::text, f(1, 2), true), set_config(k, v, false) from t",
    ["a.b local", "undefined"],
  ],
  ["update t set role = 'set_config(1)' /* set role x; */", []],
  ["create function f() returns text language sql return set_config('a.b', '', false)", []],
])("the settings in %s", (text, expected) => {
  const found = traitsOf(text).changes.map(
    ({ name, isLocal }) => `${name}${isLocal === "true" ? " local" : ""}`,
  );
  expect(found).toEqual(expected);
});

test.each([
  [
    "select 1; rollback; begin; savepoint a; rollback to a",
    ["SELECT 1", "ROLLBACK", "BEGIN", "SAVEPOINT", "ROLLBACK"],
    true,
  ],
  ["/* a /* b */ select */ commit and chain", ["COMMIT"], true],
  ["abort and chain -- rollback to a", ["ROLLBACK"], true],
  ["rollback work to a; rollback /* ; */ to savepoint b", ["ROLLBACK", "ROLLBACK"], false],
])("whether %s ended its transaction", (text, tags, hasEnded) => {
  expect(traitsOf(text).isPlain).toBe(false);
  expect(endedTransaction(tags, traitsOf(text))).toBe(hasEnded);
});

test.each([
  ["set local role app; set local app.tenant = 'a'", true],
  ["reset role; select set_config('a.b', 'c', true)", true],
  ["select count(set_config(key, value, true)) from json_each_text($1)", true],
  ["select set_config('a.b', b, true), pg_catalog.set_config('a.c', c, true) from t, u", true],
  ["set local role app; delete from t; set local role none", false],
  ["set local role app; select work()", false],
  ["select set_config('a.b', 'c', true), n from t", false],
  ["select n from t, set_config('a.b', 'c', true)", false],
])("whether %s sets for the statements after it", (text, expected) => {
  expect(traitsOf(text).setsForOthers).toBe(expected);
});

test.each([
  ["select l[1].zip from c", true],
  ["select zip from c, unnest(c.l)", true],
  ["update c set a = row('x', $1)", true],
  ["select * from app.f($1)", true],
  ["select c.id, f(c.id) from c join unnest($1::int4[]) n on n = c.id where g(c.id)", false],
  ["update c set n = c.n + 1, m = f(n) from d where d.id = c.id", false],
])("whether %s may name a composite's field is %s", (text, expected) => {
  expect(traitsOf(text).bindsEarly).toBe(expected);
});
