import { MISTAKES } from "../../suites/adapters/fault.js";
import { type Diagnosis, TOLERATED } from "../../suites/doctor.js";
import { OUTCOMES } from "../../suites/judge/verdict.js";
import { counted, printable } from "../../support/text.js";
import type { Colors } from "../formats/terminal.js";

export function renderDiagnosis({ hello, isTool, faults, outcomes }: Diagnosis, colors: Colors): string {
  const lines: string[] = [];
  if (hello) {
    const { name, version, ops, endian = ["big"], cycles, ignore } = hello;
    const modes = isTool ? "" : `; ${endian.join(" and ")} endian; ${cycles ? "counts" : "no"} cycles`;
    lines.push(`${colors.bold(printable(`${name} ${version}`))}: ${ops.join(", ") || "no operations"}${modes}`);
    if (ignore) lines.push(`  not modelled: ${ignore.join(", ")}`);
    for (const op of ops) {
      const counts = OUTCOMES.map(
        (outcome) => [outcomes.filter((each) => each.op === op && each.outcome === outcome).length, outcome] as const,
      );
      lines.push(
        `  ${op} samples: ${counts.flatMap((count) => (count[0] > 0 ? [count.join(" ")] : [])).join(", ") || "none tried"}`,
      );
    }
    lines.push("");
  }
  for (const { mistake, detail, log } of faults) {
    const tag = TOLERATED.includes(mistake) ? colors.yellow("WARNING") : colors.red("MISTAKE");
    const logged = log ? log.split("\n").map((line) => `  stderr: ${printable(line)}`) : [];
    lines.push(
      colors.bold(`${tag} ${MISTAKES[mistake].title}`),
      `  seen: ${printable(detail)}`,
      ...logged,
      `  fix:  ${MISTAKES[mistake].fix}`,
      "",
    );
  }
  const isSound = faults.length === 0;
  lines.push(
    isSound
      ? colors.green(
          `${isTool ? "The tool can be tested as it is" : "The adapter follows the protocol"}. "sc140 run" judges its results.`,
        )
      : `${counted(faults.length, "thing")} to mend.`,
  );
  return `${lines.join("\n")}\n`;
}
