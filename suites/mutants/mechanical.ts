import { formFeature, modesOf } from "../../generator/coverage/goals.js";
import { physical } from "../../generator/oracle/places.js";
import type { Core } from "../../reference/core/core.js";
import { LOOP_FLAGS } from "../../reference/core/flags.js";
import type { RegisterValues } from "../../reference/core/register-file.js";
import { decodeSet } from "../../reference/encoding/decode.js";
import { effectsOf } from "../../reference/encoding/effects.js";
import { type Instruction, NOP } from "../../reference/encoding/instruction.js";
import type { Form, Use } from "../../spec/form.js";
import type { BitPlace } from "../../spec/pattern.js";
import { registerIndex, registersByName, spec } from "../../spec/spec.js";
import { intercept } from "../../support/intercept.js";
import { decodeWith } from "../adapters/reference.js";
import { around, type Mutant, mutatedCore, withStatus } from "./mutant.js";

// Mutants made from the rows of forms.csv.

const POST_UPDATE = "update";
const SR = registerIndex("sr");

/** Puts back, in `after`, the registers and bits that one entry of a form's `writes` stands for. */
function undo(use: Use, instruction: Instruction, before: RegisterValues, after: RegisterValues): void {
  const restore = (name: string, mask?: number): void => {
    const { index } = registersByName.get(physical(name, before[SR] ?? 0)) ?? {};
    if (index === undefined) return;
    const [old = 0, now = 0] = [before[index], after[index]];
    after[index] = mask === undefined ? old : ((now & ~mask) | (old & mask)) >>> 0;
  };
  const { form } = instruction;
  const { writes, updated } = effectsOf({
    ...instruction,
    form: { ...form, writes: use === "Ln" ? form.writes : [use] },
  });
  if (use === POST_UPDATE) restore(updated ?? "");
  else if (use === "LFn") restore("sr", LOOP_FLAGS);
  else for (const name of writes.registers) if (use !== "Ln" || /^l\d/.test(name)) restore(name);
  const bit = spec.statusBits.get(String(use));
  if (bit) restore(bit.register, bit.mask);
}

/** Undoes an effect once the instruction's set, and its slot, have run. */
const dropping =
  (form: Form, use: Use) =>
  (core: Core): void => {
    const { registers, memory, stack } = core;
    const isStore = use === "stack" || (typeof use === "number" && form.operands[use]?.kind === "memory");
    let watched:
      | { instruction: Instruction; before: RegisterValues; ras: [number, boolean]; setsLeft: number }
      | undefined;
    intercept(core, "reset", (reset) => (...given) => {
      watched = undefined;
      reset(...given);
    });
    intercept(memory, "write", (write) => (...given) => {
      if (!watched || !isStore) write(...given);
    });
    intercept(core, "step", (step) => () => {
      const set = core.fetch();
      const instruction = set.decoded?.members.find((member) => member.instruction.form === form)?.instruction;
      if (instruction)
        watched = {
          instruction,
          before: registers.save(),
          ras: [stack.ras, stack.rasValid],
          setsLeft: form.traits.has("delayed") ? 2 : 1,
        };
      step();
      if (!watched || --watched.setsLeft > 0) return;
      const after = registers.save();
      undo(use, watched.instruction, watched.before, after);
      registers.load(after);
      if (use === "PC") registers.jumpTo(set.next);
      if (use === "RAS") [stack.ras, stack.rasValid] = watched.ras;
      watched = undefined;
    });
  };

function effectMutants(form: Form): Mutant[] {
  const mutant = (what: string, description: string, change: (core: Core) => void): Mutant => ({
    name: `${form.id}/${what.toLowerCase().replace(/[^\w.-]/g, "")}`,
    description: `${form.name} ${description}`,
    op: "execute",
    needs: formFeature(form),
    equivalent:
      form.mnemonic === "DIV" && what === "ignores-S1"
        ? "scaling up only sets Ln, which is then open for DIV"
        : undefined,
    change,
    build: () => mutatedCore(change),
  });
  const nameOf = (use: Use): string => (typeof use === "number" ? (form.operands[use]?.name ?? "") : use);
  const updates = modesOf(form).some(({ update }) => update) ? [POST_UPDATE] : [];
  const bitsRead = form.reads.flatMap((use) => spec.statusBits.get(String(use)) ?? []);
  return [
    ...[...form.writes, ...updates].map((use) =>
      mutant(
        `drops-${nameOf(use)}`,
        use === POST_UPDATE ? "does not update its pointer" : `does not write ${nameOf(use)}`,
        dropping(form, use),
      ),
    ),
    ...bitsRead.map(({ name, mask }) =>
      mutant(`ignores-${name}`, `reads ${name} as 0`, (core) =>
        around(
          core,
          (each) => each === form,
          (run) => withStatus(core, mask, 0, run),
        ),
      ),
    ),
  ];
}

/** The words with one bit flipped, if that makes them begin with the form. */
function mistakenFor({ pattern }: Form, { word, bit }: BitPlace, words: readonly number[]): number[] | undefined {
  const differs = pattern.masks.every(
    (mask, at) => (((words[at] ?? 0) ^ (pattern.values[at] ?? 0)) & mask) === (at === word ? 1 << bit : 0),
  );
  return differs && word < words.length ? words.with(word, (words[word] ?? 0) ^ (1 << bit)) : undefined;
}

/** A lone NOP is a prefix, whose condition field the NOP's pattern has as fixed bits. */
const isConditionOfNop = (form: Form, { bit }: BitPlace): boolean =>
  form === NOP.form && spec.prefixes.oneWord.condition.some((place) => place.bit === bit);

const opcodeMutants = (form: Form): Mutant[] =>
  form.pattern.placesOf("01").map((place) => ({
    name: `${form.id}/ignores-bit-${place.word}.${place.bit}`,
    description: `The decoder takes words for ${form.name} whatever bit ${place.bit} of word ${place.word} is`,
    op: "decode",
    equivalent: isConditionOfNop(form, place) ? "a NOP does nothing under any condition" : undefined,
    reaches: (words) => mistakenFor(form, place, words) !== undefined,
    build: () => ({
      decode: decodeWith((words, address) => decodeSet(mistakenFor(form, place, words) ?? words, address)),
    }),
  }));

export const mechanicalMutants = (): Mutant[] =>
  spec.forms.flatMap((form) => [...effectMutants(form), ...opcodeMutants(form)]);
