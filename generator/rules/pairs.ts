import { BANK_SIZE } from "../../reference/encoding/names.js";
import { parseSet } from "../../reference/syntax/resolve.js";
import { SourceError } from "../../reference/syntax/scanner.js";
import type { ClauseOf, Rule } from "../../spec/rules.js";
import type { Sample } from "../../spec/rules-examples.js";
import { fill, OTHER, openKindOf, SAME, samplesOf, takesBaseName } from "./samples.js";
import { cleanest, MARGIN, nops, type Trial } from "./trial.js";

type PairClause = ClauseOf<"apart" | "distance" | "slot">;
type Pair = readonly [Sample, Sample];

/** A way to place two instructions, and the verdict that it gives for a pair that the clause concerns. */
interface Arrangement extends Omit<Trial, "code"> {
  readonly code: (first: string, second: string) => string[];
}

/** It takes two cycles (5-15), and touches nothing that a sample does. */
const SLOW = "move.2f (r15+n0),d2:d3";

const spaced = (count: number, broken: boolean): Arrangement => ({
  name: `${count} between`,
  broken,
  code: (a, b) => [a, ...nops(count), b],
});

function grouped(rule: Rule, { first, scope }: ClauseOf<"apart">): Arrangement[] {
  // On ISAP instructions in subgroups, Example 7-12 and the text of G.P.8 disagree.
  const isContradicted = first.name === "isap-text";
  const feature = "exclusive subgroups";
  return [
    { name: "grouped", broken: true, code: (a, b) => [`${a}  ${b}`] },
    { name: "apart", broken: false, code: (a, b) => [a, ...MARGIN, b] },
    { name: "grouped in reverse", broken: true, code: (a, b) => [`${b}  ${a}`] },
    { name: "IFT and IFA", broken: true, doubtful: isContradicted, feature, code: (a, b) => [`ift ${a}  ifa ${b}`] },
    // Where part of a rule is lost, so may be what it says of subgroups.
    {
      name: "IFT and IFF",
      broken: scope === "set",
      doubtful: rule.text !== "whole" || isContradicted,
      feature,
      code: (a, b) => [`ift ${a}  iff ${b}`],
    },
  ];
}

/** Arrangements with `between` sets on the executed path, of which the last holds a change of flow. */
function across(mnemonic: string, between: number, broken: boolean): Arrangement {
  const jump = `${mnemonic} _target`;
  return {
    name: `${between} between with ${mnemonic}`,
    broken,
    run: true,
    feature: "across a change of flow",
    code: (a, b) => [...(between === 0 ? [`${a}  ${jump}`] : [a, ...nops(between - 1), jump]), "...", `_target: ${b}`],
  };
}

function sequenced({ count, unit, scope }: ClauseOf<"distance">): Arrangement[] {
  const wrapped = (between: number, broken: boolean): Arrangement => ({
    name: `${between} between around a loop`,
    broken,
    feature: "loop wrap",
    code: (a, b) => {
      const [start, ...body] = [...nops(between), b, "...", "...", a];
      return ["dosetup0 _start", "doen0 #2", "...", "loopstart0", `_start: ${start}`, ...body, "loopend0"];
    },
  });
  const slowed: Arrangement = {
    name: "beside a slow instruction",
    broken: unit === "sets",
    feature: "cycles of a grouped instruction",
    code: (a, b) => [`${a}  ${SLOW}`, ...nops(count - 1), b],
  };
  const jumps = scope === "path" && unit === "sets";
  return [
    spaced(count - 1, true),
    spaced(count, false),
    ...(count > 1 ? [spaced(0, true)] : []),
    slowed,
    wrapped(count - 1, true),
    wrapped(count, false),
    ...(jumps ? [across("bra", count - 1, true), across("bra", count, false)] : []),
    // The push of a call counts as one set (7-45). Beyond one set, the call's own use of SP would come into it.
    ...(jumps && count === 1 ? [across("bsr", 0, false)] : []),
  ];
}

/** The first breaks the rule, and the second is the nearest that keeps it. */
function arrangementsOf(rule: Rule, clause: PairClause): Arrangement[] {
  if (clause.shape === "apart") return grouped(rule, clause);
  return clause.shape === "slot" ? [spaced(0, true), spaced(1, false)] : sequenced(clause);
}

