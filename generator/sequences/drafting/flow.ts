import { Vector } from "../../../reference/core/sequencer.js";
import { ODD, SLOT_BYTES } from "../../../reference/core/stack.js";
import { type Form, stemOf } from "../../../spec/form.js";
import { HANDLER_START } from "../../programs/exceptions.js";
import { CALLS, JUMPS, RETURNS } from "../../programs/flow.js";
import { asBase } from "./cast.js";
import type { Line } from "./entry.js";
import type { Section } from "./listing.js";
import type { Scene } from "./scene.js";

// Jumps, calls, exceptions and loops, in any of the forms that the tables have.

const firm = (forms: readonly Form[]): Form[] => forms.filter(({ standing }) => standing === "firm");
const isConditional = ({ reads }: Form): boolean => reads.includes("T");
export const BRANCHES = firm(JUMPS).filter(isConditional);
export const GOTOS = firm(JUMPS).filter((form) => !isConditional(form));
export const FIRM_CALLS = firm(CALLS);
export const SR_RETURNS = ["rte", "rted"];
const LARGEST_MARK = 31;

/** A set that leaves a trace of having run, and touches no flag, pointer or data register. */
export const marker = ({ chooser, cast }: Scene): string =>
  `adda #${1 + chooser.below(LARGEST_MARK)},${cast.counters[0]}`;

/** The text that goes to a label. A form that takes a register first gets the address into one. */
export function transferTo(scene: Scene, { mnemonic, operands: [slot] }: Form, label: string): string {
  if (slot?.kind !== "register") return `${stemOf(mnemonic)} ${/^[<>]/.exec(slot!.name)?.[0] ?? ""}@${label}`;
  const { link } = scene.cast;
  scene.add(`move.l #@${label},${asBase(link)}`);
  return `${stemOf(mnemonic)} ${link}`;
}

/** What goes with a change of flow: the text before it in its set, and the set in its slot, if it has one. */
export interface Company {
  readonly before?: string;
  readonly slot?: Line;
}

/** Company that leaves a trace of each run, and touches no register that a program depends on. */
export const markers = (scene: Scene): Company => ({
  before: scene.chooser.pick(["", `${marker(scene)}  `, `add #1,${scene.cast.checksum}  `]),
  slot: marker(scene),
});

export function goTo(
  scene: Scene,
  form: Form,
  label: string,
  { before = "", slot = marker(scene) }: Company = {},
): void {
  const text = transferTo(scene, form, label);
  scene.listing.add(before + text, slot);
}

/** Jumps over what `skipped` adds, if the form's condition holds. */
export function skip(scene: Scene, form: Form, skipped: () => void, company?: Company): void {
  const label = scene.newLabel("past");
  goTo(scene, form, label, company);
  skipped();
  scene.listing.label(label);
}

export interface Routine extends Section {
  readonly label: string;
  /** It uses no loop below this. */
  readonly freeLoop: number;
}

export function leave(scene: Scene, form: Form = scene.chooser.pick(RETURNS), slot: Line = marker(scene)): void {
  scene.listing.add(stemOf(form.mnemonic), slot);
}

/** A subroutine, which returns after its body. With an address, it stands there. */
export function routineOf(scene: Scene, body: () => void, address?: number): Routine {
  const label = scene.newLabel("routine");
  const { parts, needs } = scene.apart(() => {
    if (address !== undefined) scene.listing.org(address);
    scene.listing.label(label);
    body();
    leave(scene);
  });
  return { label, parts, needs, freeLoop: scene.freeLoop };
}

export function call(scene: Scene, routine: Routine, form = scene.chooser.pick(FIRM_CALLS), company?: Company): void {
  scene.listing.needs.add(routine);
  goTo(scene, form, routine.label, company);
}

/** The code at TRAP's vector. It is up to `body` to leave. */
export const vectorOf = (scene: Scene, body: () => void, vectors = scene.vectors): Section =>
  scene.apart(() => {
    scene.listing.org(vectors + Vector.trap).pad(HANDLER_START);
    body();
  });

/** A handler for TRAP, which returns after its body. */
export const handlerOf = (scene: Scene, body: () => void, vectors?: number): Section =>
  vectorOf(
    scene,
    () => {
      body();
      scene.listing.add(scene.chooser.pick(SR_RETURNS), marker(scene));
    },
    vectors,
  );

export function trap(scene: Scene, ...handlers: Section[]): void {
  for (const handler of handlers) scene.listing.needs.add(handler);
  scene.add("trap");
}

/** Writes a frame as a call would, and returns through it to the set that follows. `sr` holds the frame's SR. */
export function returnThroughFrame(scene: Scene, mnemonic: string, sr: string): void {
  const link = asBase(scene.cast.link);
  const label = scene.newLabel("returned");
  scene.add(`move.l #@${label},${link}`, `move.l ${link},(sp+0)`, `move.l ${sr},(sp+${ODD})`, `adda #${SLOT_BYTES},sp`);
  scene.listing.add(mnemonic, marker(scene));
  scene.add(marker(scene), `${label}:`);
}

/** A hardware loop, short if its body allows. `body` gets the labels of the loop's first set and of the one after it. */
export function loop(
  scene: Scene,
  count: number | string,
  body: (labels: { top: string; end: string }) => void,
  { number = scene.freeLoop, skipsIfNone = false } = {},
): void {
  const { freeLoop } = scene;
  const labels = { top: scene.newLabel("top"), end: scene.newLabel("end") };
  scene.freeLoop = number + 1;
  const inner = scene.apart(() => body(labels)).endLoop();
  scene.freeLoop = freeLoop;
  const operand = typeof count === "number" ? `#${count}` : count;
  if (inner.isShortLoop) scene.add(`doensh${number} ${operand}`);
  else scene.add(`dosetup${number} @${labels.top}`, `doen${number} ${operand}`);
  if (skipsIfNone) scene.listing.pad(2).add(`skipls @${labels.end}`);
  scene.listing.addLoop(number, labels.top, inner);
  if (skipsIfNone || inner.parts.some((part) => "entry" in part && part.entry.label === labels.end))
    scene.listing.settle().label(labels.end);
}
