import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { MAIN, ROOT, sc140, scratch } from "../cli/fixtures/sc140.js";
import { selectGroups } from "../generator/select.js";

const VITEST = realpathSync(join(ROOT, "node_modules/vitest"));

/** A user's project, with both packages installed and some tests exported. */
function projectWith(...args: string[]) {
  const root = scratch();
  const tests = join(root, "sc140");
  mkdirSync(join(root, "node_modules"));
  symlinkSync(ROOT, join(root, "node_modules/sc140-conformance"), "junction");
  symlinkSync(VITEST, join(root, "node_modules/vitest"), "junction");
  writeFileSync(join(root, "package.json"), "{}");
  // Vite would transform a linked package as if it were the project's source. It leaves an installed one to Node.
  const external = "server: { deps: { external: [/[\\\\/]dist[\\\\/]/] } }";
  const generate = () => expect(sc140(["generate", "--format", "vitest", "--out", tests, ...args]).status).toBe(0);
  generate();
  const config = join(tests, "vitest.config.ts");
  writeFileSync(config, readFileSync(config, "utf8").replace("test: {", `test: { ${external},`));
  const run = (env = {}) => {
    const report = join(root, "report.json");
    const flags = ["run", "--root", tests, "--reporter=json", `--outputFile=${report}`];
    const { status } = spawnSync(process.execPath, [join(VITEST, "vitest.mjs"), ...flags], {
      cwd: root,
      env: { PATH: process.env.PATH, ...env },
    });
    const results = JSON.parse(readFileSync(report, "utf8")).testResults.flatMap((file) => file.assertionResults);
    const titles = (outcome: string) =>
      results
        .filter((each) => each.status === outcome)
        .map(({ title }) => title)
        .sort();
    return { status, results, titles, messages: results.flatMap((each) => each.failureMessages).join("\n") };
  };
  return { root, tests, generate, run };
}

// The suites of long cases take most of the time to make, and are exported alike, so a group stands for each.
test.each([
  { suites: ["encoding", "semantics", "programs", "rules"], filter: [] },
  { suites: ["sequences", "interrupts", "eonce"], filter: ["edited-frames", "interrupt-vectors", "eonce/*"] },
])("the exported tests of $suites pass against the reference, and each form and rule has one", ({ suites, filter }) => {
  const flags = ["--suite", suites.join(), ...filter.flatMap((glob) => ["--filter", glob])];
  const { status, results, titles } = projectWith(...flags).run();
  expect(results.filter((each) => each.status !== "passed")).toEqual([]);
  expect(status).toBe(0);
  const covered = new Set(titles("passed").map((title) => title.replace(/ \((page .*|not in the manual)\): .*/, "")));
  expect(selectGroups({ suites, filter }).filter(({ title }) => !covered.has(title))).toEqual([]);
});

test("a wrong adapter in a child process fails its own instruction, with a case to look at", () => {
  const { status, titles, messages } = projectWith("--filter", "sxt.b", "--filter", "asra").run({
    SC140_ADAPTER: `"${process.execPath}" "${MAIN}" serve --mutant asra-logical`,
  });
  expect(status).toBe(1);
  expect(titles("failed")).toEqual(
    ["big", "little"].map((order) => expect.stringMatching(`^ASRA Rx \\(page A-\\d+\\): execute, ${order} endian$`)),
  );
  expect(titles("passed")).toHaveLength(6);
  expect(messages).toMatch(/source +asra \w+\n[\s\S]*differs +\w+ +expected \w+ +actual \w+[\s\S]*manual +page A-/);
});

test("what an adapter in the config file does not support is skipped, even if it is one case of many", () => {
  const { tests, generate, run } = projectWith("--filter", "mark", "--filter", "asra");
  const config = `
    import { referenceAdapter } from ${JSON.stringify(join(ROOT, "dist/suites/adapters/reference.js"))};
    const { execute, decode } = referenceAdapter();
    let decoded: number = 0;
    const partly = (request) => (++decoded % 3 === 0 ? { unsupported: "not yet" } : decode(request));
    export default { adapter: { name: "mine", version: "1", execute, decode: partly } };`;
  writeFileSync(join(tests, "sc140.config.ts"), config);
  generate();
  const { status, titles } = run();
  expect(status).toBe(0);
  expect(titles("passed").map((title) => title.split(": ")[1])).toEqual(["execute, big endian", "execute, big endian"]);
  expect(titles("skipped")).toHaveLength(6);
});

test("a file of format 1 still runs, and the config can say what the adapter lacks", () => {
  const { tests, run } = projectWith("--filter", "semantics/abs/*/corner-*");
  copyFileSync(
    join(ROOT, "generator/export/fixtures/format-1/semantics/sxt.b.test.ts.txt"),
    join(tests, "semantics/sxt.b.test.ts"),
  );
  writeFileSync(
    join(tests, "sc140.config.ts"),
    `import { referenceAdapter } from ${JSON.stringify(join(ROOT, "dist/suites/adapters/reference.js"))};
    const reference = referenceAdapter();
    const execute = (request) => {
      if (parseInt(request.registers.pc, 16) >= 0x80000) throw new Error("no such memory");
      const reply = reference.execute(request);
      return { ...reply, registers: { ...reply.registers, l0: "1" } };
    };
    export default { adapter: { ...reference, execute }, ignore: ["Ln"], memory: [{ address: "0", length: 0x80000 }] };`,
  );
  const { status, titles, results } = run();
  expect([status, titles("passed").length]).toEqual([0, results.length]);
  expect(titles("passed")).toContainEqual(expect.stringMatching(/^SXT.B/));
});

test("a doubtful mismatch fails only if the config is strict", () => {
  const { root, tests, run } = projectWith("--suite", "semantics", "--filter", "add2");
  writeFileSync(
    join(root, "adapter.mjs"),
    `import { referenceAdapter } from ${JSON.stringify(join(ROOT, "dist/suites/adapters/reference.js"))};
    const reference = referenceAdapter();
    const execute = (request) => {
      const reply = reference.execute(request);
      return { ...reply, registers: { ...reply.registers, sr: (BigInt("0x" + request.registers.sr) | 1n).toString(16) } };
    };
    export default { ...reference, execute };`,
  );
  const env = { SC140_ADAPTER_MODULE: "adapter.mjs" };
  expect(run(env).titles("passed")).toHaveLength(2);
  writeFileSync(join(tests, "sc140.config.ts"), "export default { strict: true };");
  expect(run(env).messages).toMatch(/SR\.C +expected 0 +actual 1 +\(doubtful\)/);
});

test("an adapter that does not start fails every test", () => {
  const { status, results, titles, messages } = projectWith("--filter", "mark").run({
    SC140_ADAPTER: "./no-such-adapter",
  });
  expect([status, titles("failed").length]).toEqual([1, results.length]);
  expect(messages).toContain("no-such-adapter");
});
