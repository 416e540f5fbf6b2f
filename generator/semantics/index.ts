import { ENDIANS, type Endian } from "../../spec/endian.js";
import type { Form } from "../../spec/form.js";
import { spec } from "../../spec/spec.js";
import { range } from "../../support/lists.js";
import type { Case, CaseGroup } from "../contract/case.js";
import { backgroundsOf } from "../drafting/backgrounds.js";
import { Draft, usableCase } from "../drafting/draft.js";
import { formGroup } from "../drafting/groups.js";
import { Random } from "../drafting/random.js";
import { bufferRecipes } from "./buffers.js";
import { accessRecipes, registerRecipes } from "./operands.js";
import { draftOf, type Recipe } from "./recipe.js";
import { lapRecipes, stepRecipes, unmodifiedRecipes } from "./steps.js";
import { loopRecipes, valueRecipes } from "./values.js";

const RANDOM_CASES = 32;
const TRIES = 20;
const COPY_ONE_IN = 12;

/** Many simulators are big-endian only, and must still meet every corner. */
const endiansOf = ({ endian }: Recipe, random: Random): readonly Endian[] =>
  endian ? [endian] : random.oneIn(COPY_ONE_IN) ? ENDIANS : ["big"];

function* casesOf(form: Form, prefix: string, seed: number): Generator<Case> {
  const random = new Random(seed, prefix);
  const backgrounds = backgroundsOf(seed);
  const kinds: Record<string, Recipe[]> = {
    corner: valueRecipes(form, random),
    loop: loopRecipes(form),
    register: registerRecipes(form),
    access: accessRecipes(form),
    buffer: bufferRecipes(form),
    random: range(RANDOM_CASES).map((index) => ({ endian: ENDIANS[index % ENDIANS.length] })),
    // These draw last, so that they leave the cases of the kinds above as they are.
    step: stepRecipes(form),
    lap: lapRecipes(form),
    unmodified: unmodifiedRecipes(form),
  };
  for (const [kind, recipes] of Object.entries(kinds)) {
    for (const [index, recipe] of recipes.entries()) {
      for (const [copy, endian] of endiansOf(recipe, random).entries()) {
        const id = `${prefix}/${kind}-${index + 1}${copy > 0 ? `-${endian}` : ""}`;
        const label = {
          id,
          suite: "semantics",
          subject: form.mnemonic,
          form: form.id,
          page: form.behaviourPage,
        } as const;
        const made = usableCase(TRIES, () =>
          draftOf(form, recipe, new Draft(random.pick(backgrounds), endian), random)?.toCase(label),
        );
        if (made) yield made;
      }
    }
  }
}

export const semanticsGroups = (): CaseGroup[] =>
  spec.forms.map((form) => formGroup("semantics", form, (prefix, seed) => casesOf(form, prefix, seed)));
