// The panel beside the work: a system's rules, typeset or as a file to edit.

import { Channel } from "./api.js";
import { byId, enable, find, onPress, toast } from "./dom.js";
import { Drawing } from "./drawing.js";
import { Editor } from "./editor.js";
import { download } from "./export.js";
import { screenStyle } from "./state.js";

/** @import { State, Update } from "./state.js" */

export const RESTORE = "Your browser’s Back button brings your rules back.";

export class Rules {
  #channel = new Channel(byId("system-panel"));
  #sheet = new Drawing(byId("rule-sheet"));
  /** The request that is shown or awaited, as JSON. */
  #asked = "";
  #name = "rules";
  /** @type {string | null} what discarding edits goes back to */
  #original = null;

  /**
   * @param {State} state
   * @param {Update} update
   */
  constructor(state, update) {
    this.state = state;
    this.editor = new Editor("rules", (rules) => update({ rules }, { typed: true }));
    byId("panels").addEventListener("change", () => update({ edit: tab("edit").checked }));
    // A mistake's line number leads to the file, which must be in view first.
    byId("rules-problems").addEventListener("click", () => update({ edit: true }), { capture: true });
    /** @param {string | null} rules */
    const replace = (rules) => {
      if (state.rules !== null) toast(RESTORE);
      update({ rules }, { replaces: true });
    };
    onPress("revert", () => replace(this.#original));
    onPress("extend", () => {
      const rules = extension(state.system);
      replace(rules);
      this.editor.goTo(rules.split("\n").length, 1);
    });
    onPress("save", () => download(this.editor.field.value, `${this.stem}.rules`));
  }

  /** The system's name, as that of a file. */
  get stem() {
    return this.#name.replace(/.*\//, "");
  }

  /**
   * Catches up with the state.
   * @param {string} source the bundled system's file
   * @param {string | null} original a teacher's file, that takes its place
   * @param {number} delay
   */
  async refresh(source, original, delay) {
    this.#original = original;
    const { system, rules, edit } = this.state;
    tab(edit ? "edit" : "read").checked = true;
    byId("editing").hidden = !edit;
    byId("reading").hidden = edit;
    byId("extend").textContent = `Start your own from ${system}`;
    enable("revert", rules !== original);
    this.editor.show(rules ?? source);

    const request = { mode: "rules", system, rules, width: this.#sheet.columns(byId("panels")), style: screenStyle(this.state) };
    if (JSON.stringify(request) === this.#asked) return;
    this.#asked = JSON.stringify(request);
    const reply = await this.#channel.ask(request, delay);
    if (!reply) return;
    this.editor.mark(reply.problems);
    if (reply.verdict !== "correct") return this.#sheet.dim();
    this.#sheet.show(reply.output);
    const [name, ...about] = reply.notes;
    byId("system-name").textContent = this.#name = name;
    byId("system-title").textContent = about.join(" ");
  }
}

/** @param {string} value */
function tab(value) {
  return find(`#panels [value=${value}]`, HTMLInputElement);
}

/**
 * A rule file that changes nothing yet.
 * @param {string} system
 */
function extension(system) {
  return `system mine "My own rules"
extends ${system}

// Add syntax, judgments and rules here. A rule with the name of
// one in ${system} takes its place. It is drawn as on paper:
//
//   premise    premise
//   ------------------ Name
//   conclusion

`;
}
