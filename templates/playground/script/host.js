// The page's host under `downarrow serve`. In the single file, offline/host.js takes its place.

/** @import { Catalogue } from "./api.js" */

export const UNREACHABLE = "No answer: downarrow serve has stopped. Start it again, and reload.";

/** @returns {Promise<Catalogue>} */
export async function catalogue() {
  return (await fetch("api/systems")).json();
}

/**
 * A reply, or else `{ error }`.
 * @param {string} body
 * @param {AbortSignal} [signal]
 * @returns {Promise<object>}
 */
export async function send(body, signal) {
  const headers = { "Content-Type": "application/json" };
  return (await fetch("api/run", { method: "POST", headers, body, signal })).json();
}

/**
 * A server's page has no engine in it, so it cannot make a copy of itself.
 * @type {(fragment: string) => string | null}
 */
export const pageWith = () => null;
