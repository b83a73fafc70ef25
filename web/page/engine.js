// The worker, as an object that answers requests and can be stopped.

export class Stopped extends Error {}

export class Engine {
  #worker;
  #waiting = [];
  #busySince = 0;
  ready = false;

  // `report` hears {progress}, {ready} and {broken}.
  constructor(report) {
    this.report = report;
    this.#start();
  }

  // For how many milliseconds the current request has been running.
  get busyFor() {
    return this.ready && this.#waiting.length ? performance.now() - this.#busySince : 0;
  }

  ask(request) {
    if (!this.#waiting.length) this.#busySince = performance.now();
    this.#worker.postMessage(request);
    return new Promise((resolve, reject) => this.#waiting.push({ resolve, reject }));
  }

  // Python cannot be interrupted without shared memory, which a static site cannot ask for. So it starts anew.
  stop() {
    this.#worker.terminate();
    for (const { reject } of this.#waiting.splice(0)) reject(new Stopped());
    this.#start();
  }

  #start() {
    this.ready = false;
    this.report({ progress: 0 });
    this.#worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    this.#worker.onerror = (event) => this.report({ broken: event.message ?? "the worker did not start" });
    this.#worker.onmessage = ({ data }) => {
      this.#busySince = performance.now();
      this.ready ||= Boolean(data.ready);
      if (data.answer) this.#waiting.shift().resolve(data.answer);
      else this.report(data);
    };
  }
}
