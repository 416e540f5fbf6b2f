import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { scratch } from "../../cli/fixtures/sc140.js";
import { assemble } from "../assembler/assemble.js";
import { Labels } from "../elf/labels.js";
import { execute } from "./execute.js";
import { BUFFER, Call, Mode, programCalling } from "./fixtures/calls.js";
import { Tracer } from "./trace.js";

const { open, close, read, write, seek, unlink } = Call;
const opening = (name, mode) => [open, name, Mode[mode], 0o666];

function run(calls, options = {}) {
  const program = assemble(programCalling(calls), { endian: options.endian });
  const seen = { output: "", error: "", warnings: [] };
  const streams = {
    input: (buffer) => Buffer.from("typed").copy(buffer),
    output: (bytes) => (seen.output += Buffer.from(bytes)),
    error: (bytes) => (seen.error += Buffer.from(bytes)),
  };
  const { core, failure } = execute(program, {
    folder: scratch(),
    streams,
    warn: (text) => seen.warnings.push(text),
    ...options,
  });
  expect(failure).toBeUndefined();
  const longs = (name) => calls.map((_, n) => core.memory.read(program.symbols.get(name + n), 4));
  return { ...seen, results: longs("block"), failed: longs("errno").map(Boolean) };
}

describe("host calls", () => {
  it.each(["big", "little"])("serve the standard streams, %s endian", (endian) => {
    const calls = [
      [read, 0, BUFFER, 64],
      [write, 1, BUFFER, 4],
      [write, 2, "oops", 4],
    ];
    expect(run(calls, { endian })).toMatchObject({
      results: [5, 4, 4],
      failed: [false, false, false],
      output: "type",
      error: "oops",
    });
  });

  it("create, seek, read, append to and remove files", () => {
    const folder = scratch();
    writeFileSync(join(folder, "a"), "old and long");
    writeFileSync(join(folder, "b"), "");
    const calls = [
      [opening("a", "w+b"), 3],
      [[write, 3, "abcdef", 6], 6],
      [[seek, 3, -4, 2], 2],
      [[seek, 3, 1, 1], 3],
      [[read, 3, BUFFER, 9], 3],
      [[read, 3, BUFFER, 9], 0],
      [[close, 3], 0],
      [opening(".\\a", "ab"), 3],
      [[seek, 3, 0, 0], 0],
      [[write, 3, BUFFER, 3], 3],
      [[unlink, "b"], 0],
    ];
    expect(
      run(
        calls.map(([call]) => call),
        { folder },
      ).results,
    ).toEqual(calls.map(([, result]) => result));
    expect([readdirSync(folder), readFileSync(join(folder, "a"), "utf8")]).toEqual([["a"], "abcdefdef"]);
  });

  it("fail with -1 and an error code", () => {
    const calls = [
      opening("missing", "rb"),
      opening(".", "rb"),
      [close, 9],
      [write, 0, BUFFER, 1],
      [read, 1, BUFFER, 1],
      [write, 1, BUFFER, -1],
      [seek, 1, 0, 0],
      [unlink, "missing"],
      [77],
    ];
    expect(run(calls)).toMatchObject({
      results: calls.map(() => -1),
      failed: calls.map(() => true),
      warnings: ["host call 77 is not known, and failed"],
    });
  });
});

describe("the root folder", () => {
  function tree() {
    const top = scratch();
    const [root, outside] = [join(top, "root"), join(top, "root2")];
    mkdirSync(join(root, "bin"), { recursive: true });
    mkdirSync(join(outside, "sub"), { recursive: true });
    writeFileSync(join(outside, "secret"), "secret");
    writeFileSync(join(root, "..data"), "data");
    symlinkSync(join(outside, "secret"), join(root, "to-file"));
    symlinkSync(join(outside, "sub"), join(root, "to-folder"));
    symlinkSync(join(outside, "new"), join(root, "to-nothing"));
    symlinkSync("..data", join(root, "to-data"));
    return { root, outside, folder: join(root, "bin") };
  }

  it("lets a program reach what is under it", () => {
    const options = tree();
    const names = ["../..data", "../to-data", join(options.root, "..data"), "../../root/..data"];
    expect(
      run(
        names.map((name) => opening(name, "rb")),
        options,
      ).results,
    ).toEqual([3, 4, 5, 6]);
  });

  it("is the current folder by default", () => {
    const { results, warnings } = run([opening("../..data", "rb")], { folder: tree().folder });
    expect([results, warnings]).toEqual([[-1], [expect.stringMatching(/"\.\.\/\.\.data", which is outside .*--root/)]]);
  });

  it("keeps a program from all else, by any path or link", () => {
    const options = tree();
    const { outside, root } = options;
    const names = [
      "../../root2/secret",
      "..\\..\\root2\\new",
      join(outside, "secret"),
      "../to-folder/new",
      "../to-folder/../secret",
    ];
    const calls = [
      ...[...names, "../to-file", "../to-nothing"].flatMap((name) => [opening(name, "rb"), opening(name, "wb")]),
      ...names.map((name) => [unlink, name]),
    ];
    expect(run(calls, options).results).toEqual(calls.map(() => -1));
    expect(run([[unlink, "../to-file"]], options).results).toEqual([0]);
    expect(existsSync(join(root, "to-file"))).toBe(false);
    expect(readdirSync(outside, { recursive: true }).sort()).toEqual(["secret", "sub"]);
    expect(readFileSync(join(outside, "secret"), "utf8")).toBe("secret");
  });
});

describe("a run", () => {
  const failureOf = (source) => execute(assemble(source), { maxSteps: 1000 }).failure;

  it("ends with the status that exit was given", () => {
    expect(execute(assemble(programCalling([], -3))).status).toBe(-3);
  });

  it("says where it went wrong", () => {
    expect(failureOf(" nop\nspin bra spin")).toContain("still running at $00000002 (spin) after 1000 sets");
    expect(failureOf("top nop\n dc $90c4")).toContain("no valid execution set at $00000002 (top+$2): ");
    expect(failureOf("top nop")).toContain("ran to $00000002 (top+$2), where nothing was loaded");
    expect(() => failureOf("; nothing")).toThrow("has no code");
  });

  it("can be traced", () => {
    const program = assemble("top move.w #-2,d0\n move.w d0,($100)\n stop");
    const lines = [];
    execute(program, { observers: [new Tracer(Labels.of(program), (line) => lines.push(line.replace(/ {3,}/, " ")))] });
    expect(lines).toEqual([
      "top:",
      "00000000  move.w #-2,d0 ; d0=fffffffffe",
      "00000002  move.w d0,($100) ; (00000100)=fffe",
      "00000006  stop",
    ]);
  });
});

it("stops at an ISAP opcode, and names it", () => {
  const { core, failure } = execute(assemble(" inc d0\nhere inc d0  {isap $123}\n stop"));
  expect(failure).toMatch(/`inc d0 {2}\{isap \$123\}` holds an ISAP opcode.*, at \$00000002 \(here\)$/);
  expect(core.registers.dataNamed("d0").value).toBe(1);
});
