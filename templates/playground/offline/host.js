// The page's host when it is one file: it takes the place of script/host.js, and asks workers.
//
// Their limits are those of a process of `serve`, in src/serve/bounds.rs.

/** @import { Catalogue } from "../script/api.js" */
/** @typedef {{ json?: string, bytes?: number, failure?: string, isOutOfMemory?: boolean, isLate?: boolean }} Outcome */

const WORKER_SECONDS = 8;
const MOST_REQUEST_BYTES = 1 << 20;
/** Work that nobody waits for may still end by itself in this time, which saves starting a worker. */
const GRACE_MS = 100;
/** A worker's memory never shrinks, so one that has grown past this is not kept. */
const MOST_KEPT_BYTES = 96 << 20;
const MOST_KEPT = 3;

export const UNREACHABLE = "The engine cannot start here. It needs a recent browser, and a host that lets a page run WebAssembly.";

/** The page as it was before any script changed it. */
const pristine = /** @type {HTMLElement} */ (document.documentElement.cloneNode(true));

/** @param {string} id */
const embedded = (id) => document.getElementById(id)?.textContent ?? "";
const script = URL.createObjectURL(new Blob([embedded("worker")], { type: "text/javascript" }));
const compiled = compile();

/** @type {Worker[]} */
const idle = [];

async function compile() {
  const text = atob(embedded("engine"));
  const packed = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) packed[at] = text.charCodeAt(at);

  const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

/**
 * @param {Uint8Array | null} request
 * @param {AbortSignal} [signal]
 * @returns {Promise<Outcome>}
 */
async function work(request, signal) {
  const module = await compiled;
  signal?.throwIfAborted();
  const worker = idle.pop() ?? new Worker(script);

  /** @type {number[]} */
  const timers = [];
  /** @type {Outcome} */
  const outcome = await new Promise((resolve) => {
    /** @param {number} milliseconds */
    const giveUpIn = (milliseconds) => timers.push(setTimeout(resolve, milliseconds, { isLate: true }));
    giveUpIn(1000 * WORKER_SECONDS);
    signal?.addEventListener("abort", () => giveUpIn(GRACE_MS));

    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => resolve({ failure: message });
    worker.postMessage({ module, request });
  });

  timers.forEach(clearTimeout);
  if ((outcome.bytes ?? Infinity) <= MOST_KEPT_BYTES && idle.length < MOST_KEPT) idle.push(worker);
  else worker.terminate();
  return outcome;
}

/** @returns {Promise<Catalogue>} */
export async function catalogue() {
  return JSON.parse((await work(null)).json ?? "");
}

/** @param {string} reason */
function undecided(reason) {
  return { verdict: "undecided", notes: [`undecided: ${reason}`], output: null, problems: [] };
}

/**
 * A reply, or else `{ error }`.
 * @param {string} body
 * @param {AbortSignal} [signal]
 * @returns {Promise<object>}
 */
export async function send(body, signal) {
  const request = new TextEncoder().encode(body);
  if (request.length > MOST_REQUEST_BYTES) {
    return { error: `the playground takes at most ${MOST_REQUEST_BYTES >> 20} MB; the command line takes more` };
  }

  const { json, failure, isLate, isOutOfMemory } = await work(request, signal);
  if (isLate) return undecided(`no answer within ${WORKER_SECONDS} s`);
  if (isOutOfMemory) return undecided("no answer within the memory that one request may use");
  return json === undefined ? { error: `downarrow failed on this input (${failure})` } : JSON.parse(json);
}

/**
 * This file, made to open as `fragment` says.
 * @param {string} fragment
 * @returns {string | null}
 */
export function pageWith(fragment) {
  pristine.dataset.preset = fragment;
  return `<!doctype html>\n${pristine.outerHTML}\n`;
}
