import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

const ROOT = new URL("./", import.meta.url);
const read = (path) => readFileSync(new URL(path, ROOT), "utf8");

/** From the top down, as the first table of the architecture page has them. */
const FOLDERS = [...read("docs/architecture.md").matchAll(/^\| `(\w+)\/` /gm)].map(([, folder]) => folder);
const folderOf = (path) => path.split("/")[0];

const filesIn = (folder) =>
  readdirSync(new URL(`${folder}/`, ROOT), { recursive: true }).map(
    (name) => `${folder}/${name.replaceAll("\\", "/")}`,
  );
const sources = ["index.ts", ...[...new Set([...FOLDERS, "bench", "crosscheck"])].flatMap(filesIn)].filter(
  (path) => path.endsWith(".ts") && !/\.test\.ts$|\/fixtures\//.test(path),
);

/** Imports of types count, and so do those that wait for a call. */
const imports = new Map(
  sources.map((path) => [
    path,
    [...read(path).matchAll(/\b(?:from |import\(?\s*)"(\.[^"]*)\.js"/g)].map(([, name]) =>
      posix.join(posix.dirname(path), `${name}.ts`),
    ),
  ]),
);

/** One circle for each import that closes one. */
function circlesIn(graph) {
  const done = new Set();
  const visit = (path, trail) => {
    if (trail.includes(path)) return [[...trail.slice(trail.indexOf(path)), path].join(" > ")];
    if (done.has(path)) return [];
    done.add(path);
    return (graph.get(path) ?? []).flatMap((next) => visit(next, [...trail, path]));
  };
  return [...graph.keys()].flatMap((path) => visit(path, []));
}

test("no files import each other in a circle", () => {
  expect(circlesIn(new Map([...imports, ["support/hex.ts", ["index.ts"]]]))).not.toEqual([]);
  expect(circlesIn(imports)).toEqual([]);
});

test("a folder imports only from those above it", () => {
  expect(FOLDERS).toEqual(expect.arrayContaining(["support", "cli"]));
  const climbs = (from, to) => !FOLDERS.slice(0, FOLDERS.indexOf(folderOf(from)) + 1).includes(folderOf(to));
  const wrong = [...imports]
    .filter(([path]) => FOLDERS.includes(folderOf(path)))
    .flatMap(([path, all]) => all.filter((each) => climbs(path, each)).map((each) => `${path} > ${each}`));
  expect(wrong).toEqual([]);
});
