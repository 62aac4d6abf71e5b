// Runs the binary and opens what it writes in a browser.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before } from "node:test";
import { pathToFileURL } from "node:url";
import { launch } from "./chromium.js";

const BINARY = process.env.DOWNARROW ?? "target/debug/downarrow";

export const PHONE = { viewport: { width: 360, height: 720 }, hasTouch: true, isMobile: true };

let browser;
let folder;
let files = 0;

before(async () => {
  browser = await launch();
  folder = mkdtempSync(join(tmpdir(), "downarrow-"));
});

after(async () => {
  await browser?.close();
  if (folder) rmSync(folder, { recursive: true });
});

/** What downarrow prints for these arguments and this standard input, whatever its verdict. */
export function downarrow(args, input = "") {
  try {
    return execFileSync(BINARY, args, { input, encoding: "utf8", maxBuffer: 1 << 30, stdio: "pipe" });
  } catch (error) {
    if (error.status === 1) return error.stdout;
    throw error;
  }
}

/** The page of a derivation. */
export function derive(system, query, ...options) {
  return downarrow(["derive", "-s", system, "-f", "html", ...options], query);
}

/** Opens `html` as a file. The test fails if the page reports an error or asks for anything else. */
export async function open(t, html, options = {}) {
  const path = join(folder, `${files++}.html`);
  writeFileSync(path, html);
  const url = pathToFileURL(path).href;

  const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
  const page = await context.newPage();
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("request", (request) => request.url() !== url && problems.push(request.url()));
  t.after(async () => {
    await context.close();
    assert.deepEqual(problems, []);
  });
  await page.goto(url);
  return page;
}

/** Text with each run of spaces, thin or wide, as one plain space. */
export function plain(text) {
  return text.replace(/\s+/g, " ").trim();
}

/** The text of everything that a locator finds. */
export async function texts(locator) {
  return (await locator.allTextContents()).map(plain);
}

/** Whether the page itself scrolls sideways. */
export function overflows(page) {
  return page.evaluate(() => {
    const { scrollWidth, clientWidth } = document.documentElement;
    return scrollWidth > clientWidth;
  });
}
