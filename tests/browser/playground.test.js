// Asking, exporting and editing rules in the playground, as a new user would.

import assert from "node:assert/strict";
import { test } from "node:test";
import { PHONE, link, visit } from "./playground.js";

const NEGATION = `syntax
  e ::= ... | neg(e)

  e ⇓ i    v = 0 - i
  ------------------ Neg
  neg(e) ⇓ v
`;

test("the first page has a sample's tree, with the rules beside it", async (t) => {
  const user = await visit(t);
  assert.match(await user.status(), /^Derivable: /);
  assert.notDeepEqual(await user.rules(), []);
  const [tree, rules] = await Promise.all(["#drawing", "#rule-sheet"].map((id) => user.page.locator(id).boundingBox()));
  assert.ok(rules.x >= tree.x + tree.width && rules.y < 400);
});

test("choosing a system brings its samples and its rules", async (t) => {
  const user = await visit(t);
  await user.choose("System", "prop");
  assert.ok((await user.texts("#rule-sheet .du-block .du-rule")).includes("⊃E"));
  await user.choose("Samples", "A ⊃ B, A ⊢ B");
  assert.deepEqual(await user.rules(), ["⊃E"]);
});

test("every sample of every system can be picked and read", async (t) => {
  const user = await visit(t);
  const values = (id) => user.page.locator(`${id} option:enabled`).evaluateAll((all) => all.map((one) => one.value));
  for (const system of await values("#system")) {
    await user.choose("System", system);
    assert.deepEqual(await user.texts("#system-name"), [system]);
    for (const sample of await values("#samples")) {
      await user.choose("Samples", sample);
      assert.match(await user.status(), /^(Derivable|Not derivable)/, `${system}: ${sample}`);
    }
  }
});

test("a query of one's own survives a change to a system that reads it", async (t) => {
  const user = await visit(t, link({ system: "simpl", query: "7 * 6" }));
  await user.choose("System", "sml");
  assert.equal(await user.field("Query").inputValue(), "7 * 6");
  await user.choose("System", "prop");
  await user.sees("Derivable: ⊢");
});

test("the tree follows the keys, and a syntax error is underlined in place", async (t) => {
  const user = await visit(t);
  await user.fill("Query", "");
  assert.equal(await user.status(), "Type a query, or pick a sample.");
  await user.field("Query").pressSequentially("1 + 2 * 3");
  await user.wait();
  assert.deepEqual(await user.rules(), ["Plus", "Const", "Times", "Const", "Const"]);

  await user.fill("Query", "let 𝑥 = 1 in then");
  assert.deepEqual(await user.underlined("query"), ["then"]);
  assert.equal(await user.field("Query").getAttribute("aria-invalid"), "true");
  await user.sees("expected");
  await user.fill("Query", "1 +");
  assert.equal((await user.underlined("query")).length, 1);
  await user.fill("Query", "1 + 1");
  assert.deepEqual(await user.underlined("query"), []);
});

test("a false claim gets its reason and the attempt", async (t) => {
  const user = await visit(t, link({ system: "ifarith" }));
  await user.fill("Query", "(if (plus 1 -1) 3 4) ==> 3");
  assert.match(await user.status(), /^Not derivable.*If_T needs n ≠ 0.*derivable instead/);
  assert.equal(await user.page.locator("#drawing .du-wrong").count(), 1);
});

test("a trace shows each state, and says why it is stuck", async (t) => {
  const user = await visit(t, link({ query: "1 + 2 * 3" }));
  await user.tab("Trace");
  assert.equal(await user.status(), "Final after 2 steps");
  assert.deepEqual(await user.texts("#drawing .du-state"), ["1 + 2 ∗ 3", "1 + 6", "7"]);
  await user.fill("Query", "1 + true");
  assert.match(await user.status(), /^Stuck after 0 steps .*true/);
});

