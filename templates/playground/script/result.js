// The work itself: the query or the outline, and what the engine makes of it.

import { Channel, run } from "./api.js";
import { afterClick, byId, onPress, toast } from "./dom.js";
import { Drawing } from "./drawing.js";
import { Editor } from "./editor.js";
import { enableExport, offerExport } from "./export.js";
import { Practice } from "./practise.js";
import { isBegun, requestFor, screenStyle } from "./state.js";
import { showStatus } from "./status.js";
import { Worksheet } from "./worksheet.js";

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
  unreadable: "unsure",
};

export class Result {
  #channel = new Channel(byId("result"));
  #drawing = new Drawing(byId("drawing"));
  /** The request that is shown or awaited, as JSON. */
  #asked = "";
  /** The mode, the level and the system of the drawing. */
  #subject = "";

  /**
   * @param {State} state
   * @param {Update} update
   */
  constructor(state, update) {
    this.state = state;
    this.update = update;
    this.query = new Editor("query", (query) => {
      update({ query }, { typed: true, replaces: state.moves.length > 0 || isBegun(state.work) });
    });
    this.outline = new Editor("outline", (outline) => update({ outline }, { typed: true }));
    this.goals = new Editor("goals", (goals) => update({ goals }, { typed: true }));
    this.worksheet = new Worksheet(state, update);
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
    const { mode, level, system, query, outline, goals, work } = this.state;
    this.query.show(query);
    this.outline.show(outline);
    this.goals.show(goals);
    this.worksheet.refresh();
    const request = this.#request();
    if (JSON.stringify(request) === this.#asked) return;
    this.#asked = JSON.stringify(request);

    const isEmpty = (mode === "verify" ? outline : query).trim() === "";
    if (isEmpty || this.#subject !== `${mode} ${level} ${system}`) {
      this.#subject = `${mode} ${level} ${system}`;
      const prompt = mode === "verify" ? "Paste or type an outline, or paste LaTeX." : "Type a query, or pick a sample.";
      this.#show({ verdict: "", notes: [isEmpty ? prompt : ""], output: null, problems: [] });
    }
    if (isEmpty) return this.#channel.cancel();
    const reply = await this.#channel.ask(request, delay);
    if (!reply) return;

    if ("work" in request) {
      this.worksheet.accept(reply.worksheet, work);
      this.#asked = JSON.stringify({ ...this.#request(), work: reply.worksheet?.work ?? work });
      await afterClick();
    }
    this.#show(reply);
  }

  #request() {
    const request = requestFor(this.state);
    const width = request.mode === "practise" ? undefined : this.#drawing.columns();
    return { ...request, width, style: screenStyle(this.state), ...("work" in request && this.worksheet.pending) };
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
    const { level, moves, work } = this.state;
    const mode = (level === "written" ? isBegun(work) : moves.length > 0) ? "practise" : "derive";
    const reply = await run({ ...requestFor({ ...this.state, mode }), format: "outline" });
    if (reply.output === null || !(mode === "practise" || reply.verdict === "derivable")) {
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
    this.goals.mark(problems);
    this.worksheet.show(reply.worksheet);

    // LaTeX whose reading is in doubt is still drawn.
    const isUnread = verdict === "unreadable" && output === null;
    if (isUnread || verdict === "failed") this.#drawing.dim();
    else this.#drawing.show(output);
    if (practice) this.practice.show(practice, tried);
    else this.practice.hide();
    // A tree that is too large to draw can still be exported.
    offerExport(this.state.mode, !isUnread && !["", "failed", "undecided"].includes(verdict));
    showStatus(isUnread ? undefined : TONES[verdict], isUnread ? whatIsUnreadable(reply) : notes);
  }
}

/** @param {Reply} reply */
function whatIsUnreadable({ problems: [{ field, line, message }] }) {
  if (field === "rules") return [`The rules have a mistake${line > 0 ? ` at line ${line}` : ""}.`];
  if (field === "system" || field === "style") return [message.split("\n")[0]];
  return [line > 0 ? `The ${field} cannot be read yet.` : "There is nothing to show."];
}
