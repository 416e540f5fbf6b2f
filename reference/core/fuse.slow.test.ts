import { expect, test } from "vitest";
import { DEFAULT_SEED } from "../../generator/drafting/random.js";
import { selectGroups } from "../../generator/select.js";
import { executeOn } from "../../suites/adapters/reference.js";
import { intercept } from "../../support/intercept.js";
import { Core } from "./core.js";
import { fuse } from "./fuse.js";

const STRIDE = 11;

// A region commits only what the tables say that a set writes.
test("a region of one set does what a step does, for every form", () => {
  const core = new Core();
  let fused = 0;
  intercept(core, "step", (step) => (set) => {
    fuse(core, [Object.assign(set, { runs: Number.MAX_SAFE_INTEGER })]);
    if (!set.fused) return step(set);
    fused++;
    set.fused(set, -1);
  });
  const [plainly, inRegions] = [executeOn(new Core()), executeOn(core)];
  const differing = [];
  let index = 0;
  for (const group of selectGroups({ suites: ["semantics"] })) {
    for (const { id, request } of group.cases(DEFAULT_SEED)) {
      if (index++ % STRIDE > 0) continue;
      if (JSON.stringify(inRegions(request)) !== JSON.stringify(plainly(request))) differing.push(id);
    }
  }
  expect(fused).toBeGreaterThan(10_000);
  expect(differing).toEqual([]);
});
