// A teacher's list of goals: which are done, their export, and the page that has them built in.

import { Channel } from "./api.js";
import { button, byId, find, make, onPress, toast } from "./dom.js";
import { Editor } from "./editor.js";
import { download, downloadExport } from "./export.js";
import { pageWith } from "./host.js";
import { NO_WORK, attemptAt, encode, isBegun } from "./state.js";

/** @import { Reply } from "./api.js" */
/** @import { State, Update } from "./state.js" */

/** @type {Record<string, [string, string]>} the sign of each verdict, and its words */
const SIGNS = {
  correct: ["✓", "done"],
  guided: ["✓", "done, guided"],
  begun: ["…", "begun"],
  unreadable: ["!", "unreadable"],
  new: ["○", "to do"],
};

export class Exercises {
  #channel = new Channel(byId("exercise-panel"));
  /** The request that is shown or awaited, as JSON. */
  #asked = "";
  /** @type {Map<string, string>} by query */
  #verdicts = new Map();
  #listed = "";

  /**
   * @param {State} state
   * @param {Update} update
   * @param {() => string} systemName
   */
  constructor(state, update, systemName) {
    this.state = state;
    this.update = update;
    this.editor = new Editor("exercises", (exercises) => update({ exercises }, { typed: true }));

    onPress("hand-in", () => {
      const { value: format } = find("#hand-in-format", HTMLSelectElement);
      downloadExport({ ...this.#request(), format, style: state.style }, "exercises");
    });
    onPress("for-class", () => this.#saveForClass(systemName()));
  }

  /** The goals, as `--goals` reads them from a file. */
  #goals() {
    const lines = this.state.exercises.split(/\r\n|[\r\n]/).map((text, at) => ({ query: text.trim(), line: at + 1 }));
    return lines.filter(({ query }) => query !== "" && !query.startsWith("//"));
  }

  /** @param {string} query */
  #attemptAt(query) {
    return query === this.state.query.trim() ? this.state : attemptAt({ system: this.state.system, query });
  }

  #request() {
    const { system, rules } = this.state;
    const exercises = this.#goals().map(({ query }) => {
      const { moves, work } = this.#attemptAt(query);
      return { query, moves, work };
    });
    return { mode: "exercises", system, rules, exercises };
  }

  /**
   * Catches up with the state.
   * @param {number} delay
   */
  async refresh(delay) {
    this.editor.show(this.state.exercises);
    this.#list();
    const request = this.#request();
    if (this.state.mode !== "practise" || JSON.stringify(request) === this.#asked) return;

    this.#asked = JSON.stringify(request);
    if (request.exercises.length === 0) return this.#channel.cancel();
    const reply = await this.#channel.ask(request, delay);
    if (reply) this.#show(reply);
  }

  /** @param {Reply} reply */
  #show({ exercises = [], notes }) {
    const goals = this.#goals().slice(0, exercises.length);
    this.#verdicts = new Map(goals.map(({ query }, at) => [query, exercises[at].verdict === "correct" && exercises[at].guided ? "guided" : exercises[at].verdict]));
    this.editor.mark(goals.flatMap(({ line }, at) => {
      const { problem } = exercises[at];
      return problem ? { ...problem, field: "exercises", line } : [];
    }));
    byId("progress").textContent = exercises.length > 0 ? notes[0] : "";
    this.#list();
  }

  #list() {
    const queries = this.#goals().map(({ query }) => query);
    const list = byId("exercise-list");
    byId("exercise-panel").hidden = queries.length === 0;
    if (this.#listed !== queries.join("\n")) {
      this.#listed = queries.join("\n");
      list.replaceChildren(...queries.map((query) => {
        const pick = button("", () => this.update({ query }));
        pick.append(make("span", { className: "sign", role: "img" }), make("code", {}, query));
        return make("li", {}, pick);
      }));
    }

    for (const [at, pick] of Array.from(list.querySelectorAll("button")).entries()) {
      const standing = this.#standing(queries[at]);
      const sign = find(".sign", HTMLElement, pick);
      [sign.textContent, sign.ariaLabel] = SIGNS[standing];
      pick.dataset.standing = standing;
      pick.ariaCurrent = String(queries[at] === this.state.query.trim());
    }
  }

  /** @param {string} query */
  #standing(query) {
    const verdict = this.#verdicts.get(query) ?? "";
    if (Object.hasOwn(SIGNS, verdict)) return verdict;
    const { moves, work } = this.#attemptAt(query);
    return isBegun(work) || moves.length > 0 ? "begun" : "new";
  }

  /**
   * The teacher's own solutions are left out.
   * @param {string} name
   */
  #saveForClass(name) {
    const [first] = this.#goals();
    const start = first ? { mode: "practise", query: first.query } : {};
    const page = pageWith(encode({ ...this.state, ...start, moves: [], work: NO_WORK, outline: "", edit: false }));
    if (page === null) return find("#no-engine", HTMLDialogElement).showModal();

    const unreadable = this.#goals().filter(({ query }) => this.#verdicts.get(query) === "unreadable");
    download(page, `${name}.html`);
    toast(unreadable.length > 0 ? `Saved, but the exercise on line ${unreadable[0].line} cannot be read.` : "Saved. That file is all that a student needs.");
  }
}
