// The controls for guided practice. They know rules only as names that the engine lists.

import { button, byId, enable, find, make, onPress } from "./dom.js";

/** @import { Choice, Move, Progress, Values } from "./api.js" */
/** @import { State, Update } from "./state.js" */

/**
 * @typedef {object} Referee
 * @property {(moves: Move[]) => void} attempt keeps the moves if the last is accepted
 * @property {(goal: number) => void} hint
 */

export class Practice {
  /** @type {Progress} */
  #progress = { played: 0, goals: [], message: null, choice: null, hint: null };
  /** The rule that was last picked, which a choice of values is for. */
  #rule = "";
  /** @type {HTMLElement[]} the open goals in the drawing */
  #holes = [];
  /** @type {number | undefined} the goal of the last move, to go back to when it is undone */
  #lastGoal;
  #panel = byId("practice");
  #goals = find("#goal", HTMLSelectElement);
  #picks = byId("picks");
  #form = find("#choice", HTMLFormElement);

  /**
   * @param {State} state
   * @param {Update} update
   * @param {Referee} referee
   */
  constructor(state, update, referee) {
    this.state = state;
    this.referee = referee;
    onPress("undo", () => update({ moves: this.#played().slice(0, -1) }));
    onPress("restart", () => update({ moves: [] }, { replaces: true }));
    onPress("hint", () => referee.hint(this.#goals.selectedIndex));
    this.#goals.addEventListener("change", () => this.#turnTo(this.#goals.selectedIndex));
    byId("drawing").addEventListener("click", ({ target }) => {
      const index = this.#holes.findIndex((hole) => target instanceof Node && hole.contains(target));
      if (index >= 0) this.#turnTo(index);
    });
    this.#form.addEventListener("submit", (event) => {
      event.preventDefault();
      const fields = Array.from(this.#form.querySelectorAll("input"));
      this.#pick(this.#rule, Object.fromEntries(fields.map(({ name, value }) => [name, value])));
    });
  }

  hide() {
    this.#panel.hidden = true;
    this.#holes = [];
  }

  /**
   * @param {Progress} progress with its tree drawn already
   * @param {Move} [tried] the move that it answers, if it answers one
   */
  show(progress, tried) {
    const hadFocus = this.#panel.contains(document.activeElement);
    // Premises take their goal's place in the list, so the same index is the next thing to do.
    const undone = progress.played < this.#progress.played ? this.#lastGoal : undefined;
    const index = Math.min(undone ?? Math.max(this.#goals.selectedIndex, 0), progress.goals.length - 1);
    this.#progress = progress;
    this.#lastGoal = this.#played().at(-1)?.goal;
    this.#panel.hidden = false;
    this.#listGoals(index);
    enable("undo", progress.played > 0);
    enable("restart", this.state.moves.length > 0);
    enable("hint", progress.goals.length > 0);

    const { message, hint, choice } = progress;
    this.#advise(message ?? "", !hint && !choice);
    for (const pick of this.#picks.children) {
      pick.classList.toggle("hinted", pick.textContent === hint?.rule);
    }
    // Values that were refused stay in their fields, to be corrected.
    if (choice && tried) this.#ask(choice);
    else if (!(tried?.with && message)) this.#form.hidden = true;
    if (hadFocus && !this.#panel.querySelector(":focus")?.checkVisibility()) {
      (this.#picks.querySelector("button") ?? byId("undo")).focus();
    }
  }

  /** An edit to the rules can leave moves that no longer apply. They stay until the next move. */
  #played() {
    return this.state.moves.slice(0, this.#progress.played);
  }

  /**
   * @param {string} rule
   * @param {Values} [values]
   */
  #pick(rule, values) {
    this.#rule = rule;
    const move = { goal: this.#goals.selectedIndex, rule, ...(values && { with: values }) };
    this.referee.attempt([...this.#played(), move]);
  }

  /** @param {number} selected */
  #listGoals(selected) {
    const { goals } = this.#progress;
    this.#goals.replaceChildren(...goals.map(({ judgment }) => new Option(judgment)));
    byId("goal-row").hidden = this.#picks.hidden = goals.length === 0;
    const marks = Array.from(byId("drawing").querySelectorAll(".du-block .du-open"));
    // A tree that is too tall for a browser comes in pieces, and its goals out of order.
    const isWhole = byId("drawing").querySelectorAll(".du-block .du-piece").length === 1;
    this.#holes = isWhole ? marks.flatMap((mark) => mark.parentElement ?? []) : [];
    this.#select(selected);
  }

  /** @param {number} index */
  #turnTo(index) {
    this.#select(index);
    this.#advise("", false);
    this.#form.hidden = true;
    this.#picks.querySelector(".hinted")?.classList.remove("hinted");
  }

  /** @param {number} index */
  #select(index) {
    this.#goals.selectedIndex = index;
    for (const [at, hole] of this.#holes.entries()) {
      hole.classList.add("goal");
      hole.classList.toggle("selected", at === index);
    }
    // The drawing scrolls itself to its root when it is first laid out, so this comes after.
    const hole = this.#holes[index];
    if (hole) requestAnimationFrame(() => setTimeout(centre, 0, hole));

    const rules = this.#progress.goals[index]?.rules ?? [];
    const shown = Array.from(this.#picks.children, (pick) => pick.textContent);
    if (rules.join("\n") === shown.join("\n")) return;
    this.#picks.replaceChildren(...rules.map((rule) => button(rule, () => this.#pick(rule))));
  }

  /**
   * @param {string} message
   * @param {boolean} isRefusal
   */
  #advise(message, isRefusal) {
    byId("advice").textContent = message;
    byId("advice").classList.toggle("refusal", isRefusal);
  }

  /** @param {Choice} choice */
  #ask({ metavariables, offers }) {
    /** @param {Values} values */
    const offer = (values) => {
      const label = metavariables.map((name) => `${name} = ${values[name]}`).join(", ");
      return button(label, () => this.#pick(this.#rule, values));
    };
    /** @param {string} name */
    const field = (name) => {
      const input = make("input", { name, required: true, spellcheck: false, autocomplete: "off" });
      input.autocapitalize = "off";
      return make("label", {}, `${name} = `, input);
    };
    byId("offers").replaceChildren(...offers.map(offer));
    byId("offered").hidden = offers.length === 0;
    byId("values").replaceChildren(...metavariables.map(field));
    this.#form.hidden = false;
    find("button, input", HTMLElement, this.#form).focus();
  }
}

/**
 * Scrolls a wide tree sideways to a goal, and leaves the page where it is.
 * @param {HTMLElement} hole
 */
function centre(hole) {
  const box = hole.closest(".du-scroll");
  if (!box) return;
  const [inner, outer] = [hole.getBoundingClientRect(), box.getBoundingClientRect()];
  if (inner.left >= outer.left && inner.right <= outer.right) return;
  box.scrollLeft += inner.left - outer.left - Math.max(0, outer.width - inner.width) / 2;
}
