import { AGU_UNITS, DALU_UNITS } from "../../reference/encoding/units.js";
import type { Form } from "../../spec/form.js";
import { range } from "../../support/lists.js";
import { BRANCHES, loop, skip } from "./drafting/flow.js";
import { anySet, DATA_FORMS, needsLowMemory } from "./drafting/operands.js";
import type { Scene } from "./drafting/scene.js";
import { type Family, type Maker, written } from "./family.js";
import { Author } from "./long/author.js";
import { IDIOMS, type Idiom, LOOP_IDIOMS, wordsFor } from "./long/idioms.js";
import { exerciseForms, Rounds } from "./rounds.js";

// An implementation that remembers code must notice when what it remembered no longer holds.

const FORMS_OF_A_CASE = 6;
/** Simulators take code for hot after anything from tens to tens of thousands of runs. */
export const [WARM, HOT, VERY_HOT, HOTTER, HOTTEST] = [130, 1100, 5100, 10_100, 66_000];

function inGroups(forms: readonly Form[], equalRounds: number): Maker[] {
  // Neighbours in the table are alike, and would overwrite each other's results.
  const count = Math.ceil(forms.length / FORMS_OF_A_CASE);
  return range(count).map((group) => {
    const own = forms.filter((_, index) => index % count === group);
    return written((scene) => exerciseForms(scene, own, equalRounds), { isLow: own.some(needsLowMemory) });
  });
}

const everyForm = (equalRounds: number, forms = DATA_FORMS): Maker[] =>
  [false, true].flatMap((isLow) =>
    inGroups(
      forms.filter((form) => needsLowMemory(form) === isLow),
      equalRounds,
    ),
  );

/** What flips memory never settles. */
const SETTLING = DATA_FORMS.filter(({ mnemonic }) => mnemonic !== "BMCHG.W");
const OPERATIONS = SETTLING.filter(
  ({ group, mnemonic }, index) =>
    (group === "dalu" || group === "address") && SETTLING.findIndex((other) => other.mnemonic === mnemonic) === index,
);
const OBEYING_MODES = SETTLING.filter(
  (form, index, all) =>
    form.reads.includes("SM") &&
    !needsLowMemory(form) &&
    all.findIndex(({ mnemonic }) => mnemonic === form.mnemonic) === index,
);

const anyCode = (equalRounds: number, bodyOf: (scene: Scene) => () => void): Maker =>
  written((scene) => {
    const rounds = new Rounds(scene);
    return rounds.write(equalRounds, () => rounds.surround(bodyOf(scene)));
  });

/** Its instructions read what others in the set write. */
const denseSet = (scene: Scene) => () => scene.add(anySet(scene, { size: DALU_UNITS + AGU_UNITS }));

const idiom = (each: Idiom) => (scene: Scene) => () => scene.add(...each(wordsFor(scene)));

const statement = (scene: Scene) => {
  const author = new Author(scene);
  return () => author.statement();
};

/** While the code gets hot, T is always the same. */
const branch = (scene: Scene) => () =>
  skip(scene, scene.chooser.pick(BRANCHES), () => scene.add(anySet(scene)), {
    before: `${scene.chooser.pick(["neg", "sxt.l"])} ${scene.cast.data[0]}  `,
    slot: anySet(scene),
  });

const idiomLoop = (name: string) => (scene: Scene) => () =>
  loop(scene, 2 + scene.chooser.below(4), () => scene.add(...LOOP_IDIOMS[name]!(wordsFor(scene))));

export const SAME_CODE: Family = {
  subject: "the same code again",
  page: "2-14 2-37 3-1",
  makers: () => ({
    form: everyForm(1),
    statement: range(60).map(() => anyCode(1, statement)),
    "loop-idiom": Object.keys(LOOP_IDIOMS).map((name) => anyCode(1, idiomLoop(name))),
  }),
};

export const HOT_CODE: Family = {
  subject: "hot code",
  page: "2-14 2-37 3-1",
  copyOneIn: 16,
  makers: () => ({
    form: everyForm(HOT, SETTLING),
    operation: inGroups(
      OPERATIONS.filter((form) => !OBEYING_MODES.includes(form)),
      VERY_HOT,
    ),
    mode: [WARM, WARM, WARM, HOT, HOT, HOTTER].flatMap((rounds) => inGroups(OBEYING_MODES, rounds)),
    branch: [WARM, WARM, HOT, HOT, HOT, HOT, HOTTER].map((rounds) => anyCode(rounds, branch)),
    statement: [...range(24).map(() => WARM), ...range(8).map(() => HOT)].map((rounds) => anyCode(rounds, statement)),
    set: range(16).map(() => anyCode(HOT, denseSet)),
    idiom: Object.values(IDIOMS).map((each) => anyCode(HOT, idiom(each))),
    filter: [anyCode(HOTTER, idiomLoop("dot-product"))],
    sum: inGroups(
      SETTLING.filter(({ name }) => ["ADD Da,Db,Dn", "MOVE.W (EA),DR"].includes(name)),
      HOTTEST,
    ),
  }),
};
