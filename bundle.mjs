// Makes the command quick to start. It becomes a few scripts, which `launcher.mjs` runs. They hold the results of the work
// that every start would otherwise repeat. The library stays as the compiler wrote it.
import { copyFileSync, readdirSync, writeFileSync } from "node:fs";
import { basename, isAbsolute, join, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { crc32 } from "node:zlib";
import { build } from "rolldown";

/** All files of the bundle lie here, so that one relative path leads from each of them to an asset. */
const FOLDER = resolve("dist/cli");
const ENTRIES = ["main.js", "case-maker.js", "fuzz-maker.js"].map((name) => join(FOLDER, name));
/** The packages that every run needs. Their licences go with them. */
const BUNDLED = ["commander", "env-paths", "fastest-levenshtein", "picocolors", "pure-rand", "shlex", "zod"];
const DATA_SUFFIX = ".data";
const IMPORT_OF_NO_CHUNK = /\bimport\((?!"\.)/g;
const HAS_SCHEMAS = /from "(zod|\.\/table\.js)"/;

/** Modules that are run here, and replaced by their exports. A function among those takes nothing, and is run too. */
const EVALUATED = [
  "spec/loaded.js",
  "cli/overview.js",
  "generator/coverage/bins.js",
  "reports/html/precompiled.js",
].map((path) => resolve("dist", path));

const load = (path) => import(pathToFileURL(resolve(path)));

/** Lists, and the fields of operands, are written once if they are equal. Any other record keeps its identity. */
const isRepeated = (value) =>
  Array.isArray(value) || value instanceof Set || ["places", "word", "extraCycles"].some((key) => key in value);

/** A function that makes the same exports. */
async function sourceOf(exports) {
  const { Pattern } = await load("dist/spec/pattern.js");
  const names = new Map();
  const parts = new Map();
  const lines = [];
  const define = (text) => `v${lines.push(`var v${lines.length + 1}=${text};\n`)}`;
  const part = (text) => parts.get(text) ?? parts.set(text, define(text)).get(text);
  const list = (items) => `[${[...items].map(nameOf)}]`;
  // One function for each shape of record compiles far faster than a literal for each record.
  const record = (value) => {
    const keys = Object.keys(value).map((key, place) => `${JSON.stringify(key)}:arguments[${place}]`);
    return `${part(`function(){return {${keys}}}`)}(${Object.values(value).map(nameOf)})`;
  };
  const WRITERS = new Map([
    [Array, list],
    [Object, record],
    [Set, (value) => `new Set(${list(value)})`],
    [Map, (value) => `new Map([${[...value].map(list)}])`],
    [
      Pattern,
      (value) => `${part("(fields) => Object.assign(Object.create(Pattern.prototype), fields)")}(${record(value)})`,
    ],
    [Function, ({ path, line }) => path && `blameOf(${nameOf(basename(path))},${line})`],
  ]);
  function nameOf(value) {
    if (Object(value) !== value) return typeof value === "string" ? JSON.stringify(value) : inspect(value);
    if (!names.has(value)) {
      const text = WRITERS.get(value.constructor)?.(value);
      if (!text) throw new Error(`the bundle cannot hold ${inspect(value)}`);
      names.set(value, isRepeated(value) ? part(text) : define(text));
    }
    return names.get(value);
  }
  const whole = record(exports);
  // The parentheses have the engine compile it in one pass.
  return `exports.make = (function (Pattern, blameOf) {\n${lines.join("")}return ${whole};\n});\n`;
}

/** Writes a script in the shape that the launcher calls, and beside it all its functions as this engine compiles them. */
function writeScript(name, code) {
  const path = join(FOLDER, name);
  const source = `(function (exports, require, module, launcherUrl, importModule) {"use strict";${code}\n})`;
  setFlagsFromString("--no-lazy");
  const script = new Script(source, { filename: name });
  setFlagsFromString("--lazy");
  writeFileSync(path, source);
  const [form, checksum] = [script.createCachedData(), Buffer.alloc(Uint32Array.BYTES_PER_ELEMENT)];
  checksum.writeUInt32BE(crc32(form, crc32(source)));
  writeFileSync(`${path}.${process.versions.v8}-${process.arch}`, Buffer.concat([checksum, form]));
}

/** The data goes around the bundler, which would print it at three times the size. */
async function evaluate(id) {
  const exports = await load(id);
  const file = `${basename(id, ".js")}${DATA_SUFFIX}`;
  const isCalled = (name) => typeof exports[name] === "function";
  const names = Object.keys(exports);
  const results = Object.fromEntries(names.map((name) => [name, isCalled(name) ? exports[name]() : exports[name]]));
  writeScript(file, await sourceOf(results));
  return `
    import { Pattern } from ${JSON.stringify(resolve("dist/spec/pattern.js"))};
    import { blameOf } from ${JSON.stringify(resolve("dist/spec/table.js"))};
    import { make } from "./${file}";
    const made = make(Pattern, blameOf);
    export const ${names.map((name) => `${name} = ${isCalled(name) ? "() => " : ""}made.${name}`)};`;
}

/** Lets the bundler leave out the top-level constants that nothing uses, and with them the packages that they need. */
function withPureConstants(code, { body }) {
  const values = body
    .flatMap((statement) => (statement.declaration ?? statement).declarations ?? [])
    .flatMap(({ init }) => (["CallExpression", "ObjectExpression"].includes(init?.type) ? [init] : []));
  return values.reduceRight(
    (text, { start, end }) =>
      `${text.slice(0, start)}/* @__PURE__ */ (() => (${text.slice(start, end)}))()${text.slice(end)}`,
    code,
  );
}

const plugin = {
  name: "sc140",
  load: async (id) => (EVALUATED.includes(id) ? evaluate(id) : undefined),
  transform(code, id) {
    // Commander needs it only for subcommands that are programs, and it brings in all of Node's networking.
    if (id.startsWith(resolve("node_modules/commander"))) return code.replace("require('node:child_process')", "{}");
    if (!id.startsWith(resolve("dist"))) return code;
    // A module finds its assets from where the compiler put it.
    const path = JSON.stringify(relative(FOLDER, id).replaceAll("\\", "/"));
    const marked = HAS_SCHEMAS.test(code) ? withPureConstants(code, this.parse(code)) : code;
    return marked
      .replaceAll("import.meta.url", `new URL(${path}, launcherUrl).href`)
      .replace(IMPORT_OF_NO_CHUNK, "importModule(");
  },
};

function copyLicence(name) {
  const folder = join("node_modules", name);
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  copyFileSync(join(folder, file), join(FOLDER, `${name}.LICENSE`));
}

export async function bundleCommand() {
  BUNDLED.forEach(copyLicence);
  const isBundled = (id) => id.startsWith(".") || isAbsolute(id) || BUNDLED.includes(id.split("/")[0]);
  const { output } = await build({
    input: ENTRIES,
    platform: "node",
    external: (id) => id.endsWith(DATA_SUFFIX) || !isBundled(id),
    makeAbsoluteExternalsRelative: false,
    plugins: [plugin],
    // No module is imported for its side effects alone.
    treeshake: { moduleSideEffects: false },
    write: false,
    output: {
      format: "cjs",
      entryFileNames: "[name].bundle",
      chunkFileNames: "[name].bundle",
      externalLiveBindings: false,
      comments: false,
      minify: false,
    },
  });
  for (const { fileName, code } of output) writeScript(fileName, code.replace(/^#!.*/, ""));
  for (const entry of ENTRIES) copyFileSync("launcher.mjs", entry);
}
