import { Modifier } from "../../../reference/core/agu.js";
import { fits32, LONG_BYTES, wrap40 } from "../../../reference/core/bits.js";
import { C, S, T } from "../../../reference/core/flags.js";
import { SLOT_BYTES } from "../../../reference/core/stack.js";
import { GroupingError } from "../../../reference/encoding/encode.js";
import { isDataRegister, modifiedPointer, tagOf } from "../../../reference/encoding/names.js";
import { registerNamed } from "../../../spec/spec.js";
import { parseHex } from "../../../support/hex.js";
import { range } from "../../../support/lists.js";
import type { Mask } from "../../contract/case.js";
import { bytesOf } from "../../contract/state.js";
import { Draft } from "../../drafting/draft.js";
import { modifierShift } from "../../oracle/observation.js";
import { type Prediction, predict, Unusable } from "../../oracle/oracle.js";
import type { Listing } from "../drafting/listing.js";
import { baseOf, type Scene, WINDOW_BYTES } from "../drafting/scene.js";
import { anyLong, anyStep } from "../drafting/values.js";
import { extensionOf, hasExtensionMove, log } from "./fold.js";

// A long program grows a block at a time. Each block is first tried from the state that the blocks so far leave, and is
// kept only if it leaves firm all that steers the program. So doubt never spreads far.

const TRIES = 12;
/** Of SR, only these may be left uncertain, besides the reserved bits. */
const FLAGS = C | T | S;
const MOST_UNCERTAIN_DATA = 2;
const LONGEST_STEP = 8;

export class Weaver {
  /** Where the blocks so far lead. */
  private state: Draft;
  private readonly window: Buffer;
  private last: Prediction | undefined;

  constructor(private readonly scene: Scene) {
    const { draft, chooser } = scene;
    draft.addData(
      scene.window,
      LONG_BYTES,
      range(WINDOW_BYTES / LONG_BYTES).map(() => anyLong(chooser)),
    );
    this.window = Buffer.from(draft.data.at(-1)!.bytes as Buffer);
    this.state = this.copyOf(draft);
  }

  /** Adds what `write` does, if one of some tries is good. `forget` is called for each that is not. */
  add(write: () => void, forget?: () => void, mostSteps?: number): boolean {
    const { scene } = this;
    const tidy = scene.apart(() => this.tidy()).settle();
    for (let left = TRIES; left > 0; left--) {
      const block = scene.apart(() => {
        scene.listing.append(tidy);
        write();
      });
      const outcome = this.trial(block.settle(), mostSteps);
      if (outcome && this.isSound(outcome)) {
        scene.listing.append(block);
        this.take(outcome);
        return true;
      }
      forget?.();
    }
    return false;
  }

  private copyOf({ background, endian, values }: Draft): Draft {
    const draft = new Draft(background, endian);
    for (const [index, value] of values.entries()) draft.values[index] = value;
    return draft;
  }

  private trial(block: Listing, mostSteps?: number): Prediction | undefined {
    const { scene, last } = this;
    const draft = this.copyOf(this.state);
    draft.data.push({ address: scene.window, bytes: this.window });
    try {
      scene.finish(draft, scene.link(undefined, block));
    } catch (error) {
      if (error instanceof GroupingError) return undefined;
      throw error;
    }
    draft.steps = mostSteps ?? draft.steps;
    const carried = (mask?: Mask): Mask => ({ registers: mask?.registers, points: [] });
    const outcome = predict(draft, {
      doubtful: carried(last?.doubtful),
      open: carried(last?.open),
      isTrial: true,
      mustBeFirm: true,
    });
    return outcome instanceof Unusable ? undefined : outcome;
  }

  private isSound(outcome: Prediction): boolean {
    const { cast, window } = this.scene;
    const isUncertain = (name: string): boolean => uncertainBits(outcome, name) !== 0;
    const steering = [...cast.pointers, ...cast.steps, cast.index, cast.log, cast.checksum];
    const bytes = bytesOf(outcome.open?.memory, bytesOf(outcome.doubtful?.memory));
    return (
      (uncertainBits(outcome, "sr") & registerNamed("sr").mask & ~FLAGS) === 0 &&
      !steering.some(isUncertain) &&
      cast.data.filter(isUncertain).length <= MOST_UNCERTAIN_DATA &&
      ![...bytes.keys()].some((address) => address >= window && address < window + WINDOW_BYTES)
    );
  }

  private take(outcome: Prediction): void {
    const { registers, memory } = outcome.expected;
    for (const name in registers) if (name !== "pc") this.state.set(name, parseHex(registers[name]!));
    // A buffer drops what lies outside it.
    for (const [address, byte] of bytesOf(memory)) this.window[address - this.scene.window] = byte;
    this.last = outcome;
  }

  /** Logs what the last block changed, and loads anew what it left uncertain or astray. */
  private tidy(): void {
    const { scene, state, last } = this;
    const { cast, chooser } = scene;
    if (!last) return;
    const changed = [...cast.variables, ...cast.pointers].filter((name) => name in last.expected.registers);
    const isWide = (name: string): boolean =>
      hasExtensionMove(name) && (!fits32(wrap40(state.get(name))) || tagOf(name) in last.expected.registers);
    const stored = [...bytesOf(last.expected.memory).keys()].filter(
      (address) => this.window[address - scene.window] !== undefined,
    );
    const logged = [
      ...changed,
      ...new Set(changed.filter(isWide).map(extensionOf)),
      ...(stored.length > 0 ? [`(sp-${(scene.stack - chooser.pick(stored) + LONG_BYTES - 1) & -LONG_BYTES})`] : []),
      ...(chooser.oneIn(2) ? ["sr"] : []),
    ];
    for (const operand of chooser.shuffled(logged)) log(scene, operand);
    for (const name of [...cast.variables, cast.spare]) {
      const isUncertain =
        uncertainBits(last, name) + (isDataRegister(name) ? uncertainBits(last, tagOf(name)) : 0) !== 0;
      if (name !== cast.spare && (isUncertain || (state.get(name) === 0 && chooser.oneIn(2))))
        scene.add(`move.l #${anyLong(chooser)},${name}`);
    }
    for (const name of [...cast.steps, cast.index])
      if (Math.abs(state.get(name) | 0) > LONGEST_STEP) scene.add(`move.w #${anyStep(chooser)},${name}`);
    for (const pointer of cast.pointers) this.aim(pointer);
  }

  private aim(pointer: string): void {
    const { scene, state } = this;
    const width = scene.cast.widthOf(pointer);
    const isModulo =
      scene.cast.buffered.includes(pointer) &&
      (state.get("mctl") >> modifierShift(modifiedPointer(pointer))) & Modifier.modulo;
    const [first, size] = isModulo
      ? [state.get(baseOf(pointer)), state.get("m0")]
      : [scene.window + SLOT_BYTES, WINDOW_BYTES - 4 * SLOT_BYTES];
    const offset = state.get(pointer) - first;
    if (offset < 0 || offset >= size || offset % width !== 0)
      scene.add(`move.l #${(first + (scene.chooser.below(size) & -width)) | 0},${pointer}`);
  }
}

/** As a 32-bit mask, it is not 0 if any bit is uncertain. */
function uncertainBits({ doubtful, open }: Prediction, name: string): number {
  const [a, b] = [doubtful, open].map((mask) => parseHex(mask?.registers?.[name] ?? "0")) as [number, number];
  return name === "sr" ? a | b : a + b;
}
