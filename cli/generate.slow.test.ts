import { appendFileSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv2020 } from "ajv/dist/2020.js";
import { describe, expect, test } from "vitest";
import { chaptersOf, fileNameOf } from "../generator/export/chapters.js";
import { selectGroups } from "../generator/select.js";
import { ROOT, sc140, scratch } from "./fixtures/sc140.js";

const generate = (out: string, ...args: string[]) => sc140(["generate", "--out", out, ...args]);
const read = (...path: string[]) => readFileSync(join(...path), "utf8");
const filters = (...globs: string[]) => globs.flatMap((glob) => ["--filter", glob]);
const filesIn = (folder: string) => readdirSync(folder, { recursive: true }).map(String).sort();

describe("jsonl", () => {
  const SOME = ["add2", "pushn", "trap", "A.5", "kernel fir"];

  test("holds the suites' cases, valid by the schema beside them, and replay runs them", () => {
    const out = scratch();
    const { status, stdout } = generate(out, "--format", "jsonl", "--seed", "5", ...filters(...SOME));
    const { files, cases } = JSON.parse(read(out, "manifest-jsonl.json"));
    const vectors = files
      .filter(({ path }) => path.endsWith(".jsonl"))
      .flatMap(({ path }) =>
        read(out, path)
          .trimEnd()
          .split("\n")
          .map((line) => JSON.parse(line)),
      );
    expect(status).toBe(0);
    expect(stdout).toContain(`Wrote ${cases.toLocaleString("en-US")} cases in 8 files.`);
    expect(vectors).toEqual(selectGroups({ filter: SOME }).flatMap((group) => [...group.cases(5)]));
    const valid = new Ajv2020().compile(JSON.parse(read(out, "case.schema.json")));
    expect(vectors.filter((vector) => !valid(vector))).toEqual([]);
    expect(valid({ ...vectors[0], expected: {} })).toBe(false);
    expect(sc140(["replay", out]).stdout).toContain(`PASSED: ${cases.toLocaleString("en-US")} passed`);
  });
});

test.each(["jsonl", "vitest", "asm", "elf"])("%s gives the same bytes for the same seed only", (format) => {
  const [first, second, other] = ["1", "1", "2"].map((seed) => {
    const out = scratch();
    generate(out, "--format", format, "--filter", "rts", "--seed", seed);
    return JSON.parse(read(out, `manifest-${format}.json`)).files;
  });
  expect(second).toEqual(first);
  expect(other).not.toEqual(first);
});

test("file names are safe on every system, and no two instructions or rules share one", () => {
  const groups = selectGroups();
  const paths = chaptersOf(groups, 1).map(({ path }) => path);
  expect(paths.filter((path) => !/^[a-z]+\/[a-z\d][a-z\d.-]*$/.test(path))).toEqual([]);
  expect(paths.length).toBe(new Set(groups.map(({ id }) => id.split("/", 2).join("/"))).size);
  expect(["CON", "aux.w", "cont", "G.P.?", "..", "a:b c"].map(fileNameOf)).toEqual([
    ...["con_", "aux_.w", "cont", "g.p._", "__", "a_b_c"],
  ]);
});

describe("programs", () => {
  test("exec shows the verdict, and exits by it", () => {
    const out = scratch();
    generate(out, "--format", "asm", "--filter", "sxt.b");
    generate(out, "--format", "elf", "--filter", "sxt.b");
    const source = join(out, "semantics/sxt.b.asm");
    expect(sc140(["exec", "--check", join(out, "semantics/sxt.b.elf")])).toMatchObject({
      status: 0,
      stderr: "PASSED\n",
    });
    writeFileSync(source, read(source).replace(/(; Case 3:.*?)sxt\.b /s, "$1not "));
    const { status, stderr } = sc140(["exec", source]);
    expect(status).toBe(1);
    expect(stderr).toMatch(/^FAILED at case 3: \$\w+ \(now_d\d+\) expected \w{8}, actual \w{8}\n$/);
  });

  test("a program of format 1 still runs, and a later export replaces it", () => {
    const out = scratch();
    cpSync(join(ROOT, "generator/export/fixtures/format-1"), out, { recursive: true });
    expect(sc140(["exec", join(out, "semantics/sxt.b.asm")])).toMatchObject({ status: 0, stderr: "PASSED\n" });
    expect(generate(out, "--format", "asm", "--filter", "mark").stdout).toContain("Removed 1 ");
  });

  test("what is left out is in the output and in the manifest", () => {
    const out = scratch();
    const { stdout } = generate(out, "--format", "asm", ...filters("stop", "mark", "A.5"));
    const { omitted, omittedSuites } = JSON.parse(read(out, "manifest-asm.json"));
    expect(stdout).toMatch(/the encoding suite .*\n +the rules suite .*\n +\d+ cases +It ends in STOP/);
    expect(omittedSuites).toEqual(["encoding", "rules"]);
    expect(omitted).toMatchObject([{ reason: "halts", ids: expect.arrayContaining(["semantics/stop/none/random-1"]) }]);
  });
});

