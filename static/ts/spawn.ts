// Starts workers from one compiled module, so replacing one needs no download.

import { scriptAddress } from "./assets";

export interface Spawned {
  send(data: Uint8Array<ArrayBuffer>): void;
  terminate(): void;
}

// A classic worker from a Blob is the only kind that a sandboxed frame may start.
const source = scriptAddress(WORKER_SOURCE);

export function spawn(engine: Promise<WebAssembly.Module>, receive: (data: Uint8Array) => void, crashed: (reason: string) => void): Spawned {
  let worker: Worker | undefined;
  let live = true;
  const crash = (reason: string) => live && crashed(reason);
  engine
    .then((module) => {
      if (!live) {
        return;
      }
      worker = new Worker(source);
      worker.onmessage = ({ data }: MessageEvent<Uint8Array | string>) => (typeof data === "string" ? crash(data) : live && receive(data));
      worker.onerror = (event) => {
        event.preventDefault();
        crash(event.message || "its script failed");
      };
      worker.postMessage(module);
    })
    .catch((error: Error) => crash(error.message));
  return {
    send: (data) => worker?.postMessage(data, [data.buffer]),
    terminate: () => {
      live = false;
      worker?.terminate();
    },
  };
}
