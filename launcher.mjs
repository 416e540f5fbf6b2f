#!/usr/bin/env node
// The build copies this to each entry of the bundle. It runs the bundle's scripts from their compiled form, which Node's
// own loaders cannot do. It imports nothing, as each import costs milliseconds.
const { readFileSync } = process.getBuiltinModule("node:fs");
const { createRequire } = process.getBuiltinModule("node:module");
const { fileURLToPath } = process.getBuiltinModule("node:url");
const { Script } = process.getBuiltinModule("node:vm");

const requirePackage = createRequire(import.meta.url);
const modules = new Map();

/** Another engine has none, or refuses it, and then compiles the source. */
function compiledFormOf(path) {
  try {
    return readFileSync(`${path}.${process.versions.v8}-${process.arch}`);
  } catch {
    return undefined;
  }
}

function load(name) {
  if (!name.startsWith("./")) return requirePackage(name);
  if (!modules.has(name)) {
    const filename = fileURLToPath(new URL(name, import.meta.url));
    const script = new Script(readFileSync(filename, "utf8"), { filename, cachedData: compiledFormOf(filename) });
    const module = { exports: {} };
    modules.set(name, module);
    script.runInThisContext()(module.exports, load, module, import.meta.url, (url) => import(url));
  }
  return modules.get(name).exports;
}

load(import.meta.url.replace(/.*\/(.*)\.js$/, "./$1.bundle"));
