// Starts the `chromium` on PATH.

import { chromium } from "playwright-core";
import { onPath } from "./hosts.js";

export function launch() {
  return chromium.launch({ executablePath: onPath("chromium"), args: ["--disable-gpu", "--disable-quic"] });
}
