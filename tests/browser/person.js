// Someone at the playground, in Chromium or in Firefox. Playwright drives no Firefox but its own, so this uses Puppeteer.

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import puppeteer from "puppeteer-core";
import { onPath } from "./hosts.js";

const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

export function launch(name) {
  if (name === "firefox") return puppeteer.launch({ browser: "firefox", executablePath: onPath("firefox-esr") });
  const args = ["--disable-gpu", "--disable-quic", ...(process.getuid?.() === 0 ? ["--no-sandbox"] : [])];
  return puppeteer.launch({ executablePath: onPath("chromium"), args });
}

/** Opens a page in a new profile. The test fails if the page throws, or breaks its Content-Security-Policy. */
export async function arrive(t, browser, url, viewport = { width: 1280, height: 900 }) {
  const folder = mkdtempSync(join(tmpdir(), "downarrow-"));
  const context = await browser.createBrowserContext({ downloadBehavior: { policy: "allow", downloadPath: folder } });
  const person = new Person(context, folder, viewport);
  t.after(async () => {
    await context.close();
    rmSync(folder, { recursive: true });
    assert.deepEqual(person.problems, []);
  });
  await person.open(url);
  return person;
}

/** Each action waits until the page has answered it. */
class Person {
  problems = [];

  constructor(context, folder, viewport) {
    Object.assign(this, { context, folder, viewport });
  }

  /** Closes the tab, and opens a new one. */
  async open(url) {
    const old = this.page;
    this.page = await this.context.newPage();
    await old?.close();
    this.page.on("pageerror", (error) => this.problems.push(error.message));
    this.page.on("console", (message) => /Content.Security/.test(message.text()) && this.problems.push(message.text()));
    await this.page.setViewport(this.viewport);
    await this.page.goto(url);
    await this.wait();
  }

  async wait() {
    await this.page.evaluate(async () => {
      const pause = () => new Promise((resolve) => setTimeout(resolve, 10));
      do await pause();
      while (document.querySelector("[aria-busy=true]"));
      await pause();
    });
  }

  /** The first control in view whose name is `name`, or starts with it and a space. */
  async control(name) {
    const found = await this.page.evaluateHandle((name) => {
      const nameOf = (it) => (it.ariaLabel ?? it.labels?.[0]?.textContent ?? it.textContent).trim();
      const all = Array.from(document.querySelectorAll("button, input, select, textarea, summary")).filter((it) => it.checkVisibility());
      return all.find((it) => nameOf(it) === name) ?? all.find((it) => nameOf(it).startsWith(`${name} `));
    }, name);
    assert.ok(found.asElement(), `there is no ${name}`);
    await found.evaluate((it) => it.scrollIntoView({ block: "center" }));
    return found;
  }

  async press(...names) {
    for (const name of names) {
      await (await this.control(name)).click();
      await this.wait();
    }
  }

  async choose(name, value) {
    await (await this.control(name)).select(value);
    await this.wait();
  }

  /** Types over what a field has. */
  async fill(name, text) {
    await (await this.control(name)).evaluate((field) => (field.focus(), field.select()));
    await this.page.keyboard.type(text);
    await this.wait();
  }

  /** Types each text where the focus is, and Enter after it. */
  async enter(...texts) {
    for (const text of texts) {
      await this.page.keyboard.type(text);
      await this.keys("Enter");
    }
  }

  async keys(...keys) {
    for (const key of keys) {
      const all = key.split("+");
      for (const one of all) await this.page.keyboard.down(one);
      for (const one of all.reverse()) await this.page.keyboard.up(one);
      await this.wait();
    }
  }

  focused() {
    return this.page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);
  }

  /** Presses a button that downloads, and returns the file's path. */
  async download(name) {
    const before = readdirSync(this.folder);
    await this.press(name);
    for (let tries = 0; tries < 400; tries++) {
      const fresh = readdirSync(this.folder).filter((it) => !before.includes(it));
      const isWhole = fresh.length === 1 && !/\.(part|crdownload)$|^\./.test(fresh[0]);
      const path = join(this.folder, fresh[0] ?? "");
      if (isWhole && statSync(path).size > 0) {
        // The next download may have the same name.
        const kept = join(this.folder, `${before.length}-${fresh[0]}`);
        renameSync(path, kept);
        return kept;
      }
      await sleep(50);
    }
    assert.fail(`${name} gave no file`);
  }

  texts(selector) {
    return this.page.$$eval(selector, (all) => all.map((it) => it.textContent.replace(/\s+/g, " ").trim()));
  }

  async status() {
    return (await this.texts("#status p")).join(" ").trim();
  }

  /** The sign of each line of written practice. */
  async signs() {
    return (await this.texts("#lines .sign")).join("");
  }

  /** Checks what is in view with axe-core, and that the page does not scroll sideways. With `SHOTS`, it saves a picture there. */
  async inspect(name) {
    if (process.env.SHOTS) await this.page.screenshot({ path: join(process.env.SHOTS, `${name}.png`), fullPage: true });
    await this.page.evaluate(AXE);
    const findings = await this.page.evaluate(async () => {
      const { violations } = await window.axe.run({ preload: false, resultTypes: ["violations"] });
      const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
      return serious.map(({ id, nodes }) => `${id}: ${nodes.slice(0, 3).map((it) => it.html.slice(0, 150))}`);
    });
    assert.deepEqual(findings, [], name);
    assert.ok(await this.page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), name);
  }
}
