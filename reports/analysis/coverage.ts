import { z } from "zod";
import type { Hello } from "../../generator/contract/protocol.js";
import type { Bin } from "../../generator/coverage/bin.js";
import { allBins } from "../../generator/coverage/bins.js";
import { isOffered } from "../../generator/coverage/offers.js";
import { ignoredOf } from "../../suites/fit/ignored.js";

export const coverageSchema = z.object({
  passed: z.int().describe("The bins that a passed case hit"),
  total: z.int().describe("Without the excluded ones"),
  excluded: z.int(),
  holes: z.array(z.string()).describe("The ids of the bins that no passed case hit, for whatever reason"),
  ofOffered: z
    .object({
      passed: z.int(),
      total: z.int(),
      notRun: z.int().describe("Those that only cases outside the run's selection could have hit"),
      holes: z.array(z.string()).describe("The rest: their cases went wrong or were skipped"),
    })
    .describe("The same for the bins within what the implementation offers"),
});

export type Coverage = z.infer<typeof coverageSchema>;

/** Such a bin is named for its state, as `C set` is. Its cases may well pass, but that state was not judged. */
const isOfIgnored = ({ kind, owner, name }: Bin, { ignore }: Hello): boolean => {
  const state = kind === "status bit" ? name.split(" ")[0] : kind === "writer and reader" ? owner : undefined;
  return state !== undefined && ignoredOf(ignore)?.touches(state) === true;
};

export const isWithin = (bin: Bin, hello: Hello): boolean => isOffered(bin, hello) && !isOfIgnored(bin, hello);

/** `tried` has the bins of the cases that did not pass. */
export function coverageOf(hello: Hello, passed: ReadonlySet<string>, tried: ReadonlySet<string> | "all"): Coverage {
  const wanted = allBins().filter(({ excluded }) => !excluded);
  const holes = wanted.filter((bin) => !passed.has(bin.id) || isOfIgnored(bin, hello)).map(({ id }) => id);
  const offered = wanted.filter((bin) => isWithin(bin, hello)).map(({ id }) => id);
  const left = offered.filter((id) => !passed.has(id));
  const missed = tried === "all" ? left : left.filter((id) => tried.has(id));
  return {
    passed: wanted.length - holes.length,
    total: wanted.length,
    excluded: allBins().length - wanted.length,
    holes,
    ofOffered: {
      passed: offered.length - left.length,
      total: offered.length,
      notRun: left.length - missed.length,
      holes: missed,
    },
  };
}
