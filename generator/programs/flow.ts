import { FETCH_BYTES } from "../../reference/core/schedule.js";
import { type Form, stemOf } from "../../spec/form.js";
import { spec } from "../../spec/spec.js";
import { dollarHex } from "../../support/hex.js";
import { cross, range } from "../../support/lists.js";
import type { Draft } from "../drafting/draft.js";
import type { Chooser } from "../drafting/random.js";
import { type Builder, END, type Family, labelled, marker, markers, startPlain } from "./family.js";

const FLOW = spec.forms.filter(({ group }) => group === "flow");
export const CALLS = FLOW.filter(({ traits }) => traits.has("call"));
export const RETURNS = FLOW.filter(({ traits, writes }) => traits.has("return") && !writes.includes("SR"));
export const JUMPS = FLOW.filter(({ traits, operands }) => operands.length > 0 && !traits.has("call"));

/** The instruction that goes to a label. One that takes a register finds the label's address in `pointer`. */
function goTo({ mnemonic, operands: [slot] }: Form, label: string, pointer: string): string {
  const size = /^[<>]/.exec(slot!.name)?.[0] ?? "";
  return `${stemOf(mnemonic)} ${slot!.kind === "register" ? pointer : size + label}`;
}

/** The sets of a change of flow: its own, and its slot if it has one. */
const withSlot = (form: Form, set: string, slot: string): string[] =>
  form.traits.has("delayed") ? [set, slot] : [set];

/** Assembles, and points registers at labels. */
export function build(draft: Draft, lines: readonly string[], pointers: Readonly<Record<string, string>> = {}): void {
  const symbols = draft.addProgram(lines);
  for (const [register, label] of Object.entries(pointers)) draft.set(register, symbols.get(label)!);
}

/** What shares the set with a jump, or fills its slot. The jump must use T and R5 as they were before its set. */
const COMPANY: Readonly<Record<string, (jump: string, t: boolean, chooser: Chooser) => [set: string, slot: string]>> = {
  alone: (jump, _, chooser) => [jump, marker(chooser)],
  grouped: (jump, _, chooser) => [`inc d0  ${jump}`, `inc d1  ${marker(chooser)}`],
  "T flips": (jump, t) => [`${t ? "cmpgt" : "cmpeq"} d2,d2  ${jump}`, "tfrt d3,d4"],
  "T flips in the slot": (jump, t) => [jump, `${t ? "cmpgt" : "cmpeq"} d2,d2`],
  "the target moves": (jump, _, chooser) => [`adda #4,r5  ${jump}`, marker(chooser)],
  "a slow slot": (jump) => [jump, "move.l (sp-8),d5"],
  IFT: (jump, _, chooser) => [`ift ${jump}`, marker(chooser)],
  IFF: (jump, _, chooser) => [`iff ${jump}  ifa inc d0`, marker(chooser)],
};

const jump =
  (form: Form, t: boolean, company: string, backward: boolean): Builder =>
  (draft, chooser) => {
    startPlain(draft);
    draft.setBit("T", t);
    const [set, slot] = COMPANY[company]!(goTo(form, "there", "r5"), t, chooser);
    const from = [...withSlot(form, set, slot), ...markers(2, chooser), "bra done"];
    const there = [...labelled("there", markers(1, chooser)), "bra done"];
    build(draft, [...(backward ? ["bra start", ...there, ...labelled("start", from)] : [...from, ...there]), END], {
      r5: "there",
    });
  };

/** A target that crosses a fetch boundary costs a cycle. DALU instructions keep the count firm. */
const toBoundary =
  (form: Form, bytesBefore: number): Builder =>
  (draft) => {
    startPlain(draft);
    const target = draft.address - (draft.address % FETCH_BYTES) + 4 * FETCH_BYTES - bytesBefore;
    const from = [...withSlot(form, goTo(form, "there", "r5"), "sxt.b d4,d5"), "nop"];
    build(draft, [...from, `org p:${dollarHex(target)}`, "there: sxt.b d0,d1  sxt.w d2,d3", END], { r5: "there" });
  };

