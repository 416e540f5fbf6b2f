import type { Form } from "../../spec/form.js";
import { spec } from "../../spec/spec.js";
import type { ExecutionSet, Instruction, Member } from "./instruction.js";

const { pattern, page, evidence } = spec.prefixes.isap;
const places = pattern.placesOf("x");

/**
 * An accelerator's opcode, as an instruction whose one operand is all its free bits. The manual defines the socket and no
 * operation (6-60), so it is not among the forms of the spec.
 */
export const ISAP: Form = {
  mnemonic: "ISAP",
  name: "an ISAP opcode",
  id: "isap/opcode",
  group: "prefix",
  type: 4,
  pattern,
  operands: [
    {
      name: "opcode",
      kind: "immediate",
      number: { places, signed: false, scale: 1, min: 0, max: 2 ** places.length - 1, standing: "firm" },
    },
  ],
  loop: undefined,
  width: 0,
  cycles: [],
  reads: [],
  writes: [],
  modified: undefined,
  traits: new Set(),
  standing: "firm",
  cyclesStanding: "open",
  banksStanding: "firm",
  behaviourPage: page,
  page,
  evidence,
  note: "",
};

/** No name in a source can spell it, so `isap` stays free for a label. */
export const ISAP_MNEMONIC = "{isap}";

export const isapOpcode = (value: number): Instruction => ({ form: ISAP, operands: [{ kind: "immediate", value }] });

export const isIsap = ({ instruction }: Member): boolean => instruction.form === ISAP;

export const holdsIsap = ({ members }: ExecutionSet): boolean => members.some(isIsap);
