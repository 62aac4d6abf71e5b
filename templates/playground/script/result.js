// The work itself: the query or the outline, and what the server makes of it.

import { Channel, run } from "./api.js";
import { byId, make, onPress, toast } from "./dom.js";
import { Drawing } from "./drawing.js";
import { Editor } from "./editor.js";
import { enableExport, offerExport } from "./export.js";
import { Practice } from "./practise.js";
import { requestFor } from "./state.js";

/** @import { Move, Reply } from "./api.js" */
/** @import { State, Update } from "./state.js" */

/** @type {Record<string, string>} */
const TONES = {
  derivable: "right",
  final: "right",
  correct: "right",
  "not-derivable": "wrong",
  stuck: "wrong",
  cycle: "wrong",
  wrong: "wrong",
  failed: "wrong",
  undecided: "unsure",
  limit: "unsure",
  incomplete: "unsure",
};

export class Result {
  #channel = new Channel(byId("result"));
  #drawing = new Drawing(byId("drawing"));
  /** The request that is shown or awaited, as JSON. */
  #asked = "";
  /** The mode and the system of the drawing. */
  #subject = "";

  /**
   * @param {State} state
   * @param {Update} update
   */
  constructor(state, update) {
    this.state = state;
    this.update = update;
    this.query = new Editor("query", (query) => {
      update({ query, moves: [] }, { typed: true, replaces: state.moves.length > 0 });
    });
    this.outline = new Editor("outline", (outline) => update({ outline }, { typed: true }));
    this.practice = new Practice(state, update, {
      attempt: (moves) => this.#attempt(moves),
      hint: (goal) => this.#hint(goal),
    });
    onPress("example", () => this.#writeOutline());
    enableExport(state);
  }

  /**
   * Catches up with the state.
   * @param {number} delay
   */
  async refresh(delay) {
    const { mode, system, query, outline } = this.state;
    this.query.show(query);
    this.outline.show(outline);
    const request = this.#request();
    if (JSON.stringify(request) === this.#asked) return;
    this.#asked = JSON.stringify(request);

    const isEmpty = (mode === "verify" ? outline : query).trim() === "";
    if (isEmpty || this.#subject !== `${mode} ${system}`) {
      this.#subject = `${mode} ${system}`;
      const prompt = mode === "verify" ? "Paste or type an outline." : "Type a query, or pick a sample.";
      this.#show({ verdict: "", notes: [isEmpty ? prompt : ""], output: null, problems: [] });
    }
    if (isEmpty) return this.#channel.cancel();
    const reply = await this.#channel.ask(request, delay);
    if (reply) this.#show(reply);
  }

  #request() {
    const width = this.state.mode === "practise" ? undefined : this.#drawing.columns();
    return { ...requestFor(this.state), width };
  }

  /** @param {Move[]} moves */
  async #attempt(moves) {
    // While a reply is awaited, the goals in view may not be the ones that are open.
    if (this.#channel.isBusy) return;
    const reply = await this.#channel.ask({ ...this.#request(), moves });
    if (reply?.practice?.played === moves.length) {
      this.#asked = JSON.stringify({ ...this.#request(), moves });
      this.update({ moves });
    }
    this.#showAside(reply, moves.at(-1));
  }

  /** @param {number} hint */
  async #hint(hint) {
    if (!this.#channel.isBusy) this.#showAside(await this.#channel.ask({ ...this.#request(), hint }));
  }

  /**
   * A move or a hint that gets no answer leaves the tree as it was.
   * @param {Reply | null} reply
   * @param {Move} [tried]
   */
  #showAside(reply, tried) {
    if (reply?.practice) this.#show(reply, tried);
    else if (reply) toast(reply.notes.join(" "));
  }

  async #writeOutline() {
    const { system, rules, query, moves } = this.state;
    const mode = moves.length > 0 ? "practise" : "derive";
    const reply = await run({ mode, system, rules, query, moves, format: "outline" });
    if (reply.output === null || !(reply.practice || reply.verdict === "derivable")) {
      return toast("The query has no derivation. Choose another under Derive.");
    }
    this.update({ outline: reply.output }, { replaces: true });
  }

  /**
   * @param {Reply} reply
   * @param {Move} [tried]
   */
  #show(reply, tried) {
    const { verdict, notes, output, problems, holes, practice } = reply;
    this.query.mark(problems);
    this.outline.mark(problems, holes);
    if (verdict === "unreadable" || verdict === "failed") this.#drawing.dim();
    else this.#drawing.show(output);
    if (practice) this.practice.show(practice, tried);
    else this.practice.hide();
    // A tree that is too large to draw can still be exported.
    offerExport(this.state.mode, Object.hasOwn(TONES, verdict) && !/^(failed|undecided)$/.test(verdict));
    showStatus(TONES[verdict], verdict === "unreadable" ? whatIsUnreadable(reply) : notes);
  }
}

/** @param {Reply} reply */
function whatIsUnreadable({ problems: [{ field, line, message }] }) {
  if (field === "rules") return [`The rules have a mistake${line > 0 ? ` at line ${line}` : ""}.`];
  if (field === "system") return [message.split("\n")[0]];
  return [line > 0 ? `The ${field} cannot be read yet.` : "There is nothing to show."];
}

/**
 * @param {string | undefined} tone
 * @param {string[]} notes
 */
export function showStatus(tone, [first = "", ...reason]) {
  const [, verdict, rest] = /^([^:,]*)(.*)$/s.exec(first) ?? [];
  const word = verdict.charAt(0).toUpperCase() + verdict.slice(1);
  byId("status").dataset.tone = tone ?? "";
  byId("verdict").replaceChildren(tone ? make("strong", {}, word) : word, rest);
  byId("reason").textContent = reason.map((line) => line.replace(/^ {2}/, "")).join("\n");
}
