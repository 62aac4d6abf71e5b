// Copies and downloads. A copy is the part to paste, and a download is a whole document.

import { run } from "./api.js";
import { byId, enable, find, make, onPress, toast } from "./dom.js";
import { requestFor } from "./state.js";

/** @import { State } from "./state.js" */

/** @type {Record<string, string>} any other format is LaTeX */
const EXTENSIONS = { typst: "typ", markdown: "md", html: "html", outline: "drv", pdf: "pdf", svg: "svg", png: "png" };
const BINARY = ["pdf", "png"];
/** A browser may still be reading a download's URL well after the click. */
const KEEP_URL_MS = 60_000;

const formats = find("#format", HTMLSelectElement);

/**
 * The export that a request asks for. If there is none, the user is told why.
 * @param {object} request
 */
async function produce(request) {
  const { output, notes, problems, warnings = [] } = await run(request);
  if (output === null) toast(problems[0]?.message ?? notes[0] ?? "There is nothing to export.");
  else if (warnings.length > 0) toast(`Warning: ${warnings[0]}`);
  return output;
}

/** @param {State} state */
export function enableExport(state) {
  const request = () => ({ ...requestFor(state), style: state.style, format: formats.value });
  onPress("copy", async () => {
    const name = formats.selectedOptions[0].text;
    const text = await produce({ ...request(), fragment: true });
    if (text !== null) await copy(text, `Copied as ${name}.`);
  });
  onPress("download", () => downloadExport(request(), state.mode === "trace" ? "trace" : "derivation"));
  formats.addEventListener("change", () => enable("copy", !BINARY.includes(formats.value)));
}

/**
 * @template {{ format: string }} Request
 * @param {Request} request
 * @param {string} stem of the file's name
 */
export async function downloadExport(request, stem) {
  const text = await produce(request);
  if (text === null) return;
  const content = BINARY.includes(request.format) ? Uint8Array.from(atob(text), (it) => it.charCodeAt(0)) : text;
  download(content, `${stem}.${EXTENSIONS[request.format] ?? "tex"}`);
}

/**
 * Shows the controls, with the formats that a mode has.
 * @param {string} mode
 * @param {boolean} hasResult
 */
export function offerExport(mode, hasResult) {
  byId("export").hidden = !hasResult;
  const outline = find("option[value=outline]", HTMLOptionElement, formats);
  outline.disabled = mode === "trace";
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
 * @param {BlobPart} content
 * @param {string} name
 */
export function download(content, name) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_URL_MS);
}
