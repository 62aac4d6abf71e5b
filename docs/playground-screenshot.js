// Makes docs/playground.png from the binary named by DOWNARROW.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { launch } from "../tests/browser/chromium.js";

const query = "(P ⊃ Q) ∧ P ⊃ Q";
const moves = [
  { goal: 0, rule: "⊃I" },
  { goal: 0, rule: "⊃E", with: { A: "P" } },
  { goal: 0, rule: "∧E1", with: { B: "P" } },
  { goal: 0, rule: "Hyp" },
];
const fragment = new URLSearchParams({ v: 1, mode: "practise", system: "prop", query, moves: JSON.stringify(moves) });

const server = spawn(process.env.DOWNARROW ?? "target/debug/downarrow", ["serve", "--port", "0"]);
const [url] = await once(server.stdout, "data");
const browser = await launch();
try {
  const page = await browser.newPage({ viewport: { width: 1200, height: 760 }, deviceScaleFactor: 1.5 });
  await page.goto(`${String(url).trim()}#${fragment}`);
  await page.getByRole("button", { name: "∧I", exact: true }).click();
  await page.getByText("does not match").waitFor();
  await page.locator("#rule-sheet .du-sheet").first().waitFor();
  await page.screenshot({ path: "docs/playground.png" });
} finally {
  await browser.close();
  server.kill();
}
