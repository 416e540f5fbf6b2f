import { Modifier } from "../../reference/core/agu.js";
import { TWO_31 } from "../../reference/core/bits.js";
import { BANK_SIZE } from "../../reference/encoding/names.js";
import type { Form } from "../../spec/form.js";
import { cross, range } from "../../support/lists.js";
import { pinRegister, registerChoiceOf } from "../drafting/picker.js";
import { WITNESSED_POINTERS } from "../oracle/circumstances.js";
import { BASES, EDGES, LARGEST_BUFFER, MOST_SPARE_ELEMENTS, moveBy, movesOf, recipeFor } from "./buffers.js";
import type { Recipe } from "./recipe.js";

// Steps of every length, and buffers that must not matter.

const WIDEST = 8;

/** Cases that can only be doubtful, or that four modes share, take the lengths in turn. */
const STEP_STRIDE = 3;

/** Steps of every power of two, as an implementation may cut them to any width. */
export function stepRecipes(form: Form): Recipe[] {
  const moves = movesOf(form).filter(({ counts }) => counts.length > 1);
  const lengths = range(Math.log2(LARGEST_BUFFER / WIDEST) + 1);
  return moves.flatMap(({ pins, isIndexedUpdate }, turn) =>
    cross([Modifier.reverseCarry, Modifier.modulo], lengths)
      .filter(
        ([modifier, bits]) =>
          (modifier === Modifier.modulo) !== Boolean(isIndexedUpdate) || (bits + turn) % STEP_STRIDE === 0,
      )
      .map(([modifier, bits], index) =>
        recipeFor(form)(pins, WITNESSED_POINTERS[index % 2]!, {
          modifier,
          edge: EDGES[(bits + turn) % (EDGES.length - 1)]!,
          count: modifier === Modifier.modulo && (index >> 1) % 2 === 1 ? -(2 ** bits) : 2 ** bits,
          base: "anywhere",
        }),
      ),
  );
}

/** A wrap-around step may be many times its buffer (2-48). */
export function lapRecipes(form: Form): Recipe[] {
  const moves = movesOf(form).filter(({ counts }) => counts.length > 1);
  return cross(moves, [19, -37]).map(([{ pins }, count], index) => {
    const buffer = { modifier: Modifier.wrapAround, edge: EDGES[0], count: 1, base: BASES[0] };
    const { finish, ...recipe } = recipeFor(form)(pins, WITNESSED_POINTERS[index % 2]!, buffer);
    return {
      ...recipe,
      finish(draft, instruction, chooser) {
        finish!(draft, instruction, chooser);
        moveBy(draft, instruction, count);
      },
    };
  });
}

/** Every register of an AGU instruction that MCTL does not govern there, at the edges of a buffer all the same. */
export function unmodifiedRecipes(form: Form): Recipe[] {
  const places = form.operands.flatMap((slot, place) =>
    form.group === "address" &&
    place !== form.modified &&
    slot.kind === "register" &&
    slot.register.values.includes("r0")
      ? [place]
      : [],
  );
  return cross(places, WITNESSED_POINTERS, [Modifier.modulo, Modifier.reverseCarry], [false, true], range(2)).map(
    ([place, pointer, modifier, isAtEnd]) => ({
      pins: pinRegister(registerChoiceOf(form.operands[place]!)!, `r${pointer}`),
      finish(draft, _, chooser) {
        const [base, size] = [chooser.below(TWO_31), 2 + chooser.below(MOST_SPARE_ELEMENTS)];
        draft.setModifier(`r${pointer}`, modifier);
        draft.set("m0", size);
        draft.set(`r${pointer + BANK_SIZE}`, base);
        draft.set(`r${pointer}`, isAtEnd ? base + size - 1 : base);
      },
    }),
  );
}
