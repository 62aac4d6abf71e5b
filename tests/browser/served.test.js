// What the playground does only under `downarrow serve`.

import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";
import { link, serve, visit } from "./playground.js";

test("a query that never ends gives way to the next", async (t) => {
  const user = await visit(t, link({ system: "imp" }));
  await user.field("Query").fill("while 1 x := x + 1");
  const abandoned = user.page.waitForEvent("requestfailed");
  await user.page.waitForRequest("**/api/run");
  await user.fill("Query", "ans := 5");
  await abandoned;
  assert.match(await user.status(), /^Derivable: ans := 5/);
});

test("a server that has stopped is reported", async (t) => {
  const { url, child } = await serve();
  t.after(() => child.kill());
  const user = await visit(t, "", { url });
  child.kill();
  await once(child, "exit");
  await user.fill("Query", "1");
  assert.match(await user.status(), /downarrow serve has stopped/);
});

test("a served page says how to make a file for a class", async (t) => {
  const user = await visit(t);
  await user.press("Save for my class");
  await user.sees("tools/build-page");
});
