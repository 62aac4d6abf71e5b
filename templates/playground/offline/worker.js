// Runs the engine in a worker, one request at a time. src/browser.rs is the other side.

/**
 * @typedef {object} Engine
 * @property {WebAssembly.Memory} memory
 * @property {(length: number) => number} room_for_request
 * @property {() => void} answer
 * @property {() => void} catalogue
 */

class OutOfMemory extends Error {}

/** @type {Engine} */
let engine;
let json = "";

const host = {
  now: () => performance.now(),
  /** @type {(start: number, length: number) => void} */
  reply(start, length) {
    json = new TextDecoder().decode(new Uint8Array(engine.memory.buffer, start, length));
  },
  out_of_memory() {
    throw new OutOfMemory();
  },
};

/** @param {Uint8Array | null} request none asks for the catalogue */
function answer(request) {
  if (request === null) return engine.catalogue();
  const start = engine.room_for_request(request.length);
  new Uint8Array(engine.memory.buffer).set(request, start);
  engine.answer();
}

onmessage = (/** @type {MessageEvent<{ module: WebAssembly.Module, request: Uint8Array | null }>} */ { data }) => {
  try {
    engine ??= /** @type {Engine} */ (new WebAssembly.Instance(data.module, { host }).exports);
    answer(data.request);
    postMessage({ json, bytes: engine.memory.buffer.byteLength });
  } catch (error) {
    postMessage({ isOutOfMemory: error instanceof OutOfMemory, failure: String(error) });
  }
};
