// Runs jobs on the shipped site's own workers, and opens its page for the rows that drive it.

import { readFile } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { root } from "../web/e2e/host.js";
import { goSetting } from "./native.js";

/** Runs in the page. It starts workers and passes pieces among them as web/internal/pool does. */
async function startWorkers(count) {
  const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];
  const [idle, queued] = [[], []];
  let [run, finish] = [0, () => {}];

  function send(worker, head, body) {
    const line = encoder.encode(`${JSON.stringify(head)}\n`);
    const data = new Uint8Array(line.length + body.length);
    data.set(line);
    data.set(body, line.length);
    worker.send(data);
  }

  function receive(worker, data) {
    const cut = data.indexOf(10);
    const [head, body] = [JSON.parse(decoder.decode(data.subarray(0, cut))), data.subarray(cut + 1)];
    if (head.kind === "share") {
      queued.push([{ ...head, kind: "piece" }, body]);
    } else if (head.kind === "piece-done") {
      send(workers[0], { ...head, kind: "result" }, body);
    } else if (head.kind === "done") {
      finish({ body, failure: head.failure });
    }
    if (head.kind === "ready" || head.kind === "piece-done") {
      idle.push(worker);
    }
    while (idle.length > 0 && queued.length > 0) {
      send(idle.pop(), ...queued.shift());
    }
  }

  const crashed = (message) => finish({ failure: { message } });
  const workers = Array.from({ length: count }, (_, i) => straggler.spawn((data) => receive(workers[i], data), crashed));
  while (idle.length < count) {
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
  return {
    stop: () => workers.map((worker) => worker.terminate()),
    async run(request, input) {
      const began = performance.now();
      const { body, failure } = await new Promise((resolve) => {
        finish = resolve;
        send(workers[0], { kind: "start", run: ++run, request }, encoder.encode(input));
      });
      if (failure) {
        throw new Error(failure.message);
      }
      return { seconds: (performance.now() - began) / 1000, answer: decoder.decode(body) };
    },
  };
}

/** Starts a worker with bench/runner's plain loop, and returns a function that times it. */
async function startPlainLoop(page) {
  const support = await readFile(join(goSetting("GOROOT"), "lib", "wasm", "wasm_exec.js"), "utf8");
  const started = page.waitForEvent("worker");
  await page.evaluate((source) => Object.assign(window, { plainWorker: new Worker(URL.createObjectURL(new Blob([source]))) }) && undefined, support);
  const worker = await started;
  await worker.evaluate(
    async (program) => {
      const go = new Go();
      const bytes = Uint8Array.from(atob(program), (character) => character.charCodeAt(0));
      go.run((await WebAssembly.instantiate(bytes, go.importObject)).instance);
    },
    await readFile(join(root, ".tools", "bench.wasm"), "base64"),
  );
  return (tasks) =>
    worker.evaluate((count) => {
      const began = performance.now();
      return { answer: plain(count), seconds: (performance.now() - began) / 1000 };
    }, tasks);
}

/** Waits until the figures and the charts are all drawn. */
export async function quiet(page) {
  await page.waitForFunction(() => document.body?.dataset.state === "ready" && !document.querySelector("[aria-busy=true], straggler-chart:empty"));
}

export function inChromium(browser, site) {
  let shared;

  async function blank() {
    const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, serviceWorkers: "block" });
    page.setDefaultTimeout(120_000);
    return page;
  }

  async function visit(page, fragment) {
    await page.goto(site.address + fragment);
    await quiet(page);
    return page;
  }

  return {
    browser,
    site,
    compiles: true,

    /** Calls `use` with a new visitor's page, open at a fragment. `prepare` runs in it before the site's scripts. */
    async withPage({ fragment = "", prepare }, use) {
      const page = await blank();
      try {
        await (prepare && page.addInitScript(prepare));
        return await use(await visit(page, fragment));
      } finally {
        await page.close();
      }
    },

    /** Calls `use` with an engine of so many new workers, or one for each core as in the page. */
    async withEngine({ workers = Math.min(availableParallelism(), 8) }, use) {
      shared ??= await visit(await blank(), "");
      const others = shared.workers();
      const crew = await shared.evaluateHandle(startWorkers, workers);
      const own = shared.workers().filter((worker) => !others.includes(worker));
      const addresses = new Map();
      let plainLoop;

      async function run({ request, scenario = {}, file }) {
        if (file && !addresses.has(file)) {
          addresses.set(file, await shared.evaluate((text) => URL.createObjectURL(new Blob([text])), file()));
        }
        const asked = [{ name: addresses.get(file), ...request }, JSON.stringify(scenario)];
        const { seconds, answer } = await crew.evaluate(({ run }, args) => run(...args), asked);
        return { seconds, answer: JSON.parse(answer) };
      }

      async function plain(tasks) {
        plainLoop ??= await startPlainLoop(shared);
        return plainLoop(tasks);
      }

      try {
        return await use({ run, plain, memory: () => own[0].evaluate(() => self.memory.buffer.byteLength) });
      } finally {
        await crew.evaluate(({ stop }) => {
          stop();
          window.plainWorker?.terminate();
        });
      }
    },
  };
}