const jumps: Family = {
  subject: "changes of flow",
  page: "5-17 5-19",
  builders: () => [
    ...cross(JUMPS, [false, true], Object.keys(COMPANY), [false, true]).map((each) => jump(...each)),
    ...cross(
      JUMPS.filter(({ reads }) => !reads.includes("T")),
      [0, 2, 4],
    ).map((each) => toBoundary(...each)),
  ],
};

/** What the callee does before it returns. */
const CALLEES: Readonly<Record<string, (chooser: Chooser) => string[]>> = {
  leaf: (chooser) => markers(1, chooser),
  // RTS does not restore the stacked SR.
  "flips T": () => ["cmpeq d0,d0"],
  saves: () => ["push d6  push d7", "clr d6", "pop d6  pop d7"],
  "has a frame": () => ["adda #16,sp", "move.l d0,(sp-4)", "suba #16,sp"],
  // The inner return uses RAS up, so the outer one must go to the stack.
  nests: (chooser) => ["bsr inner", marker(chooser)],
};

const call =
  (form: Form, back: Form, callee: string, exceptionMode: boolean): Builder =>
  (draft, chooser) => {
    startPlain(draft);
    draft.setBit("EXP", exceptionMode);
    // The slot of a call sees SP as it was before the call.
    const caller = [...withSlot(form, goTo(form, "callee", "r5"), "tfra sp,r6"), marker(chooser), "bra done"];
    const leave = (): string[] => withSlot(back, stemOf(back.mnemonic), marker(chooser));
    const body = [...CALLEES[callee]!(chooser), ...leave()];
    const inner = callee === "nests" ? labelled("inner", [marker(chooser), ...leave()]) : [];
    build(draft, [...caller, ...labelled("callee", body), ...inner, END], { r5: "callee" });
  };

/** RTSTK goes where the stack says though RAS is valid, and leaves RAS invalid for the RTS that follows. */
const redirect =
  (form: Form, back: Form): Builder =>
  (draft, chooser) => {
    startPlain(draft);
    const enter = [...withSlot(form, goTo(form, "callee", "r5"), marker(chooser)), marker(chooser), "bra done"];
    const callee = ["move.l r4,(sp-8)", ...withSlot(back, stemOf(back.mnemonic), marker(chooser))];
    const elsewhere = [marker(chooser), "push r6", "rts"];
    build(draft, [...enter, ...labelled("callee", callee), ...labelled("elsewhere", elsewhere), END], {
      r4: "elsewhere",
      r5: "callee",
      r6: "done",
    });
  };

const calls: Family = {
  subject: "calls and returns",
  page: "5-36",
  builders: () => [
    ...cross(CALLS, RETURNS, Object.keys(CALLEES), [false, true]).map((each) => call(...each)),
    ...cross(
      CALLS,
      RETURNS.filter(({ reads }) => !reads.includes("RAS")),
    ).map((each) => redirect(...each)),
  ],
};

/** An even and an odd register that can be pushed together. */
const PUSHED = [
  "d0 d1",
  "d6 d3",
  "r2 r7",
  "d4 r1",
  "n0 n3",
  "m2 m1",
  "b4 b5",
  "sa1 lc2",
  "d8 d15",
  "r12 r9",
  "d2.e d3.e",
  "d4.e:d5.e d7",
].map((pair) => pair.split(" ") as [string, string]);

const pushAndPop =
  (suffix: string, [even, odd]: readonly [string, string], order: number, exceptionMode: boolean): Builder =>
  (draft) => {
    startPlain(draft);
    draft.setBit("EXP", exceptionMode);
    const both = (verb: string, ...registers: string[]): string =>
      registers.map((name) => `${verb}${suffix} ${name}`).join("  ");
    const programs = [
      [both("push", even, odd), both("pop", "r4", "r5")],
      [both("push", "r5", "r4"), both("pop", odd, even)],
      [both("push", even), both("push", odd), both("pop", "r4", "r5"), both("pop", "r6", "r3")],
      [both("push", "d2", "d5"), both("push", even, odd), both("pop", "r5"), both("pop", even)],
    ];
    build(draft, [...programs[order]!, END]);
  };

const stack: Family = {
  subject: "pushes and pops",
  page: "5-34 5-35",
  builders: () => cross(["", "n"], PUSHED, range(4), [false, true]).map((each) => pushAndPop(...each)),
};

export const FLOW_FAMILIES: readonly Family[] = [jumps, calls, stack];
