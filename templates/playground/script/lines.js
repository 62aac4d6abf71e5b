// The lines of a worksheet, as rows with blanks. A row is kept across replies, so that typing and focus are.

import { make, prose } from "./dom.js";

/** @import { Entry, Line, Part } from "./api.js" */

/**
 * @typedef {object} Listener
 * @property {(step: number, place: number, text: string) => void} write at each key
 * @property {(row: Row) => void} commit when a field is left
 * @property {(row: Row, field: HTMLInputElement) => void} enter
 * @property {(row: Row) => void} toggle when the button of its rule is pressed
 */

/** @type {Record<string, [string, string]>} the sign of each standing, and its words */
const SIGNS = {
  open: ["○", "open"],
  unfinished: ["…", "unfinished"],
  right: ["✓", "right"],
  assumed: ["≈", "assumed"],
  wrong: ["✗", "wrong"],
  undecided: ["?", "undecided"],
};
const NARROWEST = 4;

export class Row {
  /** Whether the parts that are copied can be changed too. */
  isEditing = false;
  /** @type {Map<number, HTMLInputElement>} by the places of the parts */
  fields = new Map();
  #sign = make("span", { className: "sign", role: "img" });
  #judgment = make("span", { className: "claim" });
  #reason = make("p", { className: "reason" });
  /** What the judgment was last made from, as JSON. */
  #made = "";

  /**
   * @param {Line} line
   * @param {Listener} listener
   */
  constructor(line, listener) {
    this.line = line;
    this.listener = listener;
    this.button = make("button", { type: "button", className: "by", ariaExpanded: "false" });
    this.button.onclick = () => listener.toggle(this);
    this.#reason.id = `reason-${line.step}`;
    this.element = make("li", {}, make("div", { className: "step" }, this.#sign, this.#judgment, this.button), this.#reason);
  }

  /**
   * @param {Line} line
   * @param {Entry} entry
   * @param {boolean} hasRules a judgment with none is taken on trust
   */
  show(line, entry, hasRules) {
    this.line = line;
    const { standing, depth, reason, judgment } = line;
    this.mark(standing);
    this.element.style.setProperty("--depth", String(depth));
    this.element.ariaLevel = String(depth + 1);

    const by = entry.rule === undefined ? (hasRules ? "Pick a rule" : "assumed") : `by ${entry.rule}`;
    this.button.textContent = by;
    this.button.ariaLabel = `${by}: ${judgment}`;
    this.#reason.replaceChildren(reason ? prose(reason) : "");
    this.#reason.hidden = !reason;

    const written = entry.parts ?? {};
    this.#lay(line.parts.filter((part) => part.isBlank || depth > 0 && (this.isEditing || part.place in written)));
    for (const part of line.parts) this.#fill(part, written[part.place]);
  }

  /** @param {string} standing */
  mark(standing) {
    this.element.dataset.standing = standing;
    [this.#sign.textContent, this.#sign.ariaLabel] = SIGNS[standing];
  }

  /** @param {Part[]} editable */
  #lay(editable) {
    const { form, parts } = this.line;
    const made = JSON.stringify([form, parts.map((part) => (editable.includes(part) ? part.place : part.copied))]);
    if (made === this.#made) return;
    this.#made = made;

    const focused = document.activeElement;
    this.fields = new Map(editable.map(({ place }) => [place, this.fields.get(place) ?? this.#field(place)]));
    const pieces = parts.flatMap((part, at) => [this.fields.get(part.place) ?? part.copied, form[at + 1]]);
    this.#judgment.replaceChildren(form[0], ...pieces);
    if (focused instanceof HTMLInputElement && this.#judgment.contains(focused)) focused.focus();
  }

  /** @param {number} place */
  #field(place) {
    const field = make("input", { spellcheck: false, autocomplete: "off", autocapitalize: "off", enterKeyHint: "next" });
    field.setAttribute("autocorrect", "off");
    field.setAttribute("list", "written");
    field.setAttribute("aria-describedby", this.#reason.id);

    field.addEventListener("input", () => {
      const copied = this.line.parts.find((part) => part.place === place)?.copied;
      this.listener.write(this.line.step, place, field.value.trim() === copied ? "" : field.value);
      this.mark("unfinished");
      fit(field);
    });
    field.addEventListener("blur", () => this.listener.commit(this));
    field.addEventListener("keydown", ({ key, isComposing }) => key === "Enter" && !isComposing && this.listener.enter(this, field));
    field.addEventListener("focus", () => selectBlank(field));
    return field;
  }

  /**
   * @param {Part} part
   * @param {string | undefined} text
   */
  #fill({ place, copied, name }, text) {
    const field = this.fields.get(place);
    if (!field) return;
    field.placeholder = name;
    field.ariaLabel = `${name} in ${this.line.judgment}`;
    field.ariaInvalid = String(this.line.standing === "wrong");

    // A field that is being typed in keeps even a text that says no more than the copy does.
    const value = text ?? (copied === "?" ? "" : copied);
    const isTyping = field === document.activeElement && field.dataset.shown === value;
    if (!isTyping && field.value !== value) field.value = value;
    field.dataset.shown = value;
    fit(field);
  }

  /**
   * Its fields that still have a blank.
   * @param {boolean} areResults
   */
  blanks(areResults) {
    const parts = this.line.parts.filter((part) => part.isResult === areResults);
    const fields = parts.flatMap((part) => this.fields.get(part.place) ?? []);
    return fields.filter(({ value }) => value.trim() === "" || value.includes("?"));
  }
}

/** @param {HTMLInputElement} field */
function fit(field) {
  field.style.setProperty("--length", String(Math.max(NARROWEST, Array.from(field.value || field.placeholder).length)));
}

/** @param {HTMLInputElement} field */
export function selectBlank(field) {
  const at = field.value.indexOf("?");
  if (at >= 0) field.setSelectionRange(at, at + 1);
}

/**
 * All that is left to do, in the order that it is done on paper: a rule, its premises, and then its result.
 * @param {Row[]} rows
 * @returns {{ row: Row, field?: HTMLInputElement, isLeft: boolean }[]} a step's rule has no field
 */
export function tasks(rows) {
  const all = [];
  /** @type {Row[]} */
  const below = [];
  /** @type {(row: Row, areResults: boolean) => ReturnType<typeof tasks>} */
  const fields = (row, areResults) =>
    row.line.parts.flatMap(({ place, isResult }) => {
      const field = row.fields.get(place);
      return field && isResult === areResults ? { row, field, isLeft: row.blanks(areResults).includes(field) } : [];
    });
  /** @param {number} depth */
  const closeTo = (depth) => below.splice(depth).reverse().flatMap((row) => fields(row, true));

  for (const row of rows) {
    all.push(...closeTo(row.line.depth), ...fields(row, false), { row, isLeft: row.line.standing === "open" });
    below.push(row);
  }
  return [...all, ...closeTo(0)];
}
