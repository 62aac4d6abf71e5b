// Derivations far larger and deeper than a page.

import assert from "node:assert/strict";
import { test } from "node:test";
import { derive, open, overflows, plain } from "./harness.js";

const bars = (page) => page.locator(".du-block .du-rule").count();

test("a derivation of more than 10,000 steps opens and can be stepped through", async (t) => {
  const page = await open(t, derive("imp", "x := 500; while x (ans := ans + x; x := x + -1)"));
  assert.ok((await page.locator(".du-block .du-step").count()) > 10_000);
  assert.equal(await overflows(page), false);
  // Finding it by role would compute the role of every element.
  await page.locator('button[name="start"]').click();
  await page.keyboard.press("End");
  assert.match(plain(await page.locator(".du-status").textContent()), /⇓ 125250 by Prog$/);
});

for (const options of [[], ["--no-fit"]]) {
  test(`a very deep derivation keeps its nesting ${options}`.trim(), async (t) => {
    // Each step nests two elements, and parsers allow 512.
    const depth = 300;
    const query = `${"(not ".repeat(depth)}0${")".repeat(depth)}`;
    const page = await open(t, derive("ifarith", query, ...options));
    assert.equal(await bars(page), depth + 1);
    // Past its limit on nesting, a browser's parser makes children into siblings.
    assert.equal(await page.locator(".du-block .du-premises > :not(.du-step)").count(), 0);
    assert.equal(await page.locator(".du-block .du-step:not(:has(> .du-judgment))").count(), 0);
  });
}

test("a term nested thousands deep is shown in a popup", async (t) => {
  const depth = 20_000;
  const query = `(if 1 2 ${"(not ".repeat(depth)}0${")".repeat(depth)})`;
  const page = await open(t, derive("ifarith", query));
  await page.locator(".du-rule").first().focus();
  assert.match(plain(await page.getByRole("tooltip").textContent()), /\(not \(not .* …/);
});
