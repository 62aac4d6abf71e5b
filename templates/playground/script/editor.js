// A text field that underlines its mistakes and lists them beneath. editor.css shows how.

import { byId, find, make, prose } from "./dom.js";

/** @import { Mark } from "./api.js" */
/** @typedef {Mark & { kind: string }} Underline */

/** A long outline can have thousands of mistakes. All are underlined, and this many listed. */
const MOST_LISTED = 100;

export class Editor {
  /** The text as it was given or typed. A textarea's own value has other line ends. */
  #text = "";
  /** @type {string[]} what each row of the mirror holds */
  #lines = [];

  /**
   * @param {string} id of its textarea, which is also the `field` of the marks that are its own
   * @param {(text: string) => void} onInput
   */
  constructor(id, onInput) {
    this.field = find(`#${id}`, HTMLTextAreaElement);
    this.box = find(`.editor:has(#${id})`, HTMLElement);
    this.mirror = find(".mirror", HTMLElement, this.box);
    this.list = byId(`${id}-problems`);
    Object.assign(this.field, { spellcheck: false, autocapitalize: "off", autocomplete: "off" });
    this.field.setAttribute("autocorrect", "off");
    this.field.addEventListener("input", () => {
      this.#text = this.field.value;
      this.#follow();
      // For a moment the text was larger than the field, and may have scrolled away from its marks.
      requestAnimationFrame(() => {
        const { scrollLeft, scrollTop } = this.field;
        this.field.scrollTo(0, 0);
        this.box.scrollBy(scrollLeft, scrollTop);
      });
      onInput(this.#text);
    });
    this.#follow();
  }

  /** @param {string} text */
  show(text) {
    if (this.#text === text) return;
    this.field.value = this.#text = text;
    this.#follow();
    this.mark([]);
  }

  /**
   * @param {Mark[]} problems
   * @param {Mark[]} holes
   */
  mark(problems, holes = []) {
    const underlines = [
      ...problems.map((mark) => ({ ...mark, kind: "wrong" })),
      ...holes.map((mark) => ({ ...mark, kind: "hole" })),
    ].filter((mark) => mark.field === this.field.id);
    this.#paint(underlines);
    this.field.ariaInvalid = String(underlines.some((mark) => mark.kind === "wrong"));
    this.list.replaceChildren(...underlines.slice(0, MOST_LISTED).map((mark) => this.#item(mark)));
  }

  /**
   * Puts the caret at a place, and brings it into view.
   * @param {number} line
   * @param {number} column
   */
  goTo(line, column) {
    const lines = this.field.value.split("\n").slice(0, line);
    const start = Array.from(lines.pop() ?? "").slice(0, column - 1).join("");
    const offset = [...lines, start].join("\n").length;
    this.field.setSelectionRange(offset, offset);
    this.field.focus({ preventScroll: true });
    const row = this.mirror.children[line - 1];
    (row?.querySelector("mark") ?? row)?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** @param {Underline} mark */
  #item({ kind, line, column, message }) {
    const item = make("li", { className: kind }, prose(message));
    if (line > 0 && this.box.classList.contains("numbered")) {
      const onclick = () => this.goTo(line, column);
      item.prepend(make("button", { type: "button", onclick }, `Line ${line}`));
    }
    return item;
  }

  /** Replaces only the rows whose lines have changed, so that typing in a long text stays quick. */
  #follow() {
    const [old, lines] = [this.#lines, this.field.value.split("\n")];
    const shared = Math.min(old.length, lines.length);
    let [head, tail] = [0, 0];
    while (head < shared && old[head] === lines[head]) head++;
    while (head + tail < shared && old.at(-1 - tail) === lines.at(-1 - tail)) tail++;
    const rows = new DocumentFragment();
    for (const line of lines.slice(head, lines.length - tail)) rows.append(paintLine(line, []));
    for (const row of Array.from(this.mirror.children).slice(head, old.length - tail)) row.remove();
    this.mirror.insertBefore(rows, this.mirror.children[head] ?? null);
    this.#lines = lines;
  }

  /** @param {Underline[]} underlines */
  #paint(underlines) {
    /** @type {Underline[][]} */
    const byLine = [];
    for (const mark of underlines) (byLine[mark.line] ??= []).push(mark);
    for (const [index, row] of Array.from(this.mirror.children).entries()) {
      const marks = byLine[index + 1];
      if (marks || row.className) row.replaceWith(paintLine(this.#lines[index], marks ?? []));
    }
  }
}

/**
 * @param {string} text
 * @param {Underline[]} underlines
 */
function paintLine(text, underlines) {
  if (underlines.length === 0) return make("div", {}, text);
  const row = make("div", { className: underlines[0].kind });
  // Columns count code points, where a string's indices count UTF-16 units.
  const characters = Array.from(text);
  let done = 0;
  for (const { column, length, kind } of underlines.toSorted((a, b) => a.column - b.column)) {
    const [start, end] = [Math.max(done, column - 1), column - 1 + Math.max(length, 1)];
    if (end <= start) continue;
    const marked = make("mark", { className: kind });
    marked.textContent = characters.slice(start, end).join("");
    row.append(characters.slice(done, start).join(""), marked);
    done = end;
  }
  row.append(characters.slice(done).join(""));
  return row;
}
