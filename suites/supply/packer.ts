import type { Case, CaseGroup } from "../../generator/contract/case.js";
import type { Hello } from "../../generator/contract/protocol.js";
import { fitted } from "../fit/fit.js";
import { CaseCache } from "./cache.js";
import { pack } from "./layout.js";
import { casesIn, type PackedCase } from "./pack.js";
import { Backgrounds } from "./registers.js";

/** Gives the packs of whole groups, from the cache if they are there. */
export interface Packer {
  readonly backgrounds: Backgrounds;
  readonly cache: CaseCache | undefined;
  packOf(group: CaseGroup): Buffer;
}

export function packerFor(seed: number): Packer {
  const [backgrounds, cache] = [new Backgrounds(seed), CaseCache.for(`${seed}`)];
  const packOf = (group: CaseGroup): Buffer => {
    const cached = cache?.read(group.id);
    if (cached) return cached;
    const made = pack(group.cases(seed), backgrounds);
    cache?.write(group.id, made);
    return made;
  };
  return { backgrounds, cache, packOf };
}

function* unpacked(cases: readonly PackedCase[]): Generator<Case> {
  for (const packed of cases) yield packed.unpack();
}

/** In the cache, for a group that has nothing to fit. */
const AS_IT_IS = Buffer.alloc(0);

/** The same packs, fitted to what a hello offers. That can take longer than making them. */
export function fittingPacker(plain: Packer, seed: number, hello: Hello): Packer {
  const { backgrounds } = plain;
  const cache = CaseCache.for(`${seed} ${JSON.stringify({ ...hello, name: undefined, version: undefined })}`);
  const packOf = (group: CaseGroup): Buffer => {
    const cached = cache?.read(group.id);
    if (cached) return cached.length > 0 ? cached : plain.packOf(group);
    const original = plain.packOf(group);
    const cases = [...casesIn(original, backgrounds)];
    const made = cases.some(({ outline }) => outline.op === "execute")
      ? pack(unpacked(cases), backgrounds, (testCase) => fitted(testCase, hello))
      : undefined;
    cache?.write(group.id, made ?? AS_IT_IS);
    return made ?? original;
  };
  return { backgrounds, cache, packOf };
}
