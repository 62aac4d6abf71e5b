// What the single file has in place of a server: the same replies, and the same limits.

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { once } from "node:events";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { askEngine } from "./engine.js";
import { builtPage, link, serve } from "./hosts.js";
import { arrive, launch } from "./person.js";

const { url } = builtPage();
const html = readFileSync(new URL(url), "utf8");
let browser;

before(async () => {
  browser = await launch("chromium");
});
after(() => browser?.close());

test("it has at most 5 MB", () => {
  assert.ok(Buffer.byteLength(html) <= 5e6);
});

test("its engine gives the server's replies, byte for byte", async (t) => {
  const server = await serve();
  t.after(() => server.child.kill());
  const { systems } = await (await fetch(`${server.url}api/systems`)).json();
  const formats = [undefined, "latex", "pdf", "outline", "svg", "typst", "png"];
  const requests = systems.flatMap(({ name: system, samples: [query] }, at) => [
    { mode: "derive", system, query, format: formats[at % formats.length] },
    { mode: "practise", system, query, work: {}, stage: 3 },
    { mode: "rules", system },
  ]);
  requests.push({ mode: "derive", system: "simpl", query: `${"(".repeat(50_000)}99999999999 * 99999999999${")".repeat(50_000)}` });

  const replies = await askEngine((await arrive(t, browser, url)).page, requests);
  for (const [at, request] of requests.entries()) {
    const headers = { "Content-Type": "application/json" };
    const served = await fetch(`${server.url}api/run`, { method: "POST", headers, body: JSON.stringify(request) });
    assert.ok(replies[at].json === (await served.text()), JSON.stringify(request).slice(0, 200));
  }
});

test("it works from a static host, and asks that for nothing more", async (t) => {
  const asked = [];
  const host = createServer((request, response) => {
    asked.push(request.url);
    response.setHeader("Content-Type", "text/html");
    response.end(html);
  });
  await once(host.listen(0, "127.0.0.1"), "listening");
  t.after(() => host.close().closeAllConnections());

  const person = await arrive(t, browser, `http://127.0.0.1:${host.address().port}/course/week3.html`);
  assert.match(await person.status(), /^Derivable/);
  assert.deepEqual(asked, ["/course/week3.html"]);
});

test("a request of over 1 MB is refused", async (t) => {
  const person = await arrive(t, browser, url + link({ mode: "verify" }));
  await (await person.control("Outline")).evaluate((field) => {
    field.value = "x".repeat(1 << 20);
    field.dispatchEvent(new Event("input"));
  });
  await person.wait();
  assert.match(await person.status(), /at most 1 MB/);
});

/** Opens a copy whose worker does `misdeed` for the query 666, as no real query is known to. */
async function withFaultyWorker(t, misdeed) {
  const folder = mkdtempSync(join(tmpdir(), "downarrow-"));
  t.after(() => rmSync(folder, { recursive: true }));
  const call = "  engine.answer();";
  assert.ok(html.includes(call));

  const file = join(folder, "faulty.html");
  writeFileSync(file, html.replace(call, `if (new TextDecoder().decode(request).includes('"666"')) ${misdeed};${call}`));
  return arrive(t, browser, pathToFileURL(file).href);
}

test("a worker that never answers is ended by the next key, or at its limit", async (t) => {
  const person = await withFaultyWorker(t, "for (;;)");
  await person.fill("Query", "66");
  const ended = new Promise((resolve) => person.page.once("workerdestroyed", resolve));
  await person.page.keyboard.type("67", { delay: 600 });
  await ended;
  await person.wait();
  assert.equal(await person.status(), "Derivable: 6667 ⇓ 6667");

  await person.keys("Backspace");
  assert.equal(await person.status(), "Undecided: no answer within 8 s");
});

test("a worker that runs out of memory is undecided, and the next query is answered", async (t) => {
  const person = await withFaultyWorker(t, "engine.room_for_request(2 ** 30)");
  await person.fill("Query", "666");
  assert.match(await person.status(), /^Undecided: no answer within the memory/);
  await person.keys("Backspace");
  assert.match(await person.status(), /^Derivable/);
});
