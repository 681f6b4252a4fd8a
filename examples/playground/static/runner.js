// A Runner puts questions to the engines on a worker's thread. The engines do not
// yield, so the way to stop one is to end its worker; the next question starts another.

const patience = 20; // seconds for one answer

async function compile() {
  const response = await fetch('meet.wasm.gz');
  if (!response.ok) throw new Error(`meet.wasm.gz: ${response.status} ${response.statusText}`);
  let bytes = await response.arrayBuffer();
  if (new Uint8Array(bytes)[0] !== 0) { // unless the host has had it unpacked on the way
    bytes = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))).arrayBuffer();
  }
  return WebAssembly.compile(bytes);
}

export const engines = compile();

export class Runner {
  #worker;
  #pending; // the timer and the resolve function of the question under way

  // Ends the question under way, whose answer is then null.
  cancel() {
    this.#abandon(null);
  }

  // Cancels any earlier question, and returns the answer to this one.
  ask(question) {
    this.cancel();
    return new Promise(resolve => {
      const pending = this.#pending = { resolve };
      engines.then(module => {
        if (this.#pending !== pending) return;
        pending.timer = setTimeout(() => this.#fail(`there was no answer in ${patience} seconds`), 1000 * patience);
        (this.#worker ??= this.#start()).postMessage({ module, question });
      }, error => this.#fail(`the engines cannot be loaded: ${error.message}`));
    });
  }

  #start() {
    const worker = new Worker('worker.js');
    worker.onmessage = ({ data }) => {
      if (worker !== this.#worker) return;
      if (data.answer) this.#settle(data.answer);
      else this.#fail(`the engine stopped: ${data.failure}`);
    };
    worker.onerror = event => this.#fail(`the engine stopped: ${event.message ?? 'its script cannot be loaded'}`);
    return worker;
  }

  #fail(message) {
    this.#abandon({ problems: [{ message, line: 0, warning: true }] });
  }

  #abandon(answer) {
    if (!this.#pending) return;
    this.#worker?.terminate();
    this.#worker = null;
    this.#settle(answer);
  }

  #settle(answer) {
    const { timer, resolve } = this.#pending;
    clearTimeout(timer);
    this.#pending = null;
    resolve(answer);
  }
}
