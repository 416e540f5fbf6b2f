import { sumBy } from "../../support/lists.js";
import { PACKAGE_NAME } from "../../support/package.js";
import { type Case, isOp } from "../contract/case.js";
import type { Selection } from "../select.js";
import type { Exporter } from "./exporter.js";
import { builtIn } from "./template.js";

/** What an adapter needs in order to take a case. Each kind is a test of its own, so that none hides another's skips. */
export function kindOf(testCase: Case): string {
  if (isOp(testCase, "execute")) return `execute, ${testCase.request.endian} endian`;
  return isOp(testCase, "check") && testCase.request.run ? "check at run time" : testCase.request.op;
}

const MOST_LINES = 8;
const MOST_VALUES = 8;

const listed = (items: readonly string[], most: number): string[] =>
  items.length > most ? [...items.slice(0, most), "..."] : [...items];

function outcomeOf(testCase: Case): string {
  if (isOp(testCase, "execute")) {
    const { inputs, request, expected } = testCase;
    const values = (names: string[], registers: Record<string, string>): string[] =>
      listed(
        names.flatMap((name) => (registers[name] ? [`${name}=${registers[name]}`] : [])),
        MOST_VALUES,
      );
    const before = values([...inputs, "sr", "pc"], request.registers);
    const stores = listed(
      expected.memory.map(({ address, bytes }) => `[${address}]=${bytes.slice(0, 2 * MOST_VALUES)}`),
      1,
    );
    return [...before, "->", ...values(Object.keys(expected.registers), expected.registers), ...stores].join(" ");
  }
  if (isOp(testCase, "check")) return `-> ${testCase.expected.violated ? "breaks" : "keeps"} the rule`;
  if (isOp(testCase, "encode"))
    return `-> ${"words" in testCase.expected ? listed(testCase.expected.words, MOST_VALUES).join(" ") : "rejected"}`;
  const { request, expected } = testCase;
  return "length" in expected ? `<- ${request.words.slice(0, expected.length).join(" ")}` : "-> illegal";
}

/** One with few lines. A form's first executed cases are mostly zeros, and its last decoded ones are its neighbours. */
function sampleOf(cases: readonly Case[]): Case {
  const ordered = isOp(cases[0]!, "execute") ? cases.toReversed() : cases;
  const length = ({ source }: Case): number => source.split("\n").length;
  return ordered.reduce((best, each) => (length(each) < length(best) ? each : best));
}

/** A few lines for the reader of a test file. */
const sketchOf = (testCase: Case): string[] => [
  ...listed(testCase.source.split("\n"), MOST_LINES).map((line) => line.trim()),
  outcomeOf(testCase),
];

/** The files name their cases and do not hold them: the package makes them again from the seed when a test runs. */
export const vitestExporter = ({ suites, filter = [] }: Selection): Exporter => ({
  begin(output) {
    for (const name of ["sc140.config.ts", "vitest.config.ts"])
      output.offer(name, builtIn(name)({ package: PACKAGE_NAME }));
  },
  chapter({ path, heading, groups }, output) {
    const tests = groups.flatMap(({ id, title, page, cases: make }) => {
      const cases = [...make(heading.seed)];
      return [...new Set(cases.map(kindOf))].sort().map((kind) => {
        const own = cases.filter((testCase) => kindOf(testCase) === kind);
        const where = page ? `page ${page}` : "not in the manual";
        return { id, kind, title: `${title} (${where}): ${kind}`, count: own.length, sketch: sketchOf(sampleOf(own)) };
      });
    });
    if (tests.length === 0) return;
    // A filter means the same only among the suites that it was given with.
    const selection = filter.length > 0 ? { suites, filter } : { suites: [heading.suite] };
    const text = builtIn("chapter.test.ts")({
      ...heading,
      tests,
      selection: { seed: heading.seed, ...selection },
      title: `${heading.subject} (${heading.suite})`,
    });
    output.file(
      `${path}.test.ts`,
      text,
      sumBy(tests, ({ count }) => count),
    );
  },
});
