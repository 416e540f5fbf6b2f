import { GroupingError } from "../../reference/encoding/encode.js";
import { ENDIANS, type Endian } from "../../spec/endian.js";
import { spec } from "../../spec/spec.js";
import type { Case, CaseGroup } from "../contract/case.js";
import { BLANK, backgroundsOf } from "../drafting/backgrounds.js";
import { Draft, type Label } from "../drafting/draft.js";
import { featureGroup } from "../drafting/groups.js";
import { type Chooser, Random } from "../drafting/random.js";
import { Unusable } from "../oracle/oracle.js";
import { Scene } from "./drafting/scene.js";

/** What the making of one case starts from. Each try takes a new scene. */
export interface Order {
  readonly label: Label;
  readonly chooser: Chooser;
  scene(isLow?: boolean): Scene;
}

/** Makes one case, if it can. */
export type Maker = (order: Order) => Case<"execute"> | undefined;

export interface Family {
  readonly subject: string;
  readonly page: string;
  /** One for each case, by the stem of its name. */
  makers(): Readonly<Record<string, readonly Maker[]>>;
  /** Many simulators are big-endian only, so every case comes in that order, and one in so many in both. */
  readonly copyOneIn?: number;
}

/** A real program starts with most registers and all its data zero. */
const BLANK_ONE_IN = 10;
const TRIES = 12;

export const isMostlyFirm = (made: Case<"execute"> | Unusable): made is Case<"execute"> =>
  !(made instanceof Unusable) && !made.doubtful?.everything;

/** The case of the program that `write` puts into a scene, unless it says that there is none. */
export function attempt(scene: Scene, label: Label, write: () => unknown): Case<"execute"> | Unusable {
  try {
    if (write() === false) return new Unusable("it has no legal code");
    if (scene.draft.code.length === 0) scene.finish();
  } catch (error) {
    // A set that was full has no room for a loop mark.
    if (error instanceof GroupingError) return new Unusable(error.message);
    throw error;
  }
  const made = scene.draft.toCase(label);
  // A simulator may well stop at what the manual leaves undefined, such as a reserved mode.
  const barred = made instanceof Unusable ? undefined : made.open?.points.find((id) => spec.points.get(id)!.noCase);
  return barred ? new Unusable(`it rests on ${barred}`) : made;
}

/**
 * A maker that fills in a scene and finishes it. Chance may make a program unusable, or put all of it in doubt, and
 * then it is written again. `isDoubtful` is for one that can be nothing else.
 */
export const written =
  (write: (scene: Scene) => unknown, { isDoubtful = false, isLow = false } = {}): Maker =>
  ({ label, scene: newScene }) => {
    for (let left = TRIES; left > 0; left--) {
      const scene = newScene(isLow);
      const made = attempt(scene, label, () => write(scene));
      if (isDoubtful ? !(made instanceof Unusable) : isMostlyFirm(made)) return made as Case<"execute">;
    }
    return undefined;
  };

/** The makers for each entry of a table, under its name. */
export const byName = <T>(
  table: Readonly<Record<string, T>>,
  makersOf: (each: T, name: string, index: number) => Maker[],
): Record<string, Maker[]> =>
  Object.fromEntries(Object.entries(table).map(([name, each], index) => [name, makersOf(each, name, index)]));

export const orderOf = (label: Label, seed: number, endian: Endian, chooser: Chooser): Order => ({
  label,
  chooser,
  scene: (isLow) =>
    new Scene(
      new Draft(chooser.oneIn(BLANK_ONE_IN) ? BLANK : chooser.pick(backgroundsOf(seed)), endian),
      chooser,
      isLow,
    ),
});

function* casesOf({ subject, page, makers, copyOneIn = 8 }: Family, prefix: string, seed: number): Generator<Case> {
  const random = new Random(seed, prefix);
  for (const [stem, some] of Object.entries(makers())) {
    for (const [index, make] of some.entries()) {
      for (const endian of index % copyOneIn === copyOneIn - 1 ? ENDIANS : ENDIANS.slice(0, 1)) {
        const id = `${prefix}/${stem}-${index + 1}${endian === "big" ? "" : `-${endian}`}`;
        const made = make(orderOf({ id, suite: "sequences", subject, page }, seed, endian, random));
        if (made) yield made;
      }
    }
  }
}

export const groupOf = (family: Family): CaseGroup =>
  featureGroup("sequences", family.subject, family.page, (prefix, seed) => casesOf(family, prefix, seed));
