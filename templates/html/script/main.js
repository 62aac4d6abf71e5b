// Brings drawings to life. They are complete without it.
//
// These modules are joined into one script by dropping their imports, so each import keeps to one
// line and each top-level name is used by one module only.

import { enableBars } from "./bars.js";
import { enableCopying } from "./copy.js";
import { all, one } from "./dom.js";
import { enableFolding } from "./fold.js";
import { enableKeys } from "./keys.js";
import { enablePopup } from "./popup.js";
import { enableStepper } from "./stepper.js";

/**
 * Enables each drawing inside `container` that is not yet enabled. Call it after inserting one.
 * A drawing's listeners are on its own element, so removing it needs no clean-up.
 * @param {ParentNode} container
 */
export function init(container) {
  for (const drawing of all(container, ".downarrow:not(.du-live)")) {
    drawing.classList.add("du-live");
    enableBars(drawing);
    enableKeys(drawing);
    enableFolding(drawing);
    enablePopup(drawing);
    enableStepper(drawing);
    enableCopying(drawing);
    one(drawing, ".du-toolbar").hidden = false;
  }
}

init(document);
