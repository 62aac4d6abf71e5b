// Asks the server. src/serve/protocol.rs defines what is sent and what comes back.

/**
 * @typedef {{ name: string, title: string, samples: string[], source: string }} System
 * @typedef {{ default: string, systems: System[] }} Catalogue
 * @typedef {Record<string, string>} Values
 * @typedef {{ goal: number, rule: string, with?: Values }} Move
 * @typedef {{ field: string, line: number, column: number, length: number, message: string }} Mark
 * @typedef {{ metavariables: string[], offers: Values[] }} Choice
 *
 * @typedef {object} Progress
 * @property {number} played
 * @property {{ judgment: string, rules: string[] }[]} goals
 * @property {string | null} message
 * @property {Choice | null} choice
 * @property {Move | null} hint
 *
 * @typedef {object} Reply
 * @property {string} verdict
 * @property {string[]} notes
 * @property {string | null} output
 * @property {Mark[]} problems
 * @property {Mark[]} [holes]
 * @property {Progress} [practice]
 */

export const UNREACHABLE = "No answer: downarrow serve has stopped. Start it again, and reload.";

/** @returns {Promise<Catalogue>} */
export async function catalogue() {
  return (await fetch("api/systems")).json();
}

/**
 * It never rejects. A request that fails has the verdict "failed", and the cause as its note.
 * @param {object} request
 * @param {AbortSignal} [signal]
 * @returns {Promise<Reply>}
 */
export async function run(request, signal) {
  let cause = UNREACHABLE;
  try {
    const headers = { "Content-Type": "application/json" };
    const body = JSON.stringify(request);
    const response = await fetch("api/run", { method: "POST", headers, body, signal });
    const reply = await response.json();
    if (response.ok) return reply;
    cause = `No answer: ${reply.error}`;
  } catch {
    // A browser does not say why a request failed, but on loopback there is only one cause.
  }
  return { verdict: "failed", notes: [cause], output: null, problems: [] };
}

/** Requests of which only the newest matters. Abandoning one ends its work on the server too. */
export class Channel {
  #pending = new AbortController();

  /** @param {HTMLElement} region is marked as busy while a reply is awaited */
  constructor(region) {
    this.region = region;
  }

  get isBusy() {
    return this.region.ariaBusy === "true";
  }

  cancel() {
    this.#pending.abort();
    this.region.ariaBusy = "false";
  }

  /**
   * @param {object} request
   * @param {number} delay milliseconds in which another keystroke can still replace it
   * @returns {Promise<Reply | null>} null if a newer request replaced it
   */
  async ask(request, delay = 0) {
    this.cancel();
    const { signal } = (this.#pending = new AbortController());
    this.region.ariaBusy = "true";
    if (delay > 0) await new Promise((resolve) => setTimeout(resolve, delay));
    const reply = await run(request, signal);
    if (signal.aborted) return null;
    this.region.ariaBusy = "false";
    return reply;
  }
}
