// Drawings inside other pages.

import assert from "node:assert/strict";
import { test } from "node:test";
import { flaws } from "./geometry.js";
import { derive, open, texts } from "./harness.js";

const FACTORIAL = "let fun fact n = if n = 0 then 1 else n * fact (n - 1) in fact 2 end";

const HOST = `<!doctype html><meta charset="utf-8"><style>
  body { color: #eee; background: #222; font: 15px/2 sans-serif; }
  * { box-sizing: border-box; }
  li { margin: 1em; list-style: square; }
  ol, figure { padding: 2em; }
  span, div { vertical-align: top; }
  b { color: red; }
</style><p id="host"><b>Host</b> <a href="#host">text</a></p>`;

test("a fragment keeps its shape in a styled page, and takes that page's colour", async (t) => {
  const page = await open(t, HOST + derive("sml", FACTORIAL, "--fragment"));
  assert.deepEqual(await flaws(page), []);
  const colour = await page.locator(".du-judgment b").first().evaluate((e) => getComputedStyle(e).color);
  assert.equal(colour, "rgb(238, 238, 238)");
});

test("a fragment leaves its host's styles alone", async (t) => {
  const styles = async (html) =>
    (await open(t, html)).locator("html, body, #host, #host *").evaluateAll((elements) =>
      elements.map((e) => ["font", "color", "background", "margin"].map((p) => getComputedStyle(e)[p])),
    );
  assert.deepEqual(await styles(HOST + derive("simpl", "1 + 2", "--fragment")), await styles(HOST));
});

test("two fragments share a page without sharing ids or controls", async (t) => {
  const fragments = [FACTORIAL, FACTORIAL.replace("2", "3")].map((q) => derive("sml", q, "--fragment"));
  const page = await open(t, HOST + fragments.join(""));
  const ids = await page.locator("[id]").evaluateAll((elements) => elements.map((e) => e.id));
  assert.equal(new Set(ids).size, ids.length);
  await page.getByRole("button", { name: "Step through" }).last().click();
  assert.equal(await page.locator(".downarrow").first().locator(".du-ahead").count(), 0);
  assert.equal(await page.locator(".du-current").count(), 1);
});

test("markup inserted into a live page works under a strict Content-Security-Policy", async (t) => {
  const fragment = derive("simpl", "(1 + 2) * 3", "--fragment");
  const [, style, markup, script] = fragment.match(
    /<style>(.*?)<\/style>(.*)<script type="module">(.*)<\/script>/s,
  );
  const page = await (await open(t, "")).context().newPage();
  const errors = [];
  page.on("console", (message) => errors.push(message.text()));
  const files = {
    "/": ["text/html", '<!doctype html><link rel="stylesheet" href="/a.css"><main></main>'],
    "/a.css": ["text/css", style],
    "/a.js": ["text/javascript", script],
  };
  // Playwright answers every request itself, so none reaches a socket.
  await page.route("**/*", (route) => {
    const [type, body] = files[new URL(route.request().url()).pathname] ?? ["text/plain", ""];
    const headers = { "content-security-policy": "default-src 'self'" };
    return route.fulfill({ body, headers, contentType: `${type}; charset=utf-8` });
  });
  await page.goto("http://playground.test/");
  await page.evaluate(async (markup) => {
    const { init } = await import("/a.js");
    const main = document.querySelector("main");
    main.innerHTML = markup;
    init(main);
    init(main);
  }, markup);

  assert.deepEqual(await flaws(page), []);
  await page.locator(".du-rule").first().focus();
  assert.ok((await texts(page.locator(".du-popup dd"))).includes("1 + 2"));
  await page.keyboard.press("Enter");
  assert.equal(await page.locator(".du-folded").count(), 1);
  assert.deepEqual(errors, []);
});
