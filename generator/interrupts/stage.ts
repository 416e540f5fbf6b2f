import { KINDS } from "../../reference/core/exceptions.js";
import { INTERRUPT_LEVEL, LEVEL_SHIFT } from "../../reference/core/flags.js";
import { ENDIANS, type Endian } from "../../spec/endian.js";
import { dollarHex } from "../../support/hex.js";
import type { Case, CaseGroup, Suite } from "../contract/case.js";
import { interruptOf } from "../contract/lines.js";
import type { EonceField, InterruptField } from "../contract/protocol.js";
import { backgroundsOf } from "../drafting/backgrounds.js";
import { Draft, usableCase } from "../drafting/draft.js";
import { featureGroup } from "../drafting/groups.js";
import { type Chooser, Random } from "../drafting/random.js";
import type { Background } from "../oracle/scenario.js";
import { startPlain } from "../programs/family.js";

/** A branch to itself. The state is the same whenever an exception comes there, and however long the run goes on. */
export const parked = (label: string): string => `${label}: bra ${label}`;
export const PARK = parked("park");

export const nops = (count: number): string[] => Array<string>(count).fill("nop");

export function vectorOf(request: InterruptField): number {
  const { nmi, vector } = interruptOf(request);
  return vector ?? (nmi ? KINDS.nmi : KINDS.interrupt).offset;
}

/** A case whose program ends parked, with handlers, and with the lines that its chip drives. */
export class Stage extends Draft {
  readonly parks = true;
  interrupts: InterruptField[] | undefined = undefined;
  eonce: EonceField | undefined = undefined;

  /** It starts with nothing masked and nothing flagged. */
  constructor(background: Background, endian: Endian) {
    super(background, endian);
    this.unmask();
  }

  unmask(): void {
    startPlain(this);
    for (const bit of ["DI", "OVE", "NMID", "DOVF"]) this.setBit(bit, false);
    this.setLevel(0);
  }

  /** I[2:0]. */
  setLevel(level: number): void {
    this.set("sr", (this.get("sr") & ~INTERRUPT_LEVEL) | (level << LEVEL_SHIFT));
  }

  /** Some lines, placed at an offset from VBA. */
  at(vector: number, lines: readonly string[]): string[] {
    return [`org p:${dollarHex(this.get("vba") + vector)}`, ...lines];
  }

  /** Adds a request, and gives its handler's lines with their place. */
  raise(request: InterruptField, handler: readonly string[] = []): string[] {
    this.interrupts = [...(this.interrupts ?? []), request].sort((a, b) => a.step - b.step);
    return handler.length > 0 ? this.at(vectorOf(request), handler) : [];
  }
}

/** Fills in one case. */
export type Scene = (stage: Stage, chooser: Chooser) => void;

export interface Act {
  readonly subject: string;
  readonly page: string;
  /** One for each case. */
  scenes(): Scene[];
}

const TRIES = 20;
/** Every case comes big-endian, and one in so many in both orders. */
const BOTH_ORDERS = 8;

function* casesOf(suite: Suite, { subject, page, scenes }: Act, prefix: string, seed: number): Generator<Case> {
  const random = new Random(seed, prefix);
  for (const [index, scene] of scenes().entries()) {
    for (const endian of index % BOTH_ORDERS === 0 ? ENDIANS : ENDIANS.slice(0, 1)) {
      yield usableCase(TRIES, () => {
        const stage = new Stage(random.pick(backgroundsOf(seed)), endian);
        scene(stage, random);
        return stage.toCase({ id: `${prefix}/${endian}-${index + 1}`, suite, subject, page });
      })!;
    }
  }
}

export const groupsOf = (suite: Suite, acts: readonly Act[]): CaseGroup[] =>
  acts.map((act) => featureGroup(suite, act.subject, act.page, (prefix, seed) => casesOf(suite, act, prefix, seed)));
