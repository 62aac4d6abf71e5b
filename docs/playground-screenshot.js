// Makes docs/playground.png from the binary named by DOWNARROW.

import { launch } from "../tests/browser/chromium.js";
import { link, serve } from "../tests/browser/hosts.js";

const query = "(1 + 2) * 4";
const steps = [
  { rule: "Times", premises: [1, 2] },
  { rule: "Plus", parts: { 1: "2" }, premises: [3, 4] },
  {},
  { rule: "Const", parts: { 1: "1" } },
  { rule: "Const", parts: { 1: "2" } },
];
const fragment = link({ mode: "practise", level: "written", system: "simpl", query, work: JSON.stringify({ steps }) });

const server = await serve();
const browser = await launch();
try {
  const page = await browser.newPage({ viewport: { width: 1200, height: 860 }, deviceScaleFactor: 1.5 });
  await page.goto(server.url + fragment);
  await page.locator("#drawing .du-wrong").waitFor();
  await page.locator("#rule-sheet .du-sheet").first().waitFor();
  await page.screenshot({ path: "docs/playground.png" });
} finally {
  await browser.close();
  server.child.kill();
}
