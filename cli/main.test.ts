import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { noCounts } from "../reports/analysis/counts.js";
import { colorsFor } from "../reports/formats/terminal.js";
import { showProgress } from "../session/progress.js";
import { casesOf } from "../suites/adapters/fixtures/runs.js";
import { jsonLines, saved } from "../suites/fixtures/files.js";
import { COMMANDS } from "./commands.js";
import { MAIN, ROOT, sc140, scratch } from "./fixtures/sc140.js";

const commandNamed = async (name) => (await import(join(ROOT, "cli", `${name}.ts`))).default.exitOverride();

test("the help lists every command, and has an example", () => {
  const { status, stdout } = sc140(["--help"]);
  for (const name of COMMANDS.keys()) expect(stdout).toContain(`\n  ${name} `);
  expect(stdout).toContain("Example:\n  sc140 run");
  expect(status).toBe(0);
});

test.each([...COMMANDS.keys()])("%s has help, with an example that uses only options that it has", async (name) => {
  const writeOut = vi.fn();
  const command = (await commandNamed(name)).configureOutput({ writeOut });
  expect(() => command.parse(["--help"], { from: "user" })).toThrow(expect.objectContaining({ exitCode: 0 }));
  const [usage, examples] = writeOut.mock.calls.join("").split("\nExample:\n");
  const own = [...examples.matchAll(new RegExp(`sc140 ${name} (.*)`, "g"))];
  expect(own).not.toEqual([]);
  for (const flag of own.flatMap(([, words]) => words.match(/(?<=^| )--?[a-z-]+/g) ?? []))
    expect(usage).toContain(flag);
});

test("example copies an adapter, but never over a file", () => {
  const cwd = scratch();
  expect(sc140(["example", "c"], { cwd }).status).toBe(0);
  expect(sc140(["example", "python", "adapter.c"], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("exists"),
  });
  expect(readFileSync(join(cwd, "adapter.c"))).toEqual(readFileSync(join(ROOT, "examples/c/adapter.c")));
});

test.each(["asm", "disasm", "check", "exec"])("%s loads none of the packages that make a start slow", (name) => {
  const files = new Set([`./${name}.bundle`, "./main.bundle"]);
  const imports = (file) => [...readFileSync(join(MAIN, "..", file), "utf8").matchAll(/= require\("(.+)"\);$/gm)];
  for (const file of files) if (file.startsWith("./")) for (const [, other] of imports(file)) files.add(other);
  expect(files).toContain("./loaded.data");
  expect([...files].filter((file) => !/^(\.\/|node:)/.test(file))).toEqual([]);
});

test("the command runs under an engine that refuses its compiled form", () => {
  const env = { ...process.env, NODE_OPTIONS: "--max-old-space-size=321" };
  expect(sc140(["asm", saved(" add d0,d1,d2\n")], { env })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("6d51"),
  });
});

test("the engine takes the compiled form of the command, unless that is damaged", () => {
  const copy = scratch();
  for (const path of ["dist/cli", "package.json"]) cpSync(join(ROOT, path), join(copy, path), { recursive: true });
  const spy = `const vm = require("node:vm"), { Script } = vm;
    vm.Script = class extends Script { constructor(...given) { super(...given); console.error(this.cachedDataRejected); } };`;
  const node = ["--require", saved(spy, "spy.cjs"), join(copy, "dist/cli/main.js"), "--version"];
  const run = () => spawnSync(process.execPath, node, { encoding: "utf8" });
  expect(run()).toMatchObject({ status: 0, stderr: expect.stringMatching(/^(false\n)+$/) });
  const form = join(copy, `dist/cli/main.bundle.${process.versions.v8}-${process.arch}`);
  writeFileSync(form, readFileSync(form).fill(0, 4096, 8192));
  expect(run()).toMatchObject({ status: 0, stderr: expect.stringMatching(/^undefined\n/) });
  rmSync(join(copy, "dist/cli/main.bundle"));
  expect(run()).toMatchObject({ status: 2, stderr: expect.stringContaining("the installation is damaged") });
});

test("a mistyped command gets the nearest one", () => {
  expect(sc140(["rnu"])).toMatchObject({ status: 2, stderr: expect.stringContaining("Did you mean run?") });
});

test.each([
  ["run --suite semantic", "semantics"],
  ["run --filter MPYRR", "MPYR"],
  ["generate --format jsonl --out OUT --filter semantics/mpyrr/*", "semantics/mpyr"],
  ["replay CASES --filter ASAR", "ASRA"],
  ["serve --mutant modulo-below-adress-0", "modulo-below-address-0"],
  ["mutants --filter modulo-below-adress-0", "modulo-below-address-0"],
])("%s gets %s suggested", async (line, meant) => {
  const paths = { OUT: scratch(), CASES: saved(jsonLines(casesOf(".", "ASRA"))) };
  const [name, ...words] = line.split(" ").map((word) => paths[word] ?? word);
  await expect((await commandNamed(name)).parseAsync(words, { from: "user" })).rejects.toThrow(`Did you mean ${meant}`);
});

test.each([
  ["a terminal gets colour and a progress bar", true, {}, true, true],
  ["a pipe gets neither, also in CI", false, { CI: "true" }, false, false],
  ["nor does a dumb terminal", true, { TERM: "dumb" }, false, false],
  ["NO_COLOR takes the colour away", true, { NO_COLOR: "1", FORCE_COLOR: "1" }, false, true],
  ["unless it is empty", true, { NO_COLOR: "" }, true, true],
  ["FORCE_COLOR gives colour to a pipe", false, { FORCE_COLOR: "1" }, true, false],
])("%s", (_, isTTY, env, hasColour, hasBar) => {
  onTestFinished(() => vi.unstubAllEnvs());
  for (const [name, value] of Object.entries({ TERM: "xterm", NO_COLOR: undefined, FORCE_COLOR: undefined, ...env }))
    vi.stubEnv(name, value);
  const stream = { isTTY, write: vi.fn() };
  vi.useFakeTimers();
  const end = showProgress(stream, noCounts(), () => 0);
  vi.runOnlyPendingTimers();
  end();
  vi.useRealTimers();
  expect(colorsFor(stream).red("x") !== "x").toBe(hasColour);
  expect(stream.write.mock.calls.length > 0).toBe(hasBar);
});
