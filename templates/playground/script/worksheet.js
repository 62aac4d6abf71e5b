// Practice in which the student writes the judgments. The engine says what the lines are, and marks them.

import { button, byId, enable, make, onPress, toast } from "./dom.js";
import { History } from "./history.js";
import { Row, selectBlank, tasks } from "./lines.js";
import { showStatus } from "./status.js";
import { NO_WORK, attemptAt, isBegun } from "./state.js";

/** @import { Clue, Edit, Line, Sheet, Work } from "./api.js" */
/** @import { Listener } from "./lines.js" */
/** @import { State, Update } from "./state.js" */

const LAST_STAGE = 3;
/** A text of this length is offered again, as states come back from line to line. */
const LEAST_OFFERED = 6;

export class Worksheet {
  #panel = byId("worksheet");
  #tools = byId("tools");
  /** @type {Row[]} */
  #rows = [];
  /** @type {string[][]} */
  #rules = [];
  /** @type {History<Work>} */
  #history = new History();
  /** The system and the query that the history is of. */
  #subject = "";
  /** @type {Edit[]} those that the engine has not yet made */
  #edits = [];
  /** @type {{ stage: number, hint?: number } | null} a hint that is awaited */
  #asked = null;
  /** The stage of the hint that is shown. */
  #stage = 0;
  /** @type {number | undefined} the step that was chosen at its first stage */
  #wanted;
  /** How many texts have been typed. Each takes the marks away, so each needs a reply, even if it changed nothing. */
  #typed = 0;
  /** @type {Row | undefined} the row that has the tools under it */
  #current;
  /** @type {{ step: number, field?: HTMLInputElement } | null} where to go on from, after the next reply */
  #origin = null;
  /** Whether the field that has the focus has been typed in. */
  #isTyping = false;

