// The single file: how soon it shows a tree, and its engine against the native one. See docs/performance.md.

import { spawnSync } from "node:child_process";
import { askEngine } from "../tests/browser/engine.js";
import { builtPage } from "../tests/browser/hosts.js";
import { launch } from "../tests/browser/person.js";

const ROUNDS = 7;
const NATIVE = process.env.DOWNARROW ?? "target/release/downarrow";

/** @param {number} depth */
const doubling = (depth) =>
  `|- let rec t = fun n -> fun a -> if n < 1 then a else t (n - 1) (2 * a) + t (n - 1) (2 * a + 1) in t ${depth} 1 evalto ?`;
/** @param {number} turns */
const loop = (turns) => `x := ${turns}; while x (ans := ans + x; x := x + -1)`;

/**
 * @param {object} request
 * @returns {{ json: string, milliseconds: number }}
 */
function askNative(request) {
  const start = performance.now();
  const { stdout } = spawnSync(NATIVE, ["serve", "--worker"], { input: JSON.stringify(request), encoding: "utf8", maxBuffer: 1 << 30 });
  return { json: stdout, milliseconds: performance.now() - start };
}

/** @param {number[]} values */
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const derived = { mode: "derive", system: "copl/EvalML3", format: "outline" };
const outline = JSON.parse(askNative({ ...derived, query: doubling(6) }).json).output;
const WORK = {
  "Derive `t 10 1` as an outline": { ...derived, query: doubling(10) },
  "Verify `t 6 1`": { mode: "verify", system: "copl/EvalML3", outline, format: "outline" },
  "Search an endless loop to the limit": { mode: "derive", system: "imp", query: "while 1 x := x + 1" },
  "A PDF of a loop of 300 turns": { mode: "derive", system: "imp", query: loop(300), format: "pdf" },
};

/**
 * In milliseconds, in a new profile.
 * @param {import("puppeteer-core").Browser} browser
 */
async function timeToFirstTree(browser) {
  const context = await browser.createBrowserContext();
  const page = await context.newPage();
  await page.goto(builtPage().url);
  const drawn = await page.waitForFunction(() => document.querySelector("#drawing .du-rule") && performance.now());
  const milliseconds = Number(await drawn.jsonValue());
  await context.close();
  return milliseconds;
}

for (const name of ["chromium", "firefox"]) {
  const browser = await launch(name);
  const starts = [];
  for (let round = 0; round < ROUNDS; round++) starts.push(await timeToFirstTree(browser));
  console.log(`\n${await browser.version()}: the first tree after ${median(starts).toFixed(0)} ms\n`);

  const page = await browser.newPage();
  await page.goto(builtPage().url);
  console.log("| Work | Native | WebAssembly | Ratio | The same, the first time |\n|---|---|---|---|---|");
  for (const [work, request] of Object.entries(WORK)) {
    const requests = Array(ROUNDS).fill(request);
    const replies = [requests.map(askNative), await askEngine(page, requests)];
    if (replies[0][0].json !== replies[1][0].json) throw new Error(`${work}: the replies differ`);

    const [native, wasm] = replies.map((all) => median(all.map((it) => it.milliseconds)));
    const ratios = [wasm, replies[1][0].milliseconds].map((it) => (it / native).toFixed(2));
    console.log(`| ${work} | ${native.toFixed(0)} ms | ${wasm.toFixed(0)} ms | ${ratios.join(" | ")} |`);
  }
  await browser.close();
}
