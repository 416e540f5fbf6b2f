import { type Case, isOp } from "../../generator/contract/case.js";
import type { Hello } from "../../generator/contract/protocol.js";
import { type Response, Withheld } from "../adapters/connection.js";
import { Fault, quoted } from "../adapters/fault.js";
import { BadMessage, readCount, readList, readObject, readString } from "../adapters/values.js";
import { ignoredOf } from "../fit/ignored.js";
import { openFor, RESTS_ON_IGNORED } from "../fit/unknown.js";
import { judgeDecode, judgeEncode } from "./encoding.js";
import { judgeExecute } from "./execute.js";
import { Decided, PASSED, type Verdict, verdictOn } from "./verdict.js";

const LONGEST_REASON = 500;
const MOST_LINES = 10;

const plainId = (rule: string): string => rule.toUpperCase().replace(/\s/g, "");

function judgeCheck({ expected, standing }: Case<"check">, reply: Record<string, unknown>): Verdict {
  const ids = expected.rules.map(plainId);
  const lines = readList(reply.violations, "violations").flatMap((item) => {
    const { rule, line } = readObject(item, "a violation");
    const at = readCount(line, "line");
    return ids.includes(plainId(readString(rule, "rule"))) ? [at] : [];
  });
  const isPlaced = lines.some((line) => expected.lines.length === 0 || expected.lines.includes(line));
  if (expected.violated ? isPlaced : lines.length === 0) return PASSED;
  const broken = (at: readonly number[]): string =>
    `broken${at.length > 0 ? ` at line ${at.slice(0, MOST_LINES).join(" or ")}` : ""}`;
  const [wanted, actual] = [
    expected.violated ? broken(expected.lines) : "kept",
    lines.length > 0 ? broken(lines) : "kept",
  ];
  return verdictOn([{ field: expected.rules[0] ?? "rule", expected: wanted, actual, standing }]);
}

const reasonIn = (value: unknown): string =>
  typeof value === "string" ? value.slice(0, LONGEST_REASON) : quoted(value);

/** Where the words themselves are in doubt, an implementation may well refuse them. */
function judgeError(testCase: Case, reason: string): Verdict {
  const executed = isOp(testCase, "execute");
  const inDoubt = executed ? testCase.doubtful?.everything : testCase.standing === "doubtful";
  if (!inDoubt) return { outcome: "errored", mistake: "error", reason };
  return verdictOn(
    [{ field: "reply", expected: "an answer", actual: `error: ${reason}`, standing: "doubtful" }],
    executed ? testCase.doubtful?.points : undefined,
  );
}

function judgeWhole(testCase: Case, response: Response, cycles: boolean): Verdict {
  if (response instanceof Decided) return response.verdict;
  if (response instanceof Withheld) return { outcome: "skipped", reason: response.reason };
  if (response instanceof Fault)
    return { outcome: "errored", mistake: response.mistake, reason: response.detail, log: response.log || undefined };
  const reply = response as Record<string, unknown>;
  // Serializers write null for a field that has no value.
  if ((reply.error ?? undefined) !== undefined) return judgeError(testCase, reasonIn(reply.error));
  if ((reply.unsupported ?? undefined) !== undefined)
    return { outcome: "skipped", reason: reasonIn(reply.unsupported) };
  try {
    if (isOp(testCase, "execute")) return judgeExecute(testCase, reply, cycles);
    if (isOp(testCase, "decode")) return judgeDecode(testCase, reply);
    return isOp(testCase, "encode") ? judgeEncode(testCase, reply) : judgeCheck(testCase, reply);
  } catch (error) {
    if (!(error instanceof BadMessage)) throw error;
    return { outcome: "errored", mistake: error.mistake, reason: error.message };
  }
}

/** The verdict on whatever came back for a case. Ignored state is left out, with all that is computed from it. */
export function judge(
  testCase: Case,
  response: Response,
  { cycles = false, ignore }: Pick<Hello, "cycles" | "ignore">,
): Verdict {
  const verdict = judgeWhole(testCase, response, cycles);
  const ignored = ignoredOf(ignore);
  if (!ignored || !isOp(testCase, "execute") || verdict === PASSED || verdict.outcome === "skipped") return verdict;
  // Following the ignored state through a case takes a run of the oracle, which few cases need.
  if (verdict.differences?.every(({ field }) => ignored.touches(field))) return PASSED;
  const open = openFor(testCase, ignored);
  return open.everything
    ? { outcome: "skipped", reason: RESTS_ON_IGNORED }
    : judgeWhole({ ...testCase, open }, response, cycles);
}
