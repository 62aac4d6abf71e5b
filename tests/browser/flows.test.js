// Each flow of the playground from start to end: served and as one file, in Chromium and in Firefox.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import { DOWNARROW, builtPage, link, serve } from "./hosts.js";
import { arrive, launch } from "./person.js";

const PHONE = { width: 360, height: 720 };
const COMPLETE = "Complete: every step is right";
const SETTINGS = [["chromium", "served"], ["chromium", "file"], ["firefox", "file"]];

const written = (system, query, more) => link({ mode: "practise", level: "written", system, query, ...more });

/** The verdict of each goal, as the command line marks a file. */
function marks(file, system, goals) {
  const against = goals.flatMap((goal) => ["--against", goal]);
  const { stdout } = spawnSync(DOWNARROW, ["verify", "-s", system, file, "-f", "json", ...against], { encoding: "utf8" });
  return JSON.parse(stdout).files[0].goals.map(({ verdict }) => verdict);
}

async function deriveSum(person, last = "3") {
  await person.press("Plus", "Const");
  await person.enter("1");
  await person.press("Const");
  await person.enter("2", last);
}

for (const [browserName, hostName] of SETTINGS) {
  describe(`${hostName}, in ${browserName}`, () => {
    let browser;
    let host;
    before(async () => {
      host = hostName === "file" ? builtPage() : await serve();
      browser = await launch(browserName);
    });
    after(async () => {
      await browser?.close();
      host?.child?.kill();
    });

    const visit = (t, fragment = "", viewport) => arrive(t, browser, host.url + fragment, viewport);
    const shot = (name) => `${browserName}-${hostName}-${name}`;

    test("a tree is derived, styled and downloaded as pictures and as LaTeX", async (t) => {
      const person = await visit(t);
      await person.fill("Query", "1 + 2");
      assert.equal(await person.status(), "Derivable: 1 + 2 ⇓ 3");
      await person.press("Style");
      await person.choose("Rule names", "left");
      await person.inspect(shot("derive"));

      const formats = { pdf: /^%PDF[^]*%%EOF/, png: /^\x89PNG[^]*IEND/, svg: /<svg/, latex: /\\LeftLabel/, ebproof: /ebproof/ };
      for (const [format, content] of Object.entries(formats)) {
        await person.choose("Export as", format);
        assert.match(readFileSync(await person.download("Download"), "latin1"), content);
      }
    });

    test("a trace takes every path, with a tree for each step", async (t) => {
      const person = await visit(t, link({ mode: "trace", system: "ifarith-nondet", query: "(plus (plus 1 2) (plus 3 4))" }));
      await person.press("Every path", "A tree for each step");
      assert.match(await person.status(), /^Final: 5 states, 5 steps/);
      assert.equal((await person.texts("#drawing .du-derivation")).length, 5);
      await person.inspect(shot("trace"));
    });

    test("pasted LaTeX is marked, and checked against a goal", async (t) => {
      const person = await visit(t, link({ mode: "verify" }));
      await person.fill("Outline", String.raw`\[\frac{1\Downarrow 1\quad 2\Downarrow 2}{1+2\Downarrow 4}\]`);
      assert.match((await person.texts("#outline-problems li")).join(), /with 3 in place of 4/);
      await person.inspect(shot("verify"));

      await person.fill("Outline", "1 ==> 1 by Const {}");
      await person.fill("Goals to check against", "2");
      assert.match((await person.texts("#outline-problems li")).join(), /not the judgment that was asked for/);
      await person.fill("Goals to check against", "1");
      assert.match(await person.status(), /^Correct/);
    });

    test("a link of version 1 opens guided practice", async (t) => {
      const person = await visit(t, link({ mode: "practise", query: "1 + 2", moves: '[{"goal":0,"rule":"Plus"}]' }));
      await person.inspect(shot("guided"));
      await person.press("Const", "Const");
      assert.equal(await person.status(), "Complete: every goal is derived");
    });

    test("a link with written work keeps its meaning", async (t) => {
      const work = '{"steps":[{"rule":"Plus","parts":{"1":"3"},"premises":[1,2]},{"rule":"Const","parts":{"1":"1"}},{}]}';
      const person = await visit(t, written("simpl", "1 + 2", { work, "style.labels": "left" }));
      assert.deepEqual([await person.signs(), await person.texts("#drawing .du-block .du-rule")], ["…✓○", ["Plus", "Const"]]);
    });

    test("pressing buttons finishes nothing, and a wrong result is marked where it is", async (t) => {
      const person = await visit(t, link({ query: "1 + 2" }));
      await person.press("Practise", "Times");
      assert.match((await person.texts(".reason")).join(), /^Times does not apply here/);

      await deriveSum(person, "4");
      assert.equal(await person.signs(), "✗✓✓");
      assert.match((await person.texts(".reason")).join(), /with 3 in place of 4/);
      await person.inspect(shot("written"));
      await person.fill("v in 1 + 2", "3");
      assert.equal(await person.signs(), "…✓✓");
      await person.keys("Enter");
      assert.equal(await person.status(), COMPLETE);
    });

    test("a step is edited or removed without losing the rest, and each change is undone and redone", async (t) => {
      const person = await visit(t, written("simpl", "1 + 2"));
      await deriveSum(person);
      await person.press("by Plus:", "Remove this step");
      assert.deepEqual([await person.signs(), (await person.texts("#aside-list code")).length], ["○", 2]);
      await person.press("Plus", "Put back", "Put back");
      await person.enter("3");
      assert.equal(await person.status(), COMPLETE);

      await person.press("by Const: 2", "Edit the judgment");
      await person.fill("e2 in 2", "5");
      await person.press("Undo");
      assert.equal(await person.signs(), "✓✓✓");
      await person.press("Redo");
      assert.equal(await person.signs(), "✗✓✗");
      await person.press("Start again", "Undo", "Undo");
      assert.equal(await person.status(), COMPLETE);
    });

    test("hints come in stages, and the middle term is the student's to write", async (t) => {
      const person = await visit(t, written("prop", "A ⊃ B, A ⊢ B"), PHONE);
      for (const [name, clue] of [["Hint", /^Look at/], ["More", /^Try ⊃E/], ["More", /needs .* ⊢ A ⊃ B and/]]) {
        await person.press(name);
        assert.match((await person.texts("#clue")).join(), clue);
      }
      await person.press("⊃E");
      await person.inspect(shot("phone"));
      await person.enter("A");
      await person.press("Hyp");
      await person.enter("A");
      await person.press("Hyp");
      assert.equal(await person.status(), COMPLETE);
    });

    test("the stages of a hint keep to one step", async (t) => {
      const person = await visit(t, written("imp", "<{}, x := 2; skip> ⇓ ?"));
      await person.press("Seq", "Assign", "Const");
      await person.enter("2", "{x:5}");
      await person.press("Pick a rule:", "Hint", "More");
      assert.match((await person.texts("#clue")).join(), /^Keep to Seq/);
    });

    test("an exercise is done by keyboard alone", async (t) => {
      const person = await visit(t, written("imp", "<{}, x := 1> ⇓ ?"));
      const reach = async (name, key = "Tab") => {
        for (let stops = 0; (await person.focused()) !== name; stops++) {
          assert.ok(stops < 30, `${name} is out of reach`);
          await person.keys(key);
        }
        await person.keys("Enter");
      };
      await reach("Seq");
      await person.keys("Control+z");
      assert.equal(await person.signs(), "○");
      await reach("Assign", "Shift+Tab");
      await reach("Const");
      await person.enter("1", "{x:1}");
      assert.equal(await person.status(), COMPLETE);
    });

    test("work outlasts a reload and a closed tab, even in the middle of a word", async (t) => {
      const person = await visit(t, written("simpl", "10 + 2"));
      await person.press("Plus", "Const");
      await person.page.keyboard.type("10");
      await person.page.reload();
      await person.wait();
      assert.equal(await person.signs(), "…✓○");

      for (const fragment of ["", written("simpl", "10 + 2")]) {
        await person.open(host.url + fragment);
        assert.equal(await person.signs(), "…✓○");
      }
    });

    test("exercises show which are done, and are exported for verify --goals", async (t) => {
      const goals = ["1 + 2", "7", "2 * 3"];
      const person = await visit(t, written("simpl", goals[0], { exercises: `// Sheet 1\n${goals.join("\n")}` }));
      await deriveSum(person);
      await person.press("○7", "Const");
      await person.enter("8");
      assert.deepEqual(await person.texts("#exercise-list .sign, #progress"), ["1 of 3 done", "✓", "…", "○"]);
      await person.press("Set exercises for a class");
      await person.inspect(shot("exercises"));

      for (const format of ["outline", "latex"]) {
        await person.choose("Format of all exercises", format);
        assert.deepEqual(marks(await person.download("Download all"), "simpl", goals), ["correct", "wrong", "missing"]);
      }
      await person.press("✓1 + 2");
      assert.equal(await person.status(), COMPLETE);
    });

    test("a query that runs away is undecided, and never holds up the next", async (t) => {
      const person = await visit(t, link({ system: "imp" }));
      await (await person.control("Query")).evaluate((field) => (field.focus(), field.select()));
      await person.page.keyboard.type("while 1 x := x + 1");
      await person.page.waitForSelector("#result[aria-busy=true]");
      await person.fill("Query", "ans := 5");
      assert.match(await person.status(), /^Derivable: ans := 5/);

      await person.fill("Query", "while 1 x := x + 1");
      assert.match(await person.status(), /^Undecided/);
    });

    test("markup in a blank or an exercise stays text", async (t) => {
      const markup = "<img id=planted src=x onerror=alert(1)></script>";
      const work = { steps: [{ rule: markup, parts: { 1: markup } }, { rule: markup }], aside: [{ step: 1, judgment: markup }] };
      const person = await visit(t, written("simpl", "1", { exercises: markup, work: JSON.stringify(work) }));
      assert.deepEqual(await person.texts("#planted"), []);
      for (const place of [".reason", "#exercise-list", "#aside-list"]) assert.ok((await person.texts(place)).join().includes(markup));
    });

    if (hostName !== "file") return;

    test("a page saved for a class has the teacher's rules and exercises, and none of their work", async (t) => {
      const rules = 'system week3 "</script><!-- & ü"\nextends simpl\nsyntax\n  e ::= ... | double e\nprecedence\n  right double\n\n  e + e ⇓ v\n  --------- Double\n  double e ⇓ v\n';
      const teacher = await visit(t, written("simpl", "double 1", { rules }));
      await teacher.press("Set exercises for a class");
      await teacher.fill("Exercises, one goal to a line", "double 1\n4");
      await teacher.press("Double");
      const file = await teacher.download("Save for my class");
      assert.match(file, /week3\.html$/);

      const student = await arrive(t, browser, pathToFileURL(file).href);
      assert.deepEqual([await student.signs(), await student.texts("#system-title")], ["○", ["</script><!-- & ü"]]);
      await student.press("○4", "Const");
      await student.enter("4");
      await student.open(pathToFileURL(file).href);
      assert.deepEqual(await student.texts("#progress"), ["1 of 2 done"]);

      // No slip of the student's loses the class's rules.
      await student.choose("System", "stlc");
      await student.open(pathToFileURL(file).href);
      await student.choose("System", "#course");
      await student.choose("Level", "guided");
      await student.press("Edit the rules", "Start your own", "Discard edits");
      assert.deepEqual(await student.texts("#progress, #system-name"), ["1 of 2 done", "week3"]);

      const system = join(teacher.folder, "week3.rules");
      writeFileSync(system, rules);
      assert.deepEqual(marks(await student.download("Download all"), system, ["double 1", "4"]), ["missing", "correct"]);
    });
  });
}