describe("--template", () => {
  const templateOf = (name: string, text: string) => {
    const path = join(scratch(), name);
    writeFileSync(path, text);
    return path;
  };

  test("renders each instruction, unescaped, into files with the template's extension", () => {
    const out = scratch();
    const text = "\ufeff// {{subject}}\r\n{{#each cases}}{{identifier id}} {{source}} {{json request.op}}\r\n{{/each}}";
    generate(out, "--template", templateOf("my cases.c.hbs", text), "--filter", "semantics/mark/none/random-1");
    expect(read(out, "semantics/mark.c")).toMatch(/^\/\/ MARK\nsemantics_mark_none_random_1 mark "execute"\n$/);
  });

  test.each([
    ["{{#each cases}}", /t\.hbs: Parse error/],
    ["{{subjet}}", /t\.hbs: "subjet" not defined/],
    ["{{shout subject}}", /t\.hbs: .*"shout"/],
  ])("explains %s, and writes nothing", (text, message) => {
    const out = scratch();
    const { status, stderr } = generate(out, "--template", templateOf("t.hbs", text), "--filter", "mark");
    expect([status, filesIn(out)]).toEqual([2, []]);
    expect(stderr).toMatch(message);
  });
});

describe("the folder", () => {
  const again = (out: string, ...globs: string[]) =>
    generate(out, "--format", "jsonl", "--suite", "semantics", ...filters(...globs));

  test("a later export removes the earlier one's files, unless they were changed", () => {
    const out = scratch();
    again(out, "mark", "stop", "wait");
    appendFileSync(join(out, "semantics/wait.jsonl"), "\n");
    writeFileSync(join(out, "semantics/notes.txt"), "mine");
    expect(again(out, "mark").stdout).toMatch(/Removed 1 .*\nKept semantics\/wait.jsonl/);
    expect(filesIn(join(out, "semantics"))).toEqual(["mark.jsonl", "notes.txt", "wait.jsonl"]);
  });

  test.each(["semantics/stop.jsonl", "case.schema.json", "manifest-jsonl.json"])("someone's %s stays", (path) => {
    const out = scratch();
    mkdirSync(join(out, "semantics"));
    writeFileSync(join(out, path), "mine");
    const before = filesIn(out);
    const { status, stderr } = again(out, "mark", "stop");
    expect([status, filesIn(out), read(out, path)]).toEqual([2, before, "mine"]);
    expect(stderr).toContain("is in the way");
  });

  test("a manifest cannot have a file outside the folder removed", () => {
    const outer = scratch();
    const out = join(outer, "out");
    again(out, "mark");
    writeFileSync(join(outer, "mark.jsonl"), read(out, "semantics/mark.jsonl"));
    const manifest = join(out, "manifest-jsonl.json");
    writeFileSync(manifest, read(manifest).replace("semantics/mark", "../mark"));
    expect(again(out, "stop").status).toBe(2);
    expect(existsSync(join(outer, "mark.jsonl"))).toBe(true);
  });
});

test.each([
  [[], "give --format"],
  [["--format", "json"], "Allowed choices are jsonl"],
  [["--format", "jsonl", "--filter", "markk"], "Did you mean MARK"],
  [["--format", "jsonl", "--filter", "semantics/mark/none/no-such"], "none of the selected cases"],
  [["--format", "jsonl", "--endian", "little"], "--endian and --origin are for"],
  [["--format", "asm", "--origin", "0x100"], "a multiple of $1000"],
  [["--format", "asm", "--suite", "rules"], "cannot hold the rules suite"],
  [["--format", "asm", "--filter", "stop"], "It ends in STOP"],
  [["--format", "elf", "--template", "t.hbs"], "a template writes text"],
  [["--template", "missing.hbs"], "cannot read missing.hbs"],
])("%j is refused", (args, message) => {
  const { status, stderr } = generate(scratch(), ...args);
  expect(status).toBe(2);
  expect(stderr).toContain(message);
});
