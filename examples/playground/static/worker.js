// A worker is sent the compiled engines, and then one question at a time.
importScripts('wasm_exec.js');

let started;

async function start(module) {
  const go = new Go();
  go.run(await WebAssembly.instantiate(module, go.importObject));
}

onmessage = async ({ data }) => {
  try {
    await (started ??= start(data.module));
    postMessage({ answer: JSON.parse(meetAnswer(JSON.stringify(data.question))) });
  } catch (error) {
    postMessage({ failure: String(error) });
  }
};
