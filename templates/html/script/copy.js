// Copies a drawing's LaTeX to the clipboard.

import { announce, onButton } from "./dom.js";

/** @param {HTMLElement} drawing */
export function enableCopying(drawing) {
  const source = drawing.querySelector(".du-latex");
  if (!(source instanceof HTMLTextAreaElement)) return;
  onButton(drawing, "copy", async () => {
    try {
      await navigator.clipboard.writeText(source.value);
      announce(drawing, "Copied the LaTeX.");
    } catch {
      // A page served over plain HTTP has no clipboard, and a reader may refuse it.
      source.hidden = false;
      source.select();
      announce(drawing, "The LaTeX is selected below, ready to copy.");
    }
  });
}
