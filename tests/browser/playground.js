// Starts a playground for a file of tests, and uses its page by the names that a person sees.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before } from "node:test";
import { launch } from "./chromium.js";
import { builtPage, serve } from "./hosts.js";

export { link, serve } from "./hosts.js";

/** With `HOST=file`, the same tests are of the single file. */
const IS_SERVED = process.env.HOST !== "file";
export const PHONE = { viewport: { width: 360, height: 720 }, hasTouch: true, isMobile: true };

let browser;
let server;

before(async () => {
  server = IS_SERVED ? await serve() : builtPage();
  browser = await launch();
});

after(async () => {
  await browser?.close();
  server?.child?.kill();
});

/**
 * Opens the playground in a new profile. The test fails if the page throws, breaks its own
 * Content-Security-Policy or asks for anything from elsewhere.
 */
export async function visit(t, fragment = "", { url = server.url, ...options } = {}) {
  const context = await browser.newContext({
    viewport: { width: 1280, height: 800 },
    permissions: ["clipboard-read", "clipboard-write"],
    ...options,
  });
  const page = await context.newPage();
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => /Content.Security/.test(message.text()) && problems.push(message.text()));
  page.on("request", (request) => ![url, "blob:"].some((own) => request.url().startsWith(own)) && problems.push(request.url()));
  page.on("response", (response) => response.status() === 404 && problems.push(response.url()));
  t.after(async () => {
    await context.close();
    assert.deepEqual(problems, []);
  });
  await page.goto(url + fragment);
  const user = new User(page);
  await user.wait();
  return user;
}

/** Each action waits until the page has answered it. */
class User {
  constructor(page) {
    this.page = page;
  }

  wait() {
    return this.page.locator("[aria-busy=true]").first().waitFor({ state: "detached" });
  }

  field(name) {
    return this.page.getByRole("textbox", { name, exact: true });
  }

  async fill(name, text) {
    await this.field(name).fill(text);
    await this.wait();
  }

  /** Selects a part of a field's text, and types over it. */
  async edit(name, from, to) {
    const start = (await this.field(name).inputValue()).indexOf(from);
    assert.ok(start >= 0, from);
    await this.field(name).focus();
    await this.field(name).evaluate((field, range) => field.setSelectionRange(...range), [start, start + from.length]);
    await this.page.keyboard.insertText(to);
    await this.wait();
  }

  async choose(name, value) {
    await this.page.getByRole("combobox", { name, exact: true }).selectOption(value);
    await this.wait();
  }

  async tab(name) {
    await this.page.getByRole("radio", { name, exact: true }).check();
    await this.wait();
  }

  async press(...names) {
    for (const name of names) {
      await this.page.locator("button").and(this.page.getByRole("button", { name, exact: true })).click();
      await this.wait();
    }
  }

  async keys(...keys) {
    for (const key of keys) {
      await this.page.keyboard.press(key);
      await this.wait();
    }
  }

  /** Presses a button that copies, and returns what it copied. */
  async copy(name) {
    await this.page.locator("#toast").evaluate((toast) => toast.replaceChildren());
    await this.press(name);
    await this.sees("Copied");
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  /** Presses a button that downloads, and returns the file's name and its text. */
  async download(name) {
    const [file] = await Promise.all([this.page.waitForEvent("download"), this.press(name)]);
    return [file.suggestedFilename(), readFileSync(await file.path(), "utf8")];
  }

  sees(text) {
    return this.page.getByText(text).filter({ visible: true }).first().waitFor();
  }

  async texts(selector) {
    const texts = await this.page.locator(selector).allTextContents();
    return texts.map((text) => text.replace(/\s+/g, " ").trim());
  }

  async status() {
    return (await this.texts("#status p")).join(" ").trim();
  }

  /** The names of the rules in the drawing, root first. */
  rules() {
    return this.texts("#drawing .du-block .du-rule");
  }

  goals() {
    return this.texts("#goal option");
  }

  /** The text that is underlined in a field. */
  underlined(id) {
    return this.texts(`.editor:has(#${id}) mark`);
  }
}
