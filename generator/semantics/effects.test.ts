import { describe, expect, test } from "vitest";
import { Core } from "../../reference/core/core.js";
import { decodeSet } from "../../reference/encoding/decode.js";
import { effectsOf } from "../../reference/encoding/effects.js";
import { NOP_WORD } from "../../reference/encoding/encode.js";
import { isDataRegister, partOf, tagOf } from "../../reference/encoding/names.js";
import { registerNamed, spec } from "../../spec/spec.js";
import { intercept } from "../../support/intercept.js";
import { range } from "../../support/lists.js";
import { backgroundsOf } from "../drafting/backgrounds.js";
import { Draft } from "../drafting/draft.js";
import { Random } from "../drafting/random.js";
import { physical } from "../oracle/places.js";
import { draftOf } from "./recipe.js";
import { loopRecipes, valueRecipes } from "./values.js";

// Holds the semantics against the `reads` and `writes` of forms.csv.

const SAMPLES = 60;
const backgrounds = backgroundsOf(1);
const { index: PC } = registerNamed("pc");

// The core commits only what a row names. This one commits everything, so that a stray write shows.
const core = new Core();
const { d, r, n, m, sa, lc, mctl, vba, sp, osp } = core.registers;
intercept(
  core,
  "commit",
  (commit) => (schedule) =>
    commit({ ...schedule, dataWritten: d, written: [...r, ...n, ...m, ...sa, ...lc, mctl, vba, sp, osp] }),
);
let accesses: { loads: number[][]; stores: number[][] } | undefined;
intercept(core, "fetch", (fetch) => () => {
  const outer = accesses;
  accesses = undefined;
  const set = fetch();
  accesses = outer;
  return set;
});
intercept(core.memory, "read", (read) => (address, width) => {
  if (!accesses) return read(address, width);
  accesses.loads.push([address, width]);
  return (Math.imul(address, 0x9e3779b1) >> (32 - 8 * width)) & ~1;
});
intercept(core.memory, "write", (write) => (address, width, value) => {
  if (accesses) accesses.stores.push([address, width, value << (32 - 8 * width)]);
  else write(address, width, value);
});

/** Runs the draft's first instruction, with a NOP in its slot if it has one. */
function run({ endian, code: [{ address }] }, values, { form, words }) {
  accesses = undefined;
  core.reset(endian, values);
  const before = core.registers.save();
  for (const [index, word] of [...words, NOP_WORD].entries()) core.memory.write(address + 2 * index, 2, word);
  accesses = { loads: [], stores: [] };
  core.run(form.traits.has("delayed") ? 2 : 1);
  return { before, after: core.registers.save(), ...accesses };
}

/** For each register, the mask of the bits that some registers and status bits stand for. -1 is all of them. */
function masksOf(registers, bits, sr) {
  const masks = spec.registers.map(() => 0);
  for (const name of registers) if (name !== "ras") masks[registerNamed(physical(name, sr)).index] = -1;
  for (const { register, mask } of bits.map((name) => spec.statusBits.get(name)))
    masks[registerNamed(register).index] |= mask;
  return masks;
}

function samplesOf(form) {
  const random = new Random(1, form.id);
  const recipes = [{}, { pins: { high: "some" } }];
  const corners = [...valueRecipes(form, random), ...loopRecipes(form)];
  return range(SAMPLES).flatMap((index) => {
    const recipe = random.pick(index % 2 === 0 ? corners : recipes);
    const draft = draftOf(form, recipe, new Draft(random.pick(backgrounds), "big"), random);
    if (!draft) return [];
    const { address, words } = draft.code[0];
    const set = decodeSet(words, address);
    const instruction = { ...(set.members[0]?.instruction ?? { form, operands: [] }), words: set.words };
    return [{ draft, instruction, effects: effectsOf(instruction), other: random.pick(backgrounds).values }];
  });
}

describe.each(spec.forms)("$name", (form) => {
  const samples = samplesOf(form);

  test("changes only what its row says that it writes", () => {
    expect(samples.length).toBeGreaterThan(0);
    for (const { draft, instruction, effects } of samples) {
      const { writes, updated } = effects;
      const { before, after, stores } = run(draft, draft.values, instruction);
      const allowed = masksOf([...writes.registers, updated ?? "pc", "pc"], writes.bits, draft.get("sr"));
      const stray = spec.registers.filter(({ index }) =>
        allowed[index] === 0 ? before[index] !== after[index] : (before[index] ^ after[index]) & ~allowed[index],
      );
      expect(
        stray.map(({ name }) => name),
        draft.lines[0],
      ).toEqual([]);
      expect(stores.length > 0, draft.lines[0]).toBe(writes.memory);
      if (!writes.registers.includes("pc")) expect(after[PC]).toBe(before[PC] + 2 * instruction.words.length);
    }
  });

  test("depends only on what its row says that it reads", () => {
    for (const { draft, instruction, effects, other } of samples) {
      const { reads, addressing, modified, writes } = effects;
      // The open point `pushed-partner`.
      if (/^pushn? d\d+\.e$/.test(draft.lines[0])) continue;
      // A part of a register is written by keeping the rest, and an address mode brings its own registers.
      const parts = instruction.operands.some(({ name = "" }) => partOf(name))
        ? writes.registers.filter(isDataRegister)
        : [];
      const used = [
        ...reads.registers,
        ...addressing,
        ...parts,
        ...parts.map(tagOf),
        "pc",
        ...(modified ? ["mctl"] : []),
      ];
      const kept = masksOf(used, [...reads.bits, "EXP"], draft.get("sr"));
      const values = draft.values.map((value, index) =>
        kept[index] === -1
          ? value
          : kept[index] === 0
            ? other[index]
            : ((value & kept[index]) | (other[index] & ~kept[index])) >>> 0,
      );
      const [first, second] = [draft.values, values].map((each) => run(draft, each, instruction));
      // A result is the same in both runs, or else each run left it as it was.
      const differs = ({ index, name }) => {
        const [a, b, oldA, oldB] = [first.after, second.after, first.before, second.before].map((each) => each[index]);
        return name === "sr" || name === "emr"
          ? (a ^ b) & ((a ^ oldA) | (b ^ oldB))
          : a !== b && (a !== oldA || b !== oldB);
      };
      expect(
        spec.registers.filter(differs).map(({ name }) => name),
        draft.lines[0],
      ).toEqual([]);
      expect([second.loads, second.stores], draft.lines[0]).toEqual([first.loads, first.stores]);
      expect(first.loads.length > 0, draft.lines[0]).toBe(reads.memory);
    }
  });
});
