import { sql } from "@exactsql/core";
import { expect, test } from "vitest";
import { connect } from "../../src/index.js";
import { scripted } from "../support/scripted.js";
import { warningsOf } from "../support/warnings.js";

const wire = scripted();

test.each([
  ["set dateformat dmy", "DATEFORMAT"],
  ["exec sp_set_session_context 'tenant', 1", "tenant"],
  ["set transaction isolation level read uncommitted; select id from t", "TRANSACTION"],
  ["set rowcount 1; select id from t", "ROWCOUNT"],
  ["use other; select id from t", "USE"],
  ["set deadlock_priority low; select id from t", "DEADLOCK_PRIORITY"],
  ["set ansi_nulls, ansi_padding off; delete from t", "ANSI_NULLS"],
  ["exec sp_getapplock 'a', 'Exclusive', 'Session'", "an application lock"],
  ["exec sp_getapplock 'a', 'Shared', 'Session'; delete t; exec sp_releaseapplock 'a', 'Session'", undefined],
  ["set nocount on; delete from t", undefined],
  ["set ansi_nulls, quoted_identifier on; create table t (a int)", undefined],
  ["set identity_insert t on; insert t (id) values (1); set identity_insert t off", undefined],
])("what %j leaves on one of the pool's connections gets a warning", async (text, name) => {
  await using db = await connect(wire.peer.url);
  expect(await warningsOf(() => sql.unsafe(text).execute().run(db))).toEqual(
    name ? [expect.stringContaining(`${name} for just one connection`)] : [],
  );
});
