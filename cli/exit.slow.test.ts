import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "vitest";
import { casesOf, fixture, folderFor, watchProcesses } from "../suites/adapters/fixtures/runs.js";
import { jsonLines } from "../suites/fixtures/files.js";
import { start } from "./fixtures/sc140.js";

const EXITS_WITH_7 = " move.w #7,d0\n move.w #9999,d1\nagain deceq d1\n bf again\n_exit stop\n";

function folderWith(context, files) {
  const cwd = folderFor(context);
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  return cwd;
}

describe.concurrent("a reader that has left changes no status", () => {
  test.for([
    ["exec seven.asm --trace --stats", 7],
    ["check nothing.asm", 2],
    ["check broken.asm", 1],
    ["check seven.asm", 0],
    ["asm broken.asm", 1],
    ["asm seven.asm", 0],
    ["disasm seven.asm --raw", 0],
    ["run --filter NOP --adapter ./nothing", 2],
    ["rnu", 2],
    ["--help", 0],
  ])("%s gives %i", async ([line, status], context) => {
    const cwd = folderWith(context, { "seven.asm": EXITS_WITH_7, "broken.asm": " move.w #1,r0  move.w #2,r0\n" });
    const { child, ended } = start(line.split(" "), { cwd });
    child.stdout.destroy();
    child.stderr.destroy();
    context.expect((await ended).status).toBe(status);
  });
});

test.concurrent("more jobs than the system has descriptors for are refused by name", async (context) => {
  const node = ["/bin/sh", "-c", 'ulimit -n 256; exec "$@"', "sh", process.execPath];
  const hello = { id: 0, protocol: 1, name: "idle", version: "1", ops: [] };
  const cwd = folderWith(context, { "idle.sh": `echo '${JSON.stringify(hello)}'; while read -r _; do :; done` });
  const { status, stderr } = await start(["run", "--filter", "NOP", "--adapter", "sh idle.sh", "--jobs", "128"], {
    node,
    cwd,
  }).ended;
  context.expect(stderr).toMatch(/^sc140: The adapter does not start: .*too many open files.*--jobs/);
  context.expect(status).toBe(2);
});

test.concurrent("a Ctrl-C that comes twice still leaves the reports", async (context) => {
  const [cwd, watch] = [folderWith(context, { "cases.jsonl": jsonLines(casesOf("x")) }), await watchProcesses(context)];
  const { child, ended } = start(["replay", "cases.jsonl", "--adapter", watch.command("hang"), "--out", "."], { cwd });
  await watch.stuck;
  // Signals of one kind may merge on their way.
  for (const signal of ["SIGINT", "SIGTERM"]) child.kill(signal);
  context.expect(await ended).toMatchObject({ status: 2, stdout: context.expect.stringContaining("INCOMPLETE") });
  context.expect(JSON.parse(readFileSync(join(cwd, "summary.json"), "utf8")).verdict).toBe("incomplete");
});

test.concurrent("prints are warned of once, and kept", async (context) => {
  const cwd = folderWith(context, { "cases.jsonl": jsonLines(casesOf("..")) });
  const args = ["replay", "cases.jsonl", "--adapter", fixture("prints", "\u001b[2Jstep $ID\n"), "--out", "out"];
  const { status, stderr } = await start(args, { cwd }).ended;
  context.expect(stderr).toMatch(/^sc140: warning: the adapter prints .*adapter\.log\n$/);
  context.expect(readFileSync(join(cwd, "out/adapter.log"), "utf8")).toMatch(/^(\\u001b\[2Jstep \d\n){3}$/);
  context.expect(status).toBe(0);
});

describe.concurrent("a module", () => {
  const moduleWith = (body) => `
    setInterval(() => {}, 1000);
    export default { name: "sim", version: "1", async execute({ registers, memory }) {
      if (memory[0].bytes !== "90c0") { ${body} }
      return { registers: { pc: (parseInt(registers.pc, 16) + 2).toString(16) } };
    } };`;
  const replay = (context, text, ...flags) => {
    const cwd = folderWith(context, { "cases.jsonl": jsonLines(casesOf(".x.")), "sim.mjs": text });
    return start(["replay", "cases.jsonl", "--adapter-module", "sim.mjs", ...flags], { cwd });
  };

  test.for([
    ["for (;;);", /hangs/],
    ["await 0; for (;;);", /hangs/],
    ["for (;;) await 0;", /hangs/],
    ["process.exit(0);", /crashes/],
    ['throw new Error("no such opcode");', /no such opcode/],
    ['return "ok";', /not an object/],
  ])("that does %s loses one case", async ([body, message], context) => {
    const { status, stdout } = await replay(context, moduleWith(body), "--timeout", "1").ended;
    context.expect(stdout).toMatch(message);
    context.expect(stdout).toContain("2 passed, 0 failed, 0 doubtful, 0 skipped, 1 errored");
    context.expect(status).toBe(1);
  });

  test("is heard when it prints, and stopped by a signal when it spins", async (context) => {
    const { child, ended } = replay(context, moduleWith('console.log("spin"); await 0; for (;;);'), "--timeout", "600");
    child.stderr.once("data", () => child.kill("SIGTERM"));
    context.expect(await ended).toMatchObject({ status: 2, stderr: "spin\n" });
  });

  test("that does not load is named", async (context) => {
    const { status, stderr } = await replay(context, 'throw new Error("no licence")').ended;
    context.expect(stderr).toContain("cannot load sim.mjs: no licence");
    context.expect(status).toBe(2);
  });
});
