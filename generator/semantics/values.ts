import { DATA_BITS, join, pack, WORD_MASK } from "../../reference/core/bits.js";
import { LOOPS } from "../../reference/encoding/effects.js";
import { ENDIANS } from "../../spec/endian.js";
import type { Form } from "../../spec/form.js";
import { cross, range } from "../../support/lists.js";
import { touchesMemory } from "../coverage/goals.js";
import {
  boundaryValues,
  DATA_CORNERS,
  DATA_LIMITS,
  FACTORS,
  FIELD_BOUNDS,
  HALVES_CORNERS,
  LONG_CORNERS,
  SCALING_BIT_EDGES,
  SHIFT_COUNTS,
} from "../drafting/corners.js";
import { alignmentOf, numberFieldOf, type Pins, pinCode, registerChoiceOf, validCodes } from "../drafting/picker.js";
import type { Chooser } from "../drafting/random.js";
import { activateLoop, loadedPlaceOf, type Recipe, repeatsOperand } from "./recipe.js";

// Corner values, crossed with the mode bits that the form reads. What a form gets follows from its row alone.

/** One value for each input. */
type Row = readonly number[];

/** The operands that bring a value. */
function inputPlacesOf(form: Form): number[] {
  const brings = (place: number): boolean => {
    const { kind } = form.operands[place]!;
    return kind === "immediate" || kind === "target" || place === loadedPlaceOf(form) || form.reads.includes(place);
  };
  return range(form.operands.length).filter(brings);
}

function cornersOf(form: Form, place: number): readonly number[] {
  const slot = form.operands[place]!;
  if (slot.kind === "immediate" || slot.kind === "target") return boundaryValues(slot.number, alignmentOf(form, slot));
  if (form.traits.has("packed") || form.group === "bit-mask") return HALVES_CORNERS;
  if (form.group === "dalu") return DATA_CORNERS;
  if (form.writes.includes("S")) return [...DATA_LIMITS, ...SCALING_BIT_EDGES];
  if (form.group === "address") return LONG_CORNERS;
  return [...LONG_CORNERS, ...HALVES_CORNERS, ...(place === loadedPlaceOf(form) ? [] : DATA_LIMITS.slice(-4))];
}

/** The limits meet each other in every way. Each other corner meets zero, itself, its neighbour and its negation. */
function pairRows(first: Row, second: Row): Row[] {
  if (second !== DATA_CORNERS) return cross(first, second);
  const others = DATA_CORNERS.slice(DATA_LIMITS.length);
  if (first !== DATA_CORNERS)
    return [...cross(first, DATA_LIMITS), ...others.map((value, index) => [first[index % first.length]!, value])];
  const partners = (value: number): Row[] => [
    [0, value],
    [value, 0],
    [value, value],
    [value, -value],
    [value + 1, value],
  ];
  return [...cross(DATA_LIMITS, DATA_LIMITS), ...others.flatMap(partners)];
}

function multiplyRows(form: Form, places: readonly number[], chooser: Chooser): Row[] {
  const accumulates = form.operands.length === 3 && places.includes(2);
  const factors = places.length - Number(accumulates);
  // Either half may be the factor, and the extension must not matter.
  const holding = (factor: number, place: number): number =>
    form.operands[place]!.kind === "immediate" ? factor : join(chooser.below(0x100) - 0x80, pack(factor, factor));
  const products = FACTORS.map((pair) => pair.slice(0, factors).map(holding));
  // A square can be no tie by itself.
  const sums = factors === 1 ? DATA_CORNERS : DATA_LIMITS;
  return accumulates
    ? cross(factors === 1 ? products.slice(0, 8) : products, sums).map(([product, sum]) => [...product, sum])
    : products;
}

const SHIFT_COUNT_BITS = 7;

function shiftRows(form: Form, chooser: Chooser): Row[] {
  const noise = (): number => (chooser.next() << SHIFT_COUNT_BITS) | 0;
  const field = numberFieldOf(form.operands[0]!);
  const counts = field ? range(field.max + 1) : SHIFT_COUNTS;
  const values = [...DATA_LIMITS, chooser.bits(DATA_BITS - 1), -chooser.bits(DATA_BITS - 1)];
  return cross(counts, values).map(([count, value]) => [
    field ? count : noise() | (count & (2 ** SHIFT_COUNT_BITS - 1)),
    value,
  ]);
}

function fieldRows(form: Form, chooser: Chooser): Row[] {
  const inRegister = form.operands[0]!.kind === "register";
  const unused = (): number => chooser.next() & ~0x3f3f;
  const pattern = (): number => chooser.bits(DATA_BITS);
  return cross(FIELD_BOUNDS, FIELD_BOUNDS)
    .filter(([width, offset]) => width + offset <= DATA_BITS)
    .flatMap(([width, offset]) =>
      [
        [-1, 0],
        [0, -1],
        [pattern(), pattern()],
      ].map((data) => [...(inRegister ? [unused() | (width << 8) | offset] : [width, offset]), ...data]),
    );
}

