import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { rawBinary } from "../reference/assembler/binary.js";
import { SUM } from "../reference/assembler/fixtures/programs.js";
import { BUFFER, Call, programCalling } from "../reference/host/fixtures/calls.js";
import { assembleFile } from "../reference/host/load.js";
import { sc140, scratch } from "./fixtures/sc140.js";

/** A folder with these files, and a way to run commands in it. */
function project(files) {
  const cwd = scratch();
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), contents);
  }
  return { path: (name) => join(cwd, name), run: (line, input) => sc140(line.split(" "), { cwd, input }) };
}

describe("asm", () => {
  it("prints a listing, and writes a raw binary that disasm reads", () => {
    const { run, path } = project({ "a.asm": "top push d6  push d7\n" });
    const line = /^00000100 {2}94c0 9620 9720 +push d6 {2}push d7$/m;
    expect(run("asm a.asm --address $100").stdout).toMatch(line);
    run("asm a.asm --endian little -o a.bin");
    expect(readFileSync(path("a.bin"), "hex")).toBe("c09420962097");
    const { stdout } = run("disasm a.bin --endian little --address 256");
    expect(stdout).toMatch(line);
    expect(stdout).toContain("; 1 set, 0 unknown words");
  });

  it.skipIf(spawnSync("readelf", ["-v"]).error).each(["big", "little"])(
    "writes %s-endian ELF that readelf accepts",
    (endian) => {
      const { run, path } = project({ "a.asm": `${SUM} section .bss\nroom ds 64\n` });
      run(`asm a.asm --endian ${endian} -o a.eld`);
      const { stdout, stderr } = spawnSync("readelf", ["-a", path("a.eld")], { encoding: "utf8" });
      expect(stderr).toBe("");
      expect(stdout).toMatch(new RegExp(`${endian} endian.*Star\\*Core.*GLOBAL +DEFAULT +1 _main`, "s"));
    },
  );

  it("prints every error with its place and line, as plain text", () => {
    const { run } = project({ "a.asm": " include 'lib\\b.inc'\n\tjsr _far ; \x1b[2J\n", "lib/b.inc": " dcb 300,0\n" });
    const { status, stderr, stdout } = run("asm a.asm");
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toContain('a.asm:2:6: error: undefined symbol "_far"\n   jsr _far ; \\u001b[2J\n       ^\n');
    expect(stderr).toMatch(/^lib.b\.inc:1:6: error: the value 300/m);
  });

  it("takes undefined symbols from flags or an executable, or lets them pass", () => {
    const { run } = project({ "a.asm": " jsr _far\n", "lib.asm": " org $1234\n_far rts\n" });
    run("asm lib.asm -o lib.eld");
    expect(run("asm a.asm --symbols lib.eld").stdout).toContain("3304 3234 8000");
    expect(run("asm a.asm -D _far=$1234").stdout).toContain("3304 3234 8000");
    expect(run("asm a.asm --allow-undefined")).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("undefined symbols: _far"),
    });
  });

  it("warns of a source with nothing in it", () => {
    expect(project({ "a.asm": "" }).run("asm a.asm").stderr).toContain("no code or data");
  });

  it("does not write over its source", () => {
    expect(project({ "a.asm": " nop" }).run("asm a.asm -o ./a.asm")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("would replace"),
    });
  });
});

describe("source files", () => {
  const source = `; caf\u00e9\n${SUM}`;
  const utf16 = (text) => Buffer.from(text, "utf16le");

  it.each(
    Object.entries({
      CRLF: source.replaceAll("\n", "\r\n"),
      CR: source.replaceAll("\n", "\r"),
      "a byte-order mark": `\ufeff${source}`,
      "UTF-16": utf16(`\ufeff${source}`),
      "big-endian UTF-16 with no mark": utf16(source).swap16(),
      "Latin-1": Buffer.from(source, "latin1"),
      tabs: source.replace(/ +/g, "\t"),
      "upper case": source.toUpperCase(),
      "no final newline": source.trimEnd(),
      "a DOS end mark": `${source}\x1a`,
      "typeset minus signs and spaces": source.replaceAll("-", "\u2212").replaceAll(" ", "\u00a0"),
      "typeset quotes": source.replace("'0'", "\u20180\u2019").replace('"sum"', "\u201csum\u201d"),
    }),
  )("give the same program with %s", (_, contents) => {
    const { path } = project({ "plain.asm": source, "other one.asm": contents });
    expect(rawBinary(assembleFile(path("other one.asm")))).toEqual(rawBinary(assembleFile(path("plain.asm"))));
  });

  it("are found by INCLUDE beside their includer or in a named folder, to a limited depth", () => {
    const { path } = project({
      "a.asm": ' include "b.inc"',
      "lib/b.inc": " include c.inc",
      "lib/c.inc": " dcb 7",
      "loop.asm": " include loop.asm",
    });
    expect([...assembleFile(path("a.asm"), { includeFolders: [path("lib")] }).segments[0].bytes]).toEqual([7]);
    expect(() => assembleFile(path("a.asm"))).toThrow("found no file to include");
    expect(() => assembleFile(path("loop.asm"))).toThrow("nest deeper than the limit");
  });
});

describe("exec", () => {
  it("runs a source or its ELF file with the standard streams, and exits as it does", () => {
    const { run } = project({
      "a.asm": programCalling(
        [
          [Call.read, 0, BUFFER, 9],
          [Call.write, 1, BUFFER, 2],
        ],
        7,
      ),
    });
    run("asm a.asm -o a.eld");
    for (const file of ["a.asm", "a.eld"])
      expect(run(`exec ${file}`, "hi")).toMatchObject({ status: 7, stdout: "hi", stderr: "" });
  });

  it("traces and counts on standard error", () => {
    const { stderr } = project({ "a.asm": " inc d0  inc d1\n stop" }).run("exec a.asm --trace --stats");
    expect(stderr).toMatch(
      /^00000000 {2}inc d0 {2}inc d1 +; d0=0000000001 d1=0000000001\n00000004 {2}stop\n2 sets, 3 instructions, \d+ cycles\n$/,
    );
  });

  it.each([
    ["exec a.asm --max-steps 50", "still running at $00000000 (spin) after 50 sets"],
    ["exec a.asm --root nowhere", "cannot use nowhere as the root folder"],
    ["exec cut.eld", "cut.eld is truncated"],
    ["exec a.bin", "a.bin is a binary file"],
    ["disasm a.elb", "a.elb is a library (an ar archive), not code"],
    ["check a.elb", "a.elb is a library (an ar archive)"],
    ["disasm a.asm", "a.asm is text"],
    ["disasm missing.eld", "cannot read missing.eld"],
  ])("exits with 2 and one line for %s", (line, message) => {
    const { status, stderr } = project({
      "a.asm": "spin bra spin",
      "cut.eld": "\x7fELF\x01",
      "a.elb": "!<arch>\n",
      "a.bin": "\x90\xc0\0\0\0",
    }).run(line);
    expect([status, stderr.split("\n")]).toEqual([2, [expect.stringContaining(message), ""]]);
  });
});
