import type { Colors } from "picocolors/types.js";
import type { Hello } from "../../generator/contract/protocol.js";
import type { Labels } from "../../reference/elf/labels.js";
import { spec } from "../../spec/spec.js";
import type { Comparison, Failure, Note } from "../../suites/compare/compare.js";
import { joinCommand } from "../../support/command-words.js";
import { parseHex } from "../../support/hex.js";
import { BYTE_MASK } from "../../support/sizes.js";
import { brief, counted, firstOf, formatCount, printable } from "../../support/text.js";
import { inputsOf } from "../analysis/inputs.js";
import { divergenceParts } from "../formats/divergence-text.js";
import { type Part, partLines, verdictParts } from "../formats/parts.js";
import { LONGEST_LINE, leftOutOf, nameOf } from "../formats/phrases.js";

/** How `compare` ended. */
export interface Compared extends Pick<Comparison, "failure" | "notes" | "skips" | "stopped" | "labels"> {
  readonly hello: Hello;
  /** How many sets were compared, if none differs. */
  readonly sets: number;
  readonly hostCalls: number;
  /** The program's exit status, if it came to its end. */
  readonly status: number | undefined;
  /** Where the short case is. */
  readonly file: string;
  /** Whether the program's own output ends inside a line. */
  readonly isInLine: boolean;
}

export interface CompareStyle {
  readonly colors: Colors;
  /** What comes before `sc140` in a command, and what comes after the file in a replay. */
  readonly launcher: string;
  readonly replayFlags: readonly string[];
}

const MOST_SKIPS = 10;
const MOST_INPUTS = 16;

const placeIn = (labels: Labels) => (address: string) => labels.describe(parseHex(address));

function noteLines({ points, divergence }: Note, labels: Labels, colors: Colors): string[] {
  const isOpen = points.every((point) => spec.points.get(point)?.standing === "open");
  const { differences } = divergence;
  const parts: Part[] = [
    ...divergenceParts({ ...divergence, earlier: [] }, placeIn(labels)),
    ...verdictParts({ differences: differences.map((each) => ({ ...each, standing: "firm" })), points }),
  ];
  return [
    colors.bold(`${colors.yellow(isOpen ? "OPEN" : "DOUBTFUL")} ${points.join(", ")}`),
    ...partLines(parts, colors),
    "",
  ];
}

function failureLines(
  { divergence, verdict, short, repeats }: Failure,
  compared: Compared,
  style: CompareStyle,
): string[] {
  const { colors, launcher, replayFlags } = style;
  const inputs = short && divergence.needs === 0 ? inputsOf(short).map(({ name, value }) => `${name}=${value}`) : [];
  const leak =
    "A new process of the adapter passes this case. Its reset between requests is incomplete, or it is not deterministic.";
  const parts: Part[] = [
    ...divergenceParts(divergence, placeIn(compared.labels)),
    ["inputs", inputs.length > 0 ? [firstOf(inputs, MOST_INPUTS).join(" ")] : []],
    ...verdictParts(verdict),
    ["reset", repeats ? [] : [leak]],
    ["replay", short ? [launcher + joinCommand(["sc140", "replay", compared.file, ...replayFlags])] : []],
  ];
  return [
    colors.bold(`${colors.red("DIFFERENT")} at set ${formatCount(divergence.set.step)}`),
    ...partLines(parts, colors),
    "",
  ];
}

function verdictLine(
  { failure, stopped, sets, hostCalls, status, notes, skips, hello }: Compared,
  colors: Colors,
): string {
  if (failure) {
    const what = failure.verdict.outcome === "errored" ? "the adapter breaks down" : "the adapter first differs";
    return `${colors.bold(colors.red("FAILED"))}: ${what} at set ${formatCount(failure.divergence.set.step)}.`;
  }
  const calls = hostCalls > 0 ? ` and ${counted(hostCalls, "host call")}` : "";
  const agreed = `no ${notes.length > 0 ? "firm " : ""}difference in ${counted(sets, "set")}${calls}`;
  if (stopped !== undefined)
    return `${colors.bold(colors.yellow("INCOMPLETE"))}: ${agreed}, but ${printable(stopped)}.`;
  const end = status === undefined ? "The program was still running." : `The program exits with ${status & BYTE_MASK}.`;
  const isPart = skips.size > 0 || Boolean(hello.ignore?.length);
  return `${colors.bold(isPart ? colors.yellow("PASSED IN PART") : colors.green("PASSED"))}: ${agreed}. ${end}`;
}

export function renderCompared(compared: Compared, style: CompareStyle): string {
  const { hello, failure, notes, skips, labels, isInLine } = compared;
  const { colors } = style;
  const skipped = [...skips].map(([reason, { set, addresses }]) => {
    const others = addresses.size > 1 ? ` and ${formatCount(addresses.size - 1)} more` : "";
    return printable(
      `Not compared: ${set.text} at ${placeIn(labels)(set.address)}${others}: ${brief(reason, LONGEST_LINE)}`,
    );
  });
  return [
    ...(isInLine ? [""] : []),
    colors.bold(nameOf({ implementation: hello })),
    "",
    ...notes.flatMap((note) => noteLines(note, labels, colors)),
    ...(failure ? failureLines(failure, compared, style) : []),
    ...firstOf(skipped, MOST_SKIPS),
    ...leftOutOf({ implementation: { ...hello, memory: undefined } }).map((words) => `Left out: ${words}.`),
    verdictLine(compared, colors),
    "",
  ].join("\n");
}
