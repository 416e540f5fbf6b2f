import type { Site } from "../../reference/core/bind.js";
import { LONG_BYTES } from "../../reference/core/bits.js";
import { Register } from "../../reference/core/register.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { intercept } from "../../support/intercept.js";
import { around, coreMutants, instructions } from "./mutant.js";
import { decoding } from "./words.js";

type Jump = [Register, Site];

export const SLOTS = /^delay slots$/;
const RETURNS = /^returns$|^(instruction|form) RT/;
const CALLS = /^calls$|^(instruction|form) [BJ]SR/;

export const FLOW_MUTANTS = coreMutants([
  [
    "branch-from-next-set",
    "A displacement counts from the next set",
    /^relative targets$/,
    (core) =>
      around<Jump>(
        core,
        ({ operands: [slot], group }) => group === "flow" && slot?.kind === "target" && slot.relative,
        (run, [to, site]) => run(new Register().load(to.value + site.next - core.registers.pc)),
      ),
  ],
  [
    "branch-from-own-word",
    "A displacement counts from the branch, not from the start of its set",
    /^relative targets$|^the one-word prefix$|^parallel|^conditional|^changes of flow/,
    decoding((set) => ({
      ...set,
      members: set.members.map(({ instruction, ...member }) => ({
        ...member,
        instruction: {
          ...instruction,
          operands: instruction.operands.map((operand, place) => {
            const slot = instruction.form.operands[place];
            return operand.kind === "target" && slot?.kind === "target" && slot.relative
              ? { ...operand, address: operand.address + member.position * WORD_BYTES }
              : operand;
          }),
        },
      })),
    })),
  ],
  [
    "slot-skipped-when-not-taken",
    "A delayed branch that is not taken skips its slot",
    /^delay slots$|^(instruction|form) [BJ][TF]D/,
    (core) =>
      around<Jump>(
        core,
        ({ traits, reads }) => traits.has("delayed") && reads.includes("T"),
        (run, [, site]) => {
          run();
          if (!core.sequencer.pending) core.sequencer.schedule(site.next + WORD_BYTES, 0, false);
        },
      ),
  ],
  [
    "no-delay-slots",
    "A delayed jump takes effect at once",
    SLOTS,
    ({ sequencer }) =>
      intercept(
        sequencer,
        "jump",
        (jump) =>
          (target, site, ...rest) =>
            jump(target, { ...site, delayed: site.delayed && site.isCall }, ...rest),
      ),
  ],
  [
    "delayed-call-returns-to-slot",
    "A delayed call returns to its own slot",
    CALLS,
    (core) =>
      around<Jump>(
        core,
        ({ traits }) => traits.has("call") && traits.has("delayed"),
        (run, [to, site]) => {
          core.stack.call(core.registers.sp, site.next, core.registers.sr.value);
          run(to, { ...site, isCall: false });
        },
      ),
  ],
  [
    "call-without-sr",
    "A call does not push SR",
    CALLS,
    ({ stack }) => intercept(stack, "call", (call) => (sp, address) => call(sp, address, 0)),
  ],
  [
    "rts-restores-sr",
    "RTS restores SR as RTE does",
    instructions("RTS"),
    (core) =>
      around(core, "RTS", (run) => {
        core.registers.sr.write(core.memory.read(core.registers.sp.value - LONG_BYTES, LONG_BYTES));
        run();
      }),
  ],
  [
    "ras-never-invalid",
    "RAS stays valid after a return, as on the SC3400",
    /^returns$|^calls$|^(instruction|form) (RT|BSR)/,
    ({ stack }) =>
      intercept(stack, "unwind", (unwind) => (sp, useRas) => {
        const wasValid = stack.rasValid;
        const address = unwind(sp, useRas);
        stack.rasValid = wasValid;
        return address;
      }),
  ],
  [
    "rtstk-uses-ras",
    "RTSTK returns through RAS when it is valid",
    RETURNS,
    ({ stack }) => intercept(stack, "unwind", (unwind) => (sp) => unwind(sp, true)),
  ],
]);
