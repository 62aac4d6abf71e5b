// Copies and downloads. A copy is the part to paste, and a download is a whole document.

import { run } from "./api.js";
import { byId, find, make, onPress, toast } from "./dom.js";
import { requestFor } from "./state.js";

/** @import { State } from "./state.js" */

/** @type {Record<string, string>} */
const EXTENSIONS = { latex: "tex", typst: "typ", html: "html", outline: "drv" };
/** A browser may still be reading a download's URL well after the click. */
const KEEP_URL_MS = 60_000;

const formats = find("#format", HTMLSelectElement);

/** @param {State} state */
export function enableExport(state) {
  /** @param {boolean} fragment */
  const produce = async (fragment) => {
    const reply = await run({ ...requestFor(state), format: formats.value, fragment });
    if (reply.output === null) toast(reply.notes[0] ?? "There is nothing to export.");
    return reply.output;
  };
  onPress("copy", async () => {
    const [name, text] = [formats.selectedOptions[0].text, await produce(true)];
    if (text !== null) await copy(text, `Copied as ${name}.`);
  });
  onPress("download", async () => {
    const name = `${state.mode === "trace" ? "trace" : "derivation"}.${EXTENSIONS[formats.value]}`;
    const text = await produce(false);
    if (text !== null) download(text, name);
  });
}

/**
 * Shows the controls, with the formats that a mode has.
 * @param {string} mode
 * @param {boolean} hasResult
 */
export function offerExport(mode, hasResult) {
  byId("export").hidden = !hasResult;
  const outline = find("option[value=outline]", HTMLOptionElement, formats);
  outline.disabled = mode === "trace" || mode === "verify";
  if (outline.disabled && outline.selected) formats.selectedIndex = 0;
}

/**
 * @param {string} text
 * @param {string} confirmation
 */
export async function copy(text, confirmation) {
  try {
    await navigator.clipboard.writeText(text);
    toast(confirmation);
  } catch {
    // A user may forbid it, and some browsers do once a request has come between click and copy.
    const dialog = find("#manual-copy", HTMLDialogElement);
    const field = find("textarea", HTMLTextAreaElement, dialog);
    field.value = text;
    dialog.showModal();
    field.select();
  }
}

/**
 * @param {string} text
 * @param {string} name
 */
export function download(text, name) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_URL_MS);
}
