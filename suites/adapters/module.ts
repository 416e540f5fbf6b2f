import { resolve } from "node:path";
import { Writable } from "node:stream";
import { pathToFileURL } from "node:url";
import { InputError, readBytes } from "../../support/input.js";
import { type Adapter, messageOf } from "./adapter.js";
import { serve } from "./serve.js";

/** Loads the default export of a JavaScript or TypeScript file. */
export async function loadAdapterModule(path: string): Promise<Adapter> {
  readBytes(path);
  const url = pathToFileURL(resolve(path)).href;
  let loaded: { default?: Adapter & { default?: Adapter } };
  try {
    loaded = /\.[cm]?ts$/.test(path)
      ? await (await import("tsx/esm/api")).tsImport(url, import.meta.url)
      : await import(url);
  } catch (error) {
    throw new InputError(`cannot load ${path}: ${messageOf(error)}`);
  }
  // A file that is compiled to CommonJS has its default export one level down.
  const adapter = loaded.default?.default ?? loaded.default;
  if (typeof adapter !== "object" || adapter === null)
    throw new InputError(`${path} must export an adapter object as its default`);
  return adapter;
}

/** Gives this process over to a module. What the module prints goes to standard error, and its timers end with the input. */
export async function serveModule(path: string): Promise<never> {
  const { stdin, stdout, stderr } = process;
  const write = stdout.write.bind(stdout);
  const replies = new Writable({ write: (bytes, _, done) => void write(bytes, () => done()) });
  stdout.write = stderr.write.bind(stderr);
  await serve(await loadAdapterModule(path), stdin, replies);
  await new Promise((settle) => replies.end(settle));
  process.exit();
}