/** Some operands have no high bank. */
function exists(text: string): boolean {
  try {
    return parseSet(text, 0).members.length > 0;
  } catch (error) {
    if (error instanceof SourceError) return false;
    throw error;
  }
}

/** Other ways to number the register that links a pair, and whether the two are then one register. */
function numberings([a, b]: Pair): { texts: [string, string]; same: boolean; feature?: string; asBase?: boolean }[] {
  const kind = openKindOf(a);
  const high = SAME + BANK_SIZE;
  const banked = (kind === "d" || kind === "r") && [a, b].every((sample) => exists(fill(sample, high)));
  const aliased = "B and R aliases";
  const all = [
    kind && { texts: [fill(a), fill(b, OTHER)], same: false },
    banked && { texts: [fill(a, high), fill(b, high)], same: true, feature: "high registers" },
    banked && { texts: [fill(a), fill(b, high)], same: false, feature: "high registers" },
    takesBaseName(a) && banked && { texts: [fill(a, SAME, true), fill(b, high)], same: true, feature: aliased },
    takesBaseName(a) && { texts: [fill(a, SAME, true), fill(b)], same: false, feature: aliased, asBase: true },
    takesBaseName(b) && banked && { texts: [fill(a, high), fill(b, SAME, true)], same: true, feature: aliased },
  ];
  return all.filter(Boolean) as ReturnType<typeof numberings>;
}

/** Each member of both classes where it breaks the clause and where it just does not, then the variations. */
export function* pairTrials(rule: Rule, clause: PairClause): Iterable<Trial> {
  if (clause.shape === "apart" && clause.scope === "instruction") return;
  const [first, second] = [samplesOf(clause.first), samplesOf(clause.second)];
  const linked = clause.link.includes("same");
  const [breaking, keeping, ...variations] = arrangementsOf(rule, clause) as [
    Arrangement,
    Arrangement,
    ...Arrangement[],
  ];
  const trial = (how: Arrangement, pair: Pair, texts = [fill(pair[0]), fill(pair[1])] as const): Trial => ({
    ...how,
    name: `${texts.join(" and ")}, ${how.name}`,
    code: how.code(...texts),
    doubtful: how.doubtful || pair.some(({ doubtful }) => doubtful),
  });
  /** The pairs that a sample can make with the sure members of the other class. */
  const pairsWith = (sample: Sample, side: 0 | 1): Pair[] => {
    const fitting = (side ? first : second).members.filter(
      (other) => !other.doubtful && (!linked || openKindOf(other) === openKindOf(sample)),
    );
    const others = fitting.length > 1 ? fitting.filter((other) => other !== sample) : fitting;
    return others.map((other) => (side ? [other, sample] : [sample, other]));
  };
  const best = (how: Arrangement, pairs: readonly Pair[]) =>
    cleanest(
      rule,
      pairs.map((pair) => trial(how, pair)),
    );

  const sides = first === second ? ([0] as const) : ([0, 1] as const);
  for (const side of sides) {
    const { members, outsiders } = side ? second : first;
    for (const sample of members) {
      const pairs = pairsWith(sample, side);
      yield* best(breaking, pairs);
      yield* best(keeping, pairs);
      for (const { texts, same, feature, asBase } of linked && pairs[0] ? numberings(pairs[0]) : []) {
        // Bn is also the base of Rn's modulo buffer, and the end of A.2's list of uses is lost.
        const doubtful = asBase && clause.shape === "distance";
        yield trial({ ...breaking, broken: same, feature, doubtful }, pairs[0]!, texts);
      }
    }
    for (const sample of outsiders) yield* best({ ...breaking, broken: false }, pairsWith(sample, side));
  }
  const plain = first.members.filter(({ doubtful }) => !doubtful).flatMap((sample) => pairsWith(sample, 0));
  // Only the first pair is known to be safe to run, and to take a single cycle.
  for (const how of variations) yield* best(how, clause.shape === "apart" ? plain : plain.slice(0, 1));
}
