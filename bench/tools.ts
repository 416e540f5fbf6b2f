// Counts the launches that the encoding suite takes, with tools that are right and with tools that lack instructions.
import { selectGroups } from "../generator/select.js";
import { stemOf } from "../spec/form.js";
import { spec } from "../spec/spec.js";
import { connect } from "../suites/adapters/connect.js";
import { OUTCOMES } from "../suites/judge/verdict.js";
import { runCases } from "../suites/runner.js";
import { assemblerTool } from "../suites/tools/assembler.js";
import { disassemblerTool } from "../suites/tools/disassembler.js";
import { assembler, disassembler } from "../suites/tools/fixtures/pretenders.js";
import { type Ending, Launcher } from "../suites/tools/launch.js";
import type { Tool } from "../suites/tools/tool.js";
import { table } from "../support/text.js";

const mnemonics = [...new Set(spec.forms.map(({ mnemonic }) => stemOf(mnemonic)))].filter((name) => name !== "nop");
const lacking = mnemonics.filter((_, at) => at % 10 === 3);
const lacks = new RegExp(`(^|\\s)(${lacking.join("|").replaceAll(".", "\\.")})\\d?(\\s|$)`);

type Pretender = (content: never) => Ending;
const TOOLS: [name: string, (command: string) => Tool, Pretender][] = [
  ["assembler, right", assemblerTool, (source) => assembler(source, {})],
  ["assembler, names every bad line", assemblerTool, (source) => assembler(source, { refuses: lacks })],
  ["assembler, names the first", assemblerTool, (source) => assembler(source, { refuses: lacks, names: "first" })],
  ["assembler, names none", assemblerTool, (source) => assembler(source, { refuses: lacks, names: "none" })],
  ["disassembler, right", disassemblerTool, (file) => disassembler(file, {})],
  ["disassembler, prints .word", disassemblerTool, (file) => disassembler(file, { refuses: lacks })],
  ["disassembler, exits", disassemblerTool, (file) => disassembler(file, { diesOn: lacks })],
];

const cases = selectGroups({ suites: ["encoding"] }).flatMap((group) => [...group.cases(1)]);
const rows = [["tool", "launches", ...OUTCOMES]];
for (const [name, toolOf, pretender] of TOOLS.filter(([each]) => new RegExp(process.argv[2] ?? "").test(each))) {
  let launches = 0;
  Launcher.prototype.run = async (_, content) => {
    launches++;
    return pretender(content as never);
  };
  const connection = await connect(toolOf("tool {}"));
  const counts = new Map<string, number>();
  const own = cases.filter(({ request }) => connection.hello.ops.includes(request.op));
  await runCases([connection], own, (_, { outcome }) => counts.set(outcome, (counts.get(outcome) ?? 0) + 1));
  rows.push([name, String(launches), ...OUTCOMES.map((outcome) => String(counts.get(outcome) ?? 0))]);
}
console.log(
  `All but the right ones lack ${lacking.length} of ${mnemonics.length} mnemonics.\n${table(rows).join("\n")}`,
);