  /** @type {Listener} */
  #listener = {
    write: (step, place, text) => this.#write(step, place, text),
    commit: () => this.#commit(),
    enter: (row, field) => {
      if (this.#isTyping && field.value.includes("?")) {
        selectBlank(field);
        return this.#commit();
      }
      this.#origin = { step: row.line.step, field };
      this.#commit();
      if (byId("result").ariaBusy !== "true") this.#goOn();
    },
    toggle: (row) => this.#turnTo(row === this.#current ? undefined : row),
  };

  /**
   * @param {State} state
   * @param {Update} update
   */
  constructor(state, update) {
    this.state = state;
    this.update = update;
    onPress("step-undo", () => this.#replace(this.#history.undo(state.work)));
    onPress("step-redo", () => this.#replace(this.#history.redo(state.work)));
    onPress("step-restart", () => this.#change(NO_WORK));
    onPress("step-hint", () => this.#ask());
    onPress("step-remove", () => this.#edit({ action: "remove" }));
    onPress("step-add", () => this.#edit({ action: "add" }));
    onPress("step-drop", () => this.#edit({ action: "drop" }));
    onPress("step-edit", () => this.#unlock());
    this.#panel.addEventListener("keydown", (event) => this.#shortcut(event));
  }

  /** What the next request is to have besides the state. */
  get pending() {
    return { edits: this.#edits, typed: this.#typed, ...this.#asked };
  }

  /** Catches up with the state, before a request is made. */
  refresh() {
    const { mode, level, system, query, work } = this.state;
    this.#panel.hidden = mode !== "practise" || level !== "written" || query.trim() === "";

    const subject = `${system} ${query}`;
    if (subject !== this.#subject) {
      this.#subject = subject;
      this.#history = new History();
      this.#edits = [];
      this.#list([]);
      this.#forgetHint();

      // A link may have brought other work than this browser has, which Undo then gives back.
      const own = attemptAt(this.state).work;
      if (isBegun(own) && JSON.stringify(own) !== JSON.stringify(work)) this.#history.record(own);
    }
    enable("step-undo", this.#history.past.length > 0);
    enable("step-redo", this.#history.future.length > 0);
    enable("step-restart", isBegun(work));
  }

  /**
   * Takes the work as the engine has left it. This comes at once, as the next request must have it.
   * @param {Sheet | undefined} sheet none, if the engine gave up
   * @param {Work} sent
   */
  accept(sheet, sent) {
    const hasEdits = this.#edits.length > 0;
    this.#edits = [];
    this.#asked = null;
    if (!sheet) return;

    // What was typed in the meantime stays.
    const now = this.state.work;
    const steps = sheet.work.steps.map((step, id) =>
      now.steps[id] && now.steps[id] !== sent.steps[id] ? { ...step, parts: now.steps[id].parts } : step,
    );
    const work = { ...sheet.work, steps };
    if (JSON.stringify(work) === JSON.stringify(now)) return;

    if (hasEdits) this.#history.record(now);
    this.update({ work }, { quiet: true });
    this.refresh();
  }

  /** @param {Sheet | undefined} sheet */
  show(sheet) {
    byId("lines").classList.toggle("stale", !sheet);
    if (!sheet) return;
    const hadFocus = this.#panel.contains(document.activeElement);
    const isNew = this.#rows.length === 0;

    this.#rules = sheet.rules;
    const old = new Map(this.#rows.map((row) => [row.line.step, row]));
    this.#list(sheet.lines.map((line) => {
      const row = old.get(line.step) ?? new Row(line, this.#listener);
      this.#showRow(row, line);
      return row;
    }));
    this.#listAside();
    this.#offerWritten();

    if (sheet.hint) this.#showHint(sheet.hint);
    else if (this.#origin) this.#goOn();
    else this.#turnTo(this.#rows.find((row) => (isNew || !this.#current ? row.line.standing === "open" : row === this.#current)));
    if (hadFocus && !this.#panel.querySelector(":focus")?.checkVisibility()) (this.#current?.button ?? byId("step-undo")).focus();
  }

  /**
   * @param {Row} row
   * @param {Line} line
   */
  #showRow(row, line) {
    row.show(line, this.state.work.steps[line.step] ?? {}, this.#rules[line.rules].length > 0);
  }

  /** @param {Row[]} rows */
  #list(rows) {
    const list = byId("lines");
    if (this.#current && !rows.includes(this.#current)) this.#turnTo(undefined);
    const kept = new Set(rows);
    for (const row of this.#rows) if (!kept.has(row)) row.element.remove();

    // A row that is moved loses the focus, so only those that are out of place are.
    let next = list.firstElementChild;
    for (const { element } of rows) {
      if (element === next) next = element.nextElementSibling;
      else list.insertBefore(element, next);
    }
    this.#rows = rows;
  }

  #listAside() {
    const { work } = this.state;
    const { aside = [] } = work;
    const items = aside.map(({ step, judgment }) => {
      const restore = button("Put back", () => this.#putBack(step));
      const discard = button("Discard", () => this.#change({ ...this.state.work, aside: aside.filter((it) => it.step !== step) }));
      return make("li", { className: "row" }, make("code", {}, `${judgment} by ${work.steps[step]?.rule}`), restore, discard);
    });
    byId("aside-list").replaceChildren(...items);
    byId("aside").hidden = items.length === 0;
  }

  /** @param {number} aside goes to the step that is chosen, or else to the first open goal */
  #putBack(aside) {
    this.#turnTo(this.#current ?? this.#rows.find((row) => row.line.standing === "open"));
    if (this.#current) this.#edit({ action: "restore", aside });
    else toast("First choose a step, by the button after its judgment.");
  }

  #offerWritten() {
    const texts = new Set(this.state.work.steps.flatMap(({ parts = {} }) => Object.values(parts)));
    const long = Array.from(texts).filter((text) => text.length >= LEAST_OFFERED);
    byId("written").replaceChildren(...long.map((text) => new Option(text)));
  }

  /** @param {Row | undefined} row gets the tools */
  #turnTo(row) {
    if (this.#current) this.#current.button.ariaExpanded = "false";
    this.#current = row;
    this.#tools.hidden = !row;
    if (!row) return this.#panel.append(this.#tools);

    row.button.ariaExpanded = "true";
    if (this.#tools.parentElement !== row.element) row.element.append(this.#tools);
    const { step, depth, rules, mayHaveMore } = row.line;
    const picked = this.state.work.steps[step]?.rule;
    byId("step-remove").hidden = picked === undefined;
    byId("step-edit").hidden = depth === 0 || row.fields.size === row.line.parts.length;
    byId("step-add").hidden = byId("step-drop").hidden = !mayHaveMore;

    const picks = byId("step-rules");
    const names = this.#rules[rules];
    if (names.join("\n") !== Array.from(picks.children, (pick) => pick.textContent).join("\n")) {
      picks.replaceChildren(...names.map((rule) => button(rule, () => this.#edit({ action: "pick", rule }))));
    }
    for (const pick of picks.children) pick.ariaPressed = String(pick.textContent === picked);
  }

  /** Moves to the next thing to do, unless the step that was just worked on is wrong. */
  #goOn() {
    const { step, field } = this.#origin ?? {};
    this.#origin = null;
    const all = tasks(this.#rows);
    const from = all.findIndex((task) => task.row.line.step === step && task.field === field);
    const row = all[from]?.row;
    if (row?.line.standing === "wrong") return this.#turnTo(field ? undefined : row);

    const next = [...all.slice(from + 1), ...all].find((task) => task.isLeft);
    this.#turnTo(next?.field ? undefined : next?.row);
    (next?.field ?? this.#current?.element.querySelector("#step-rules button"))?.focus();
  }

  /**
   * @param {number} step
   * @param {number} place
   * @param {string} text
   */
  #write(step, place, text) {
    const { work } = this.state;
    if (!this.#isTyping) this.#history.record(work);
    this.#isTyping = true;
    this.#forgetHint();
    showStatus(undefined, ["Press Enter to have this marked."]);

    const parts = { ...work.steps[step]?.parts, [place]: text };
    if (text.trim() === "") delete parts[place];
    const entry = { ...work.steps[step], parts: Object.keys(parts).length > 0 ? parts : undefined };
    this.update({ work: { ...work, steps: work.steps.with(step, entry) } }, { quiet: true });
  }

  /** Has what was typed marked. */
  #commit() {
    if (!this.#isTyping) return;
    this.#isTyping = false;
    this.#typed++;
    this.update({});
  }

  #unlock() {
    const row = this.#current;
    if (!row) return;
    row.isEditing = true;
    this.#showRow(row, row.line);
    this.#turnTo(row);
    row.element.querySelector("input")?.focus();
  }

  /** @param {Omit<Edit, "step">} edit for the current row */
  #edit(edit) {
    if (!this.#current) return;
    const { step } = this.#current.line;
    this.#edits = [...this.#edits, { ...edit, step }];
    this.#origin = edit.action === "pick" || edit.action === "restore" ? { step } : null;
    this.#forgetHint();
    this.update({});
  }

  /** @param {Work} work */
  #change(work) {
    this.#history.record(this.state.work);
    this.#replace(work, true);
  }

  /**
   * @param {Work} work
   * @param {boolean} replaces whether Back should restore it too, as Undo does not outlast a reload
   */
  #replace(work, replaces = false) {
    this.#edits = [];
    this.#isTyping = false;
    this.#forgetHint();
    this.update({ work }, { replaces });
  }

  /** In a field these keys are the browser's. */
  #shortcut(/** @type {KeyboardEvent} */ event) {
    const key = event.key.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key) || event.target instanceof HTMLInputElement) return;
    event.preventDefault();
    byId(key === "y" || event.shiftKey ? "step-redo" : "step-undo").click();
  }

  #ask() {
    if (this.#stage % LAST_STAGE === 0) this.#wanted = this.#current?.line.step;
    this.#asked = { stage: (this.#stage % LAST_STAGE) + 1, hint: this.#wanted };
    this.update({});
  }

  /** @param {Clue} clue */
  #showHint({ step, message, rule, solution }) {
    this.#forgetHint();
    const row = this.#rows.find((it) => it.line.step === step);
    this.#stage = row ? (solution ? LAST_STAGE : rule ? 2 : 1) : 0;
    byId("clue").textContent = message;
    byId("step-hint").textContent = this.#stage % LAST_STAGE === 0 ? "Hint" : "More";
    if (!row) return;

    this.#turnTo(row);
    row.element.classList.add("hinted");
    row.element.scrollIntoView({ block: "nearest" });
    for (const pick of byId("step-rules").children) pick.classList.toggle("hinted", pick.textContent === rule);
  }

  #forgetHint() {
    this.#stage = 0;
    byId("clue").textContent = "";
    byId("step-hint").textContent = "Hint";
    for (const hinted of this.#panel.querySelectorAll(".hinted")) hinted.classList.remove("hinted");
  }
}
