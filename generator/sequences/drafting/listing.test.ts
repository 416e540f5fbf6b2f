import { expect, test } from "vitest";
import { BLANK } from "../../drafting/backgrounds.js";
import { assembleLines, Draft } from "../../drafting/draft.js";
import { Random } from "../../drafting/random.js";
import { loop } from "./flow.js";
import { Scene } from "./scene.js";

/** The lines before the program's ending, which are checked to assemble to its words. */
function linesOf(write) {
  const scene = new Scene(new Draft(BLANK, "big"), new Random(1, "test"));
  write(scene);
  const { code, lines } = scene.link(0x1000);
  expect(code.flatMap(({ words }) => words)).toEqual(assembleLines(lines, 0x1000).sets.flatMap(({ words }) => words));
  return lines.slice(0, -2).join(" | ");
}
const spaced = (...lines) => linesOf((scene) => scene.add(...lines));

test.each([
  ["nothing between sets that do not clash", ["move.l d0,r1", "move.w (r2),d1"], "move.l d0,r1 | move.w (r2),d1"],
  [
    "one NOP before a loaded pointer is used",
    ["move.l d0,r1", "move.w (r1),d1"],
    "move.l d0,r1 | nop | move.w (r1),d1",
  ],
  ["two after MCTL", ["move.l d0,mctl", "move.w (r1)+,d1"], "move.l d0,mctl | nop | nop | move.w (r1)+,d1"],
  [
    "fewer where other sets stand between",
    ["move.l d0,sr", "tfra r0,r1", "inc d1"],
    "move.l d0,sr | tfra r0,r1 | nop | inc d1",
  ],
])("a listing puts %s", (_, lines, expected) => {
  expect(spaced(...lines)).toBe(expected);
});

test("what a delay slot writes is waited for at the target", () => {
  const lines = linesOf((scene) => {
    scene.listing.add("btd <@on", "move.l d0,r1");
    scene.add("inc d2", "on:", "move.w (r1),d1");
  });
  expect(lines).toBe("btd <on | move.l d0,r1 | inc d2 | on: nop | move.w (r1),d1");
});

test("the end of a loop waits for its start, and a body that grows past two sets makes a long loop", () => {
  const lines = linesOf((scene) => loop(scene, 3, () => scene.add("move.w (r1),d1", "move.l d0,r1")));
  expect(lines).toMatch(/^dosetup0 .* top_1: move.w \(r1\),d1 \| move.l d0,r1 \| nop \| loopend0$/);
});

test("a short branch that cannot reach becomes a long one", () => {
  expect(spaced("bt <@far", ...Array(200).fill("nop"), "far:", "nop")).toMatch(/^bt >far /);
});