function rowsOf(form: Form, places: readonly number[], chooser: Chooser): Row[] {
  if (form.traits.has("multiply")) return multiplyRows(form, places, chooser);
  if (form.traits.has("shift")) return shiftRows(form, chooser);
  if (form.traits.has("field")) return fieldRows(form, chooser);
  const lists = places.map((place) => cornersOf(form, place));
  if (form.group === "bit-mask") return cross([0, 1, 0x8000, 0x7fff, WORD_MASK], lists[1]!);
  return lists.length === 2 ? pairRows(lists[0]!, lists[1]!) : cross(...lists);
}

type Bits = Record<string, boolean>;
const either = (...names: string[]): Bits[] =>
  [false, true].map((on) => Object.fromEntries(names.map((name) => [name, on])));
const SCALINGS: Bits[] = [
  { S1: false, S0: false },
  { S1: false, S0: true },
  { S1: true, S0: false },
];
const FLAGS = ["C", "T", "VF0", "VF1", "VF2", "VF3", "DI", "NMID", "SLF", "Ln"];

/** Every combination of the bits that a form reads. */
function modesOf({ reads }: Form): Bits[] {
  const lists = ["SM", "RM", ...FLAGS].filter((bit) => reads.includes(bit)).map((bit) => either(bit));
  return cross(...lists, reads.includes("S1") ? SCALINGS : [{}]).map((parts) => Object.assign({}, ...parts));
}

/** With few cases a form gets every variant of each, and with many it takes them in turn. */
const FEW_CASES = 100;

function recipesFor(form: Form, places: readonly number[], chooser: Chooser, banks?: Pins["banks"]): Recipe[] {
  const cases = cross(rowsOf(form, places, chooser), modesOf(form));
  const isFew = cases.length <= FEW_CASES;
  const sign = form.operands[0]?.kind === "register" ? form.operands[0].sign : undefined;
  // Each flag that it only writes starts both ways, so that setting it and clearing it both show.
  const starts = either(...FLAGS.filter((bit) => form.writes.includes(bit) && !form.reads.includes(bit)));
  const variants = cross(starts, isFew && touchesMemory(form) ? ENDIANS : [undefined], sign ? validCodes(sign) : [0]);
  return cases.flatMap(([row, mode], index) => {
    const turn = index + Math.floor(index / variants.length) + Math.floor(index / variants.length ** 2);
    return (isFew ? variants : [variants[turn % variants.length]!]).map(([start, endian, code]): Recipe => {
      const numbers: Record<number, number> = {};
      const values: Record<number, readonly number[]> = {};
      for (const [input, place] of places.entries()) {
        const { kind } = form.operands[place]!;
        // The other registers of a group get the corners that follow.
        const following =
          form.group === "move"
            ? range(4).map((k) => cases[(index + k * 7) % cases.length]![0][input]!)
            : [row[input]!];
        if (kind === "immediate" || kind === "target") numbers[place] = row[input]!;
        else values[place] = following;
      }
      return {
        pins: { numbers, banks, ...(sign && pinCode(sign, code)) },
        values,
        bits: { ...start, ...mode },
        endian,
      };
    });
  });
}

/** Cases that can only be doubtful are worth a sample. The stride shares no factor with a count of modes. */
const DOUBTFUL_STRIDE = 5;

/** `Da,Da` is one register twice, unless the two are in different banks. */
export function valueRecipes(form: Form, chooser: Chooser): Recipe[] {
  const places = inputPlacesOf(form);
  const again = places.find((place) => repeatsOperand(form, place));
  const plain = recipesFor(
    form,
    places.filter((place) => place !== again),
    chooser,
  );
  const bank = again && registerChoiceOf(form.operands[again]!)?.bank;
  const apart = bank ? recipesFor(form, places, chooser, { [bank]: true }) : [];
  return [...plain, ...apart.filter((_, index) => form.banksStanding === "firm" || index % DOUBTFUL_STRIDE === 0)];
}

const LOOP_COUNTS = [-(2 ** 31), -1, 0, 1, 2, 3, 0x10000, 2 ** 31 - 1];

/** Each loop as the active or the named one, with the counts at which the outcome turns. */
export function loopRecipes(form: Form): Recipe[] {
  const { loop: named } = form;
  if (named)
    return cross(LOOPS, [false, true]).map(([loop, on]) => ({
      pins: pinCode(named, loop),
      bits: { [`LF${loop}`]: on },
    }));
  if (!form.reads.includes("LFn")) return [];
  return cross(LOOPS, LOOP_COUNTS, either("SLF")).map(([loop, count, bits]) => ({
    bits,
    finish(draft) {
      activateLoop(draft, loop);
      draft.set(`lc${loop}`, count);
    },
  }));
}
