// Asks the engine. src/api/playground/protocol.rs defines what is sent and what comes back.

import { UNREACHABLE, send } from "./host.js";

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
 * @typedef {{ rule?: string, parts?: Record<number, string>, premises?: number[] }} Entry
 * @typedef {{ steps: Entry[], aside?: { step: number, judgment: string }[] }} Work
 * @typedef {{ action: string, step: number, rule?: string, aside?: number }} Edit
 * @typedef {{ place: number, copied: string, isBlank: boolean, isResult: boolean, name: string }} Part
 * @typedef {{ step: number | null, message: string, rule: string | null, solution: object | null }} Clue
 * @typedef {{ work: Work, lines: Line[], rules: string[][], hint: Clue | null }} Sheet
 *
 * @typedef {object} Line
 * @property {number} step
 * @property {number} depth
 * @property {string} judgment
 * @property {string[]} form
 * @property {Part[]} parts
 * @property {number} rules
 * @property {string} standing
 * @property {string | null} reason
 * @property {boolean} mayHaveMore
 *
 * @typedef {object} Reply
 * @property {string} verdict
 * @property {string[]} notes
 * @property {string | null} output
 * @property {Mark[]} problems
 * @property {Mark[]} [holes]
 * @property {string[]} [warnings]
 * @property {Progress} [practice]
 * @property {Sheet} [worksheet]
 * @property {{ verdict: string, guided: boolean, problem: Mark | null }[]} [exercises]
 */

/**
 * It never rejects. A request that fails has the verdict "failed", and the cause as its note.
 * @param {object} request
 * @param {AbortSignal} [signal]
 * @returns {Promise<Reply>}
 */
export async function run(request, signal) {
  let cause = UNREACHABLE;
  try {
    const reply = /** @type {Reply | { error: string }} */ (await send(JSON.stringify(request), signal));
    if (!("error" in reply)) return reply;
    cause = `No answer: ${reply.error}`;
  } catch {
    // A browser does not say why a request failed, but each host has only one cause.
  }
  return { verdict: "failed", notes: [cause], output: null, problems: [] };
}

/** Requests of which only the newest matters. Abandoning one ends its work too. */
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
