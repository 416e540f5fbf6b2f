import { type Case, isOp } from "../../../generator/contract/case.js";
import { type Difference, fieldKindOf, type Verdict } from "../../../suites/judge/verdict.js";
import { startOf } from "../inputs.js";

/** How a case went wrong, apart from its register numbers and its values. */
export interface Symptom {
  /** The kinds of field that differ. */
  readonly fields: readonly string[];
  /**
   * What went wrong first: `flow`, `value`, or each flag that did. Whatever follows from that is left out, such as
   * the carry of a wrong sum.
   */
  readonly channels: readonly string[];
  /** For each channel, the way in which it is wrong. */
  readonly manners: readonly string[];
}

export const [FLOW, VALUE, CYCLES] = ["flow", "value", "cycles"];
export const [KEPT, STRAY] = ["kept", "stray"];
/** More wrong bits than this are a wrong value of SR or EMR. */
const MOST_FLAGS = 3;

const isFlag = (kind: string): boolean => kind === "Ln" || /^(SR|EMR)\./.test(kind);
/** LF0 to LF3 are one mechanism, and so are VF0 to VF3. */
export const flagOf = (kind: string): string => kind.replace(/(?<=F)\d$/, "n");

/** Whether a case that is wrong in one channel says nothing about another. */
export function hides(wrong: string, other: string): boolean {
  const depth = (channel: string): number => (channel === FLOW ? 0 : channel === VALUE ? 1 : 2);
  return wrong === other || depth(wrong) < depth(other);
}

function mannerOf(testCase: Case<"execute">, { field, expected, actual }: Difference): string {
  if (field === CYCLES) return Number(actual) > Number(expected) ? "more" : "fewer";
  const start = startOf(testCase, field);
  const manner = actual === start ? KEPT : expected === start ? STRAY : "other";
  return isFlag(fieldKindOf(field)) ? `${manner} ${actual}` : manner;
}

export function symptomOf(testCase: Case, { outcome, differences = [] }: Verdict): Symptom {
  const telling = differences.filter(({ standing }) => outcome === "doubtful" || standing === "firm");
  const fields = [...new Set(telling.map(({ field }) => fieldKindOf(field)))];
  if (!isOp(testCase, "execute")) {
    const isRefused = telling.some(({ actual }) => /^(illegal|rejected|kept)/.test(actual));
    return { fields, channels: [VALUE], manners: [isRefused ? KEPT : "other"] };
  }
  // An error in the middle of a run comes from words that were never meant to run.
  if (outcome === "errored") return { fields, channels: [FLOW], manners: ["other"] };
  const first = (kind: string): Difference => telling.find(({ field }) => fieldKindOf(field) === kind) as Difference;
  const flags = fields.filter(isFlag);
  const value = fields.find((kind) => !isFlag(kind) && kind !== CYCLES);
  if (fields.includes("pc")) return { fields, channels: [FLOW], manners: ["other"] };
  if (value === undefined && fields.length > 0 && flags.length <= MOST_FLAGS) {
    const kinds = [...new Map(fields.map((kind) => [flagOf(kind), kind])).values()];
    return { fields, channels: kinds.map(flagOf), manners: kinds.map((kind) => mannerOf(testCase, first(kind))) };
  }
  const isOfState = value !== undefined && value !== "reply";
  return { fields, channels: [VALUE], manners: [isOfState ? mannerOf(testCase, first(value)) : "other"] };
}

/** That an instruction sets one bit says nothing about a failure in another field, and nor does the usual byte order. */
export const mayExplain = (feature: string, channel: string): boolean =>
  feature.startsWith("setting ")
    ? feature === `setting ${channel.replace(/.*\./, "")}`
    : feature !== "big-endian memory";

const DATA = /^(Dn|Ln|[RNM]n|memory|cycles|SR\.([CTS]|VFn)|EMR\.DOVF)$/;

/** The wrong fields that are no data. The data that a bug of several instructions spoils is only its victim's. */
export const controlFieldsOf = ({ fields }: Symptom): string =>
  [...new Set(fields.map(flagOf))]
    .filter((kind) => !DATA.test(kind))
    .sort()
    .join();
