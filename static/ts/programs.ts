// Unpacks the two Go programs. The file is their two lengths, then both in one Brotli stream.

import startDecoder, { BrotliStreamResultCode, DecompressStream } from "brotli-dec-wasm/web";
import { fetched, inflated } from "./assets";
import { soon } from "./soon";

const headerBytes = 8;
/** Each step takes a few milliseconds, so the first screen scrolls meanwhile. */
const inputStep = 1 << 17;
const outputStep = 1 << 20;

export interface Programs {
  page: Promise<WebAssembly.Module>;
  engine: Promise<WebAssembly.Module>;
}

export async function loadPrograms(): Promise<Programs> {
  const [file] = await Promise.all([fetched("programs"), inflated("decoder").then((decoder) => startDecoder({ module_or_path: decoder }))]);
  const header = new DataView(file);
  const [pageBytes, engineBytes] = [header.getUint32(0, true), header.getUint32(4, true)];
  const both = new Uint8Array(pageBytes + engineBytes);
  const stream = new DecompressStream();
  let [read, written] = [headerBytes, 0];

  // Compiling from bytes makes the host's MIME types irrelevant.
  const unpack = async (from: number, to: number) => {
    while (written < to) {
      const result = stream.decompress(new Uint8Array(file, read, Math.min(inputStep, file.byteLength - read)), outputStep);
      const [output, code] = [result.buf, result.code];
      both.set(output, written);
      written += output.length;
      read += result.input_offset;
      result.free();
      if (written < to && code !== BrotliStreamResultCode.NeedsMoreOutput && (read >= file.byteLength || code === BrotliStreamResultCode.ResultSuccess)) {
        throw new Error("its download was cut short");
      }
      await new Promise<void>(soon);
    }
    return { module: WebAssembly.compile(both.subarray(from, to)) };
  };
  const page = (await unpack(0, pageBytes)).module;
  const engine = (await unpack(pageBytes, both.length)).module;
  stream.free();
  return { page, engine };
}