test("each format is copied as a part and downloaded as a whole", async (t) => {
  const user = await visit(t, link({ query: "1 + 2" }));
  for (const [format, file, whole] of [
    ["LaTeX", "derivation.tex", /^\\begin\{document\}/m],
    ["Typst", "derivation.typ", /^#set page/m],
    ["HTML", "derivation.html", /^<!doctype html>/i],
  ]) {
    await user.choose("Export as", format);
    const [part, [name, text]] = [await user.copy("Copy"), await user.download("Download")];
    assert.equal(name, file);
    assert.match(text, whole);
    assert.match(part, /Plus/);
    assert.doesNotMatch(part, whole);
  }
});

test("without the clipboard, the text is selected for copying", async (t) => {
  const user = await visit(t);
  await user.page.evaluate(() => (navigator.clipboard.writeText = () => Promise.reject(new Error("denied"))));
  await user.press("Copy");
  assert.match(await user.field("Text to copy").inputValue(), /prooftree/);
});

test("an edit to the rules changes the tree, and a mistake is shown at its line", async (t) => {
  const user = await visit(t, link({ query: "2 + 3" }));
  await user.tab("Edit the rules");
  await user.edit("Rule file", "v = i1 + i2", "v = i1 + j2");
  assert.deepEqual(await user.underlined("rules"), ["j2"]);
  const text = await user.field("Rule file").inputValue();
  const line = text.slice(0, text.indexOf("j2")).split("\n").length;
  assert.equal(await user.status(), `The rules have a mistake at line ${line}.`);
  await user.press(`Line ${line}`);
  assert.equal(await user.field("Rule file").evaluate((field) => field.selectionStart), text.indexOf("j2"));

  await user.edit("Rule file", "i1 + j2", "i1 * i2");
  assert.equal(await user.status(), "Derivable: 2 + 3 ⇓ 6");
  await user.press("Discard edits");
  assert.equal(await user.status(), "Derivable: 2 + 3 ⇓ 5");
  await user.page.goBack();
  await user.sees("2 + 3 ⇓ 6");
});

test("underlines keep to their text as lines come and go", async (t) => {
  const user = await visit(t, link({ edit: 1 }));
  await user.edit("Rule file", "v = i1 * i2", "v = i1 * j2");
  await user.edit("Rule file", "syntax\n", "// one\n// two\nsyntax\n");
  await user.edit("Rule file", "// one\n", "");
  assert.deepEqual(await user.underlined("rules"), ["j2"]);
  const rows = await user.page.locator("#editing .mirror > div").allTextContents();
  assert.equal(rows.join("\n"), await user.field("Rule file").inputValue());
  const overhang = (field) => [field.scrollWidth - field.clientWidth, field.scrollHeight - field.clientHeight];
  assert.deepEqual(await user.field("Rule file").evaluate(overhang), [0, 0]);
});

test("a system of one's own starts from a bundled one, and can be saved", async (t) => {
  const user = await visit(t);
  await user.tab("Edit the rules");
  await user.press("Start your own from simpl");
  await user.page.keyboard.insertText(NEGATION);
  await user.fill("Query", "neg(1 + 2)");
  assert.equal(await user.status(), "Derivable: neg(1 + 2) ⇓ -3");
  const [name, text] = await user.download("Save file");
  assert.ok(name === "mine.rules" && text.includes("extends simpl") && text.endsWith(NEGATION));
  await user.tab("Rules");
  assert.ok((await user.texts("#rule-sheet .du-block .du-rule")).includes("Neg"));
});

test("a link of version 1 keeps its meaning", async (t) => {
  const fragment =
    "#v=1&mode=practise&system=prop&query=P+%E2%88%A7+Q+%7C-+P" +
    "&moves=%5B%7B%22goal%22%3A0%2C%22rule%22%3A%22%E2%88%A7E1%22%2C%22with%22%3A%7B%22B%22%3A%22Q%22%7D%7D%5D" +
    "&outline=P+%7C-+P+by+Hyp+%7B%7D&rules=extends+prop%0A&edit=1";
  const user = await visit(t, fragment);
  assert.deepEqual(await user.goals(), ["P ∧ Q ⊢ P ∧ Q"]);
  assert.equal(await user.field("Rule file").inputValue(), "extends prop\n");
  assert.equal(new URL(await user.copy("Copy link")).hash, fragment);
  await user.tab("Check an outline");
  assert.match(await user.status(), /^Correct/);
});

test("a reload loses nothing, even straight after a key", async (t) => {
  const user = await visit(t);
  await user.tab("Trace");
  await user.tab("Edit the rules");
  await user.edit("Rule file", " BopRight", " Second");
  await user.field("Query").fill("1 + 2 * 3 // 100% & #1 + more");
  const rules = await user.field("Rule file").inputValue();
  await user.page.reload();
  await user.wait();
  assert.equal(await user.field("Query").inputValue(), "1 + 2 * 3 // 100% & #1 + more");
  assert.equal(await user.field("Rule file").inputValue(), rules);
  await user.fill("Query", "1 + 2 * 3");
  assert.match((await user.texts("#drawing .du-by")).join(), /Second/);
});

test("a link within a drawing leaves the URL alone", async (t) => {
  const user = await visit(t, link({ system: "imp", query: "x := 4; while x x := x + -1" }));
  const url = user.page.url();
  await user.page.locator("#drawing .du-above a").first().click();
  assert.equal(user.page.url(), url);
  assert.equal(await user.page.locator("#drawing .du-piece:focus").count(), 1);
});

test("a damaged or newer link still gives a page that works", async (t) => {
  const user = await visit(t, "#v=2&mode=sing&moves=%5Bnull&system=gone&query=%E2%28");
  await user.sees("newer downarrow");
  assert.match(await user.status(), /no system `gone`/);
  await user.choose("System", "simpl");
  await user.sees("Derivable");
});

test("markup in any field stays text", async (t) => {
  const markup = "<img id=planted src=x onerror=alert(1)></script>";
  const rules = `system s "${markup}"\nsyntax\n  s ::= string\njudgment s ok\n\n  ---- <i>\n  s ok\n`;
  const user = await visit(t);
  const { page } = user;
  for (const keys of [
    { rules, query: `"${markup}" ok` },
    { rules, mode: "practise", query: `"${markup}" ok`, moves: JSON.stringify([{ goal: 0, rule: markup }]) },
    { rules: markup, edit: 1 },
    { system: markup },
    { query: markup },
    { mode: "verify", outline: `${markup} by Const {}` },
  ]) {
    await page.goto(new URL(link(keys), page.url()).href);
    await page.reload();
    await user.wait();
    assert.equal(await page.locator("#planted, i").count(), 0);
    assert.ok((await page.locator("body").textContent()).includes(markup));
  }
});

test("at a phone's width, no mode scrolls the page sideways", async (t) => {
  const user = await visit(t, link({ system: "sml", query: `${"1234567 + ".repeat(12)}1` }), PHONE);
  for (const tab of ["Derive", "Trace", "Practise", "Check an outline", "Edit the rules"]) {
    await user.tab(tab);
    assert.equal(await user.page.evaluate(() => document.documentElement.scrollWidth), PHONE.viewport.width, tab);
  }
});

test("the page follows the light or dark scheme", async (t) => {
  for (const colorScheme of ["light", "dark"]) {
    const { page } = await visit(t, "", { colorScheme });
    const red = (selector, property) =>
      page.$eval(selector, (element, name) => Number(/\d+/.exec(getComputedStyle(element)[name])), property);
    const contrast = (await red("body", "backgroundColor")) - (await red("#drawing .du-judgment", "color"));
    assert.ok(colorScheme === "light" ? contrast > 150 : contrast < -150);
  }
});
