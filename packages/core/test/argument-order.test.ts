import { warnOfOrder } from "@exactsql/core/driver";
import { expect, test } from "vitest";
import { warnings } from "../../../tooling/databases/test/outage.js";

test.each([
  ["toId fromId", "PI_FROM_ID PI_TO_ID", true],
  ["toId fromId", "from_id_in to_id_in", true],
  ["id email", "id name email", true],
  ["id userId", "user_id id", true],
  ["sku stock inStock", "p_sku p_stock p_in_stock", false],
  ["total subtotal", "p_subtotal p_total", true],
  ["p_total p_tax", "o_tax o_total", true],
  ["out_total out_tax", "tax total", true],
  ["oldId newId", "new_id old_id", true],
  ["id", "p_tenant_id p_id", true],
  ["amount to", "TOTAL RECIPIENT", false],
  ["id isPaid", "ORDER_NO PAID", false],
  ["total tax", "ptax ptotal", true],
  ["total subtotal", "OutSubtotal OutTotal", true],
  ["orderId orgId", "p_id p_org", false],
  ["userName appName", "p_name p_app", false],
  ["id amount", "order_no paid", false],
  ["count rebate", "n_items discount", false],
  ["a b", "first second", false],
])("arguments declared as %j against %j get a warning: %s", (declared, actual, isMoved) => {
  const given = warnings();
  warnOfOrder("The arguments", declared.split(" "), actual.split(" "));
  expect(given).toHaveLength(Number(isMoved));
});
