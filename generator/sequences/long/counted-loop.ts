import type { Company } from "../drafting/flow.js";
import type { Scene } from "../drafting/scene.js";

/** The ways to count a loop by hand: whether in a data register, the test, the branch, and what to add to the count. */
const COUNTERS = [
  { isData: true, test: ["deceq R"], again: "bf", extra: 0 },
  { isData: true, test: ["decge R"], again: "bt", extra: -1 },
  { isData: true, test: ["sub #1,R", "tsteq R"], again: "bf", extra: 0 },
  { isData: false, test: ["deceqa R"], again: "bf", extra: 0 },
  { isData: false, test: ["decgea R"], again: "bt", extra: -1 },
  { isData: false, test: ["suba #1,R", "tstgta R"], again: "bt", extra: 0 },
];

/** A loop that is closed by a branch. */
export function countedLoop(scene: Scene, passes: number, body: () => void, company: () => Company): void {
  const { chooser, cast } = scene;
  const { isData, test, again, extra } = chooser.pick(COUNTERS);
  const [counter, top] = [isData ? cast.spare : cast.index, scene.newLabel("again")];
  scene.add(`move.l #${passes + extra},${counter}`);
  scene.listing.settle().label(top);
  body();
  scene.add(...test.map((line) => line.replace("R", counter)));
  const { before = "", slot } = company();
  scene.listing.add(`${before}${again}${chooser.oneIn(3) ? "d" : ""} <@${top}`, slot);
}
