#!/usr/bin/env node
// The build copies this to each entry of the bundle. It runs the bundle's scripts from their compiled form, which Node's
// own loaders cannot do. It imports nothing, as each import costs milliseconds.
const { readFileSync } = process.getBuiltinModule("node:fs");
const { createRequire } = process.getBuiltinModule("node:module");
const { fileURLToPath } = process.getBuiltinModule("node:url");
const { crc32 } = process.getBuiltinModule("node:zlib");
const { Script } = process.getBuiltinModule("node:vm");

const requirePackage = createRequire(import.meta.url);
const modules = new Map();

const CHECKSUM_BYTES = 4;
const UNABLE = 2;

/** Another engine has none, or refuses it, and then compiles the source. The engine would not notice damage. */
function compiledFormOf(path, source) {
  try {
    const file = readFileSync(`${path}.${process.versions.v8}-${process.arch}`);
    const form = file.subarray(CHECKSUM_BYTES);
    return crc32(form, crc32(source)) === file.readUInt32BE() ? form : undefined;
  } catch {
    return undefined;
  }
}

function load(name) {
  if (!name.startsWith("./")) return requirePackage(name);
  if (!modules.has(name)) {
    const filename = fileURLToPath(new URL(name, import.meta.url));
    const source = readFileSync(filename);
    const script = new Script(source.toString(), { filename, cachedData: compiledFormOf(filename, source) });
    const module = { exports: {} };
    modules.set(name, module);
    script.runInThisContext()(module.exports, load, module, import.meta.url, (url) => import(url));
  }
  return modules.get(name).exports;
}

try {
  load(import.meta.url.replace(/.*\/(.*)\.js$/, "./$1.bundle"));
} catch (error) {
  process.stderr.write(`sc140: the installation is damaged: ${error.message}\n`);
  process.exit(UNABLE);
}
