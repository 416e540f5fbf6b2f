import { parentPort } from "node:worker_threads";

/** The other end of a `Maker`. It answers with a pack, or with nothing if that is in the cache now. */
export function answerMaker(packOf: (id: string) => Buffer | undefined): void {
  parentPort?.on("message", (id: string) => {
    const pack = packOf(id);
    // A small buffer shares its memory with others, and must be copied.
    parentPort?.postMessage(pack, pack && pack.length === pack.buffer.byteLength ? [pack.buffer as ArrayBuffer] : []);
  });
}
