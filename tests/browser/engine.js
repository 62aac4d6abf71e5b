// Asks the engine of the single file directly, as its page does.

/** The JSON of the reply to each request, and the milliseconds that it took. One worker answers them all. */
export function askEngine(page, requests) {
  return page.evaluate(async (requests) => {
    const text = (id) => document.getElementById(id).textContent;
    const packed = new Blob([Uint8Array.from(atob(text("engine")), (it) => it.charCodeAt(0))]);
    const unpacked = new Response(packed.stream().pipeThrough(new DecompressionStream("gzip")));
    const module = await WebAssembly.compile(await unpacked.arrayBuffer());
    const worker = new Worker(URL.createObjectURL(new Blob([text("worker")], { type: "text/javascript" })));

    const replies = [];
    for (const request of requests) {
      const start = performance.now();
      worker.postMessage({ module, request: new TextEncoder().encode(JSON.stringify(request)) });
      const { data } = await new Promise((resolve) => (worker.onmessage = resolve));
      replies.push({ json: data.json ?? data.failure, milliseconds: performance.now() - start });
    }
    worker.terminate();
    return replies;
  }, requests);
}
