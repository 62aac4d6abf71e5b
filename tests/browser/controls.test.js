// What a reader can do with a page, by mouse, keyboard and touch.

import assert from "node:assert/strict";
import { test } from "node:test";
import { flaws } from "./geometry.js";
import { PHONE, derive, downarrow, open, plain, texts } from "./harness.js";

const SUM = "(1 + 2) * (3 + 4)";
const FACTORIAL = "let fun fact n = if n = 0 then 1 else n * fact (n - 1) in fact 3 end";

const sum = () => derive("simpl", SUM, "--no-fit");
const button = (page, name) => page.getByRole("button", { name });
const conclusion = (page, text) =>
  page.locator(".du-block .du-judgment").getByText(text, { exact: true }).first();
const visibleSteps = (page) => page.locator(".du-block .du-judgment:visible").count();
const status = async (page) => plain(await page.getByRole("status").textContent());
const focusedStep = async (page) =>
  plain(await page.locator(".du-step:has(> :focus) > .du-judgment").textContent());

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

test("clicking a conclusion folds its subtree, and clicking again unfolds it", async (t) => {
  const page = await open(t, sum());
  assert.equal(await visibleSteps(page), 10);
  await conclusion(page, "1 + 2 ⇓ 3").click();
  assert.equal(await visibleSteps(page), 7);
  assert.deepEqual(await flaws(page), []);
  await conclusion(page, "1 + 2 ⇓ 3").click();
  assert.equal(await visibleSteps(page), 10);
  assert.deepEqual(await flaws(page), []);
});

test("Unfold all appears when something is folded", async (t) => {
  const page = await open(t, sum());
  assert.equal(await button(page, "Unfold all").count(), 0);
  await conclusion(page, "1 + 2 ⇓ 3").click();
  await conclusion(page, "3 + 4 ⇓ 7").click();
  await button(page, "Unfold all").click();
  assert.equal(await visibleSteps(page), 10);
});

test("selecting a conclusion's text does not fold it", async (t) => {
  const page = await open(t, sum());
  const { x, y, width, height } = await conclusion(page, "1 + 2 ⇓ 3").boundingBox();
  await page.mouse.move(x + 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width - 2, y + height / 2);
  await page.mouse.up();
  assert.equal(plain(await page.evaluate(() => String(getSelection()))), "1 + 2 ⇓ 3");
  assert.equal(await visibleSteps(page), 10);
});

test("Tab reaches a tree, the arrows move about it, and Enter and Space fold", async (t) => {
  const page = await open(t, sum());
  await button(page, "Copy LaTeX").focus();
  await press(page, "Tab");
  assert.match(await focusedStep(page), /⇓ 21$/);
  await press(page, "ArrowUp", "ArrowRight", "ArrowRight");
  assert.equal(await focusedStep(page), "3 + 4 ⇓ 7");
  await press(page, "Enter", "ArrowUp");
  assert.equal(await page.locator(":focus").getAttribute("aria-expanded"), "false");
  assert.equal(await visibleSteps(page), 7);
  await press(page, "Space", "ArrowUp");
  assert.equal(await focusedStep(page), "3 ⇓ 3");
  await press(page, "ArrowDown", "ArrowLeft");
  assert.equal(await focusedStep(page), "1 + 2 ⇓ 3");
  await press(page, "Home");
  assert.match(await focusedStep(page), /⇓ 21$/);
});

const REACH = {
  "pointing at": [{}, (name) => name.hover()],
  focusing: [{}, (name) => name.focus()],
  tapping: [PHONE, (name) => name.tap()],
};

for (const [how, [options, reach]] of Object.entries(REACH)) {
  test(`${how} a rule's name shows the rule and its metavariables here`, async (t) => {
    const page = await open(t, derive("ifarith", "(plus 1 (not 0))"), options);
    await reach(page.locator(".du-rule").first());
    const popup = page.getByRole("tooltip");
    await popup.waitFor();
    assert.equal((await texts(popup.locator(".du-judgment")))[0], "(plus e0 e1) ⇓ n′");
    const [names, values] = [await texts(popup.locator("dt")), await texts(popup.locator("dd"))];
    assert.deepEqual(names.map((name, i) => `${name} ${values[i]}`).sort(), [
      "e0 = 1",
      "e1 = (not 0)",
      "n0 = 1",
      "n1 = 1",
      "n′ = 2",
    ]);
    const { x, width } = await popup.boundingBox();
    assert.ok(x >= 0 && x + width <= page.viewportSize().width);
    assert.equal(await page.locator(".du-folded").count(), 0);
  });
}

