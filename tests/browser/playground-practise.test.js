// Guided practice in the playground, and having an outline checked.

import assert from "node:assert/strict";
import { test } from "node:test";
import { PHONE, link, visit } from "./playground.js";

const COMPLETE = "Complete: every goal is derived";

function practise(t, system, query, options) {
  return visit(t, link({ mode: "practise", system, query }), options);
}

test("picking rules builds the tree upward, until no goal is open", async (t) => {
  const user = await visit(t);
  await user.tab("Practise");
  await user.choose("Level", "guided");
  await user.fill("Query", "1 + 2 * 3");
  assert.deepEqual(await user.goals(), ["1 + 2 * 3 ⇓ ?"]);
  await user.press("Plus");
  assert.deepEqual(await user.goals(), ["1 ⇓ 1", "2 * 3 ⇓ 6"]);
  await user.press("Const", "Times", "Const", "Const");
  assert.equal(await user.status(), COMPLETE);
  assert.deepEqual(await user.rules(), ["Plus", "Const", "Times", "Const", "Const"]);
});

test("a rule that does not apply is refused with the reason, and changes nothing", async (t) => {
  const user = await practise(t, "simpl", "if false then 1 else 2");
  const url = user.page.url();
  await user.press("Plus");
  await user.sees("Plus concludes e1 + e2 ⇓ v, which does not match");
  await user.press("If_T");
  await user.sees("If_T needs false ⇓ true, but false ⇓ false");
  assert.deepEqual([await user.rules(), user.page.url()], [[], url]);
});

test("goals are taken in any order, and moves are undone, kept over a reload and dropped", async (t) => {
  const user = await practise(t, "simpl", "1 + 2 * 3", PHONE);
  await user.press("Plus");
  await user.page.locator("#drawing .goal > .du-judgment").last().tap();
  await user.press("Times");
  await user.page.reload();
  await user.wait();
  assert.deepEqual(await user.goals(), ["1 ⇓ 1", "2 ⇓ 2", "3 ⇓ 3"]);
  await user.press("Undo");
  assert.deepEqual(await user.texts("#goal :checked"), ["2 * 3 ⇓ 6"]);
  await user.press("Start again");
  assert.deepEqual(await user.goals(), ["1 + 2 * 3 ⇓ ?"]);
});

test("equal goals are each their own", async (t) => {
  const user = await practise(t, "simpl", "(1 + 1) * (1 + 1)");
  await user.press("Times", "Plus");
  await user.page.locator("#drawing .goal > .du-judgment").nth(2).click();
  await user.press("Plus");
  assert.equal(await user.page.locator("#drawing .goal").count(), 4);
});

test("hints lead to the end", async (t) => {
  const user = await practise(t, "copl/TypingML4", "fun x -> x + 1");
  for (const rule of ["T-Fun", "T-Plus", "T-Var", "T-Int"]) {
    await user.press("Hint");
    assert.deepEqual(await user.texts("#advice, .hinted"), [rule, `Try ${rule}.`]);
    await user.press(rule);
  }
  assert.equal(await user.status(), COMPLETE);
});

test("a rule that needs a formula offers candidates, and takes one's own", async (t) => {
  const user = await practise(t, "prop", "P ⊃ R, Q ⊃ R, Q ⊢ R");
  await user.press("⊃E", "A = P");
  await user.sees("which has no derivation");
  await user.press("A = Q");
  assert.equal((await user.goals()).length, 2);
  await user.press("Undo", "⊃E");
  await user.field("A =").fill("Q /\\ Q");
  await user.keys("Enter");
  assert.match((await user.goals())[1], /⊢ Q ∧ Q$/);
});

test("an unfinished tree is exported with its holes", async (t) => {
  const user = await practise(t, "simpl", "1 + 2");
  await user.press("Plus", "Const");
  const [, latex] = await user.download("Download");
  assert.deepEqual(latex.slice(latex.indexOf("\\begin{document}")).match(/Const|Plus|\?/g), ["Const", "?", "Plus"]);
  await user.choose("Export as", "Outline");
  assert.equal(await user.copy("Copy"), "1 + 2 ⇓ 3 by Plus {\n  1 ⇓ 1 by Const {};\n  2 ⇓ 2 ?\n}\n");
});

test("moves outlast a passing mistake in the rules", async (t) => {
  const user = await practise(t, "simpl", "1 + 2");
  await user.press("Plus", "Const", "Const");
  await user.tab("Edit the rules");
  await user.edit("Rule file", "- Const", "- Value");
  await user.sees("no rule called Const");
  await user.edit("Rule file", "- Value", "- Const");
  assert.equal(await user.status(), COMPLETE);
});

test("a tree can be built by keyboard alone", async (t) => {
  const user = await visit(t, link({ level: "guided" }));
  const focused = () => user.page.evaluate(() => document.activeElement.id || document.activeElement.value || document.activeElement.textContent);
  const reach = async (name, key = "Tab") => {
    for (let stops = 0; (await focused()) !== name; stops++) {
      assert.ok(stops < 20, `${name} is out of reach`);
      await user.keys(key);
    }
  };
  await reach("derive");
  await user.keys("ArrowRight", "ArrowRight");
  await reach("query");
  await user.keys("ControlOrMeta+a", ..."1*2");
  await reach("Times");
  await user.keys("Enter");
  await reach("goal", "Shift+Tab");
  await user.keys("ArrowDown", "Tab", "Enter");
  assert.deepEqual(await user.goals(), ["1 ⇓ 1"]);
  await user.keys("Enter");
  assert.deepEqual([await user.status(), await focused()], [COMPLETE, "undo"]);
});

test("a pasted outline has its wrong steps marked, in the text and in the tree", async (t) => {
  const user = await visit(t);
  await user.tab("Check an outline");
  await user.fill("Outline", "1 + 2 ==> 4 by Plus {\n  1 ==> 1 by Const {};\n  2 ==> 2 ?\n}");
  assert.equal(await user.status(), "Wrong, 1 of 3 steps correct, 1 hole");
  assert.deepEqual(await user.underlined("outline"), ["4", "2 ==> 2"]);
  assert.deepEqual(await user.texts("#drawing .du-wrong > .du-rule"), ["Plus"]);
  await user.edit("Outline", "4", "3");
  await user.edit("Outline", "?", "by Const {}");
  assert.equal(await user.status(), "Correct, 3 of 3 steps correct");
});

test("an outline can start from the query's derivation", async (t) => {
  const user = await visit(t, link({ mode: "verify", query: "1 + 2" }));
  await user.press("Start from the query’s derivation");
  await user.sees("3 of 3 steps correct");
});
