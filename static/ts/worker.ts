// A worker's start-up. The first message is the compiled engine; the rest are for the Go program.

import { soon } from "./soon";

function crash(reason: unknown): void {
  postMessage(reason instanceof Error ? reason.message : String(reason));
}

Object.assign(self, {
  soon,
  reply: (data: Uint8Array<ArrayBuffer>) => postMessage(data, { transfer: [data.buffer] }),
  serve: (receive: (data: Uint8Array) => void) => {
    self.onmessage = (event: MessageEvent<Uint8Array>) => receive(event.data);
  },
});

self.onmessage = async (event: MessageEvent<WebAssembly.Module>) => {
  try {
    const go = new Go();
    const instance = await WebAssembly.instantiate(event.data, go.importObject);
    // The benchmarks read its size.
    Object.assign(self, { memory: instance.exports.mem });
    await go.run(instance);
    crash("the engine stopped");
  } catch (error) {
    crash(error);
  }
};
self.onmessageerror = () => crash("a message could not be read");
