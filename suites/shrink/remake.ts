import type { Case } from "../../generator/contract/case.js";
import type { Request } from "../../generator/contract/protocol.js";
import { setFeatures } from "../../generator/coverage/set-bins.js";
import type { DecodedSet } from "../../reference/encoding/decode.js";
import { Distinct } from "../../support/distinct.js";
import { caseFor, type Heading } from "../compare/short-case.js";

/** A case, with each set that it runs, by address. */
export interface Traced {
  readonly testCase: Case<"execute">;
  readonly sets: ReadonlyMap<number, DecodedSet>;
}

/** A NOP is a prefix word. The NOPs that fill the place of what was taken out say nothing of the cause. */
function featuresOfPadding(sets: readonly DecodedSet[]): string[] {
  const [padded, bare] = [new Distinct(), new Distinct()];
  for (const set of sets) {
    const isPlain = !set.markA && !set.markB && set.members.every(({ condition }) => condition === "always");
    const isPadded = isPlain && set.prefix?.pattern.words === 1 && (sets.length > 1 || set.members.length === 0);
    setFeatures(set, padded);
    setFeatures(isPadded ? { ...set, prefix: undefined } : set, bare);
  }
  return padded.list.filter((feature) => !bare.list.includes(feature));
}

/** The case that a changed request makes under the heading of another, unless the reference cannot run it. */
export function remake(heading: Heading, request: Request<"execute">): Traced | undefined {
  const sets = new Map<number, DecodedSet>();
  const beforeSet = (set: DecodedSet): void => void (sets.has(set.address) || sets.set(set.address, set));
  const made = caseFor(heading, request, { watcher: { beforeSet } });
  if (!made) return undefined;
  const padding = featuresOfPadding([...sets.values()]);
  return { sets, testCase: { ...made, features: made.features.filter((each) => !padding.includes(each)), bins: [] } };
}

/** The same for a change that must not send the run through other code, which may be anything. */
export function remakeOnPath({ testCase, sets }: Traced, request: Request<"execute">): Case<"execute"> | undefined {
  const made = remake(testCase, request);
  return made && [...made.sets.keys()].every((address) => sets.has(address)) ? made.testCase : undefined;
}