test("the popup closes on Escape, and when the pointer leaves", async (t) => {
  const page = await open(t, sum());
  const popup = page.getByRole("tooltip");
  for (const leave of [() => press(page, "Escape"), () => page.mouse.move(0, 0)]) {
    await page.mouse.move(0, 0);
    await page.locator(".du-rule").first().hover();
    await popup.waitFor();
    await leave();
    await popup.waitFor({ state: "hidden" });
  }
});

test("an abbreviation shows its term in full, and links to its definition", async (t) => {
  const page = await open(t, derive("sml", FACTORIAL));
  const name = page.locator("a[data-term]").first();
  const popup = page.getByRole("tooltip");
  for (const reach of [() => name.hover(), () => name.focus()]) {
    await reach();
    await popup.waitFor();
    assert.match(plain(await popup.textContent()), /if n = 0 then 1 else n ∗ fact \(n − 1\)/);
    await press(page, "Escape");
  }
  await press(page, "Enter");
  assert.equal(await page.locator(":target dt").textContent(), `${await name.textContent()} =`);
});

test("stepping goes through premises from left to right, then their conclusion", async (t) => {
  const page = await open(t, derive("simpl", "(1 + 2) + 3"));
  await button(page, "Step through").click();
  const seen = [await status(page)];
  while (await button(page, "Next").isEnabled()) {
    await button(page, "Next").click();
    seen.push(await status(page));
  }
  assert.deepEqual(seen, [
    "1 of 7: 1 ⇓ 1 by Const",
    "2 of 7: 2 ⇓ 2 by Const",
    "3 of 7: 3 = 1 + 2",
    "4 of 7: 1 + 2 ⇓ 3 by Plus",
    "5 of 7: 3 ⇓ 3 by Const",
    "6 of 7: 6 = 3 + 3",
    "7 of 7: 1 + 2 + 3 ⇓ 6 by Plus",
  ]);
  await button(page, "Back").click();
  assert.deepEqual(await texts(page.locator(".du-ahead > .du-judgment")), ["1 + 2 + 3 ⇓ 6"]);
  await button(page, "Show all").click();
  assert.equal(await page.locator(".du-ahead, .du-current").count(), 0);
});

test("stepping by keyboard enters each named derivation and ends at the root", async (t) => {
  const page = await open(t, derive("sml", FACTORIAL));
  const steps = await page.locator(".du-block .du-step").count();
  await press(page, "Tab", "Enter", "ArrowRight", "ArrowRight", "ArrowLeft");
  assert.match(await status(page), new RegExp(`^2 of ${steps}:`));
  await press(page, "End");
  assert.match(await status(page), new RegExp(`^${steps} of ${steps}: .* ⇓ 6 by FunRec`));
  await press(page, "Home", "Escape");
  assert.equal(await page.locator(":focus").textContent(), "Step through");
});

test("stepping goes through a trace line by line", async (t) => {
  const page = await open(t, downarrow(["trace", "-s", "simpl", "-f", "html", "1 + 2 + 3"]));
  await button(page, "Step through").click();
  await button(page, "Next").click();
  assert.equal(await status(page), "2 of 3: 3 + 3 by BopLeft, Bop");
});

test("Copy LaTeX copies the fragment that -f latex writes", async (t) => {
  const permissions = ["clipboard-read", "clipboard-write"];
  const page = await open(t, sum(), { permissions });
  await button(page, "Copy LaTeX").click();
  await page.getByText("Copied").waitFor();
  assert.equal(
    await page.evaluate(() => navigator.clipboard.readText()),
    downarrow(["derive", "-s", "simpl", "-f", "latex", "--fragment", "--no-fit", SUM]),
  );
});

test("with no clipboard, Copy LaTeX shows the source selected", async (t) => {
  const page = await open(t, sum());
  await page.evaluate(() => delete Navigator.prototype.clipboard);
  await press(page, "Tab", "Tab", "Enter");
  const selected = await page
    .getByRole("textbox")
    .evaluate((box) => box.value.slice(box.selectionStart, box.selectionEnd));
  assert.match(selected, /prooftree|DisplayProof/);
});
