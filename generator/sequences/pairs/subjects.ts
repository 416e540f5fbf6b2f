import type { Form } from "../../../spec/form.js";
import { Gap } from "../../coverage/links.js";
import { bitsOf, PIECES, type Piece } from "../../coverage/ways.js";
import * as stages from "./stages.js";

export interface Subject {
  readonly piece: Piece;
  readonly stager: stages.Stager;
  readonly page: string;
  /** Where not all of its writers are meant, and then only a sample of the pairs. */
  readonly only?: { readonly name: string; readonly gap?: number; readonly form: (form: Form) => boolean };
}

const BIT_PIECES = Object.values(PIECES).filter((piece) => bitsOf(piece).length > 0);

export const SUBJECTS: readonly Subject[] = [
  { piece: PIECES.data, stager: stages.data, page: "2-7" },
  {
    piece: PIECES.data,
    stager: stages.overflowed,
    page: "3-4",
    only: { name: "overflowed Dn", gap: Gap.overflow, form: ({ writes }) => writes.includes("DOVF") },
  },
  {
    piece: PIECES.data,
    stager: stages.saturated,
    page: "2-25",
    only: { name: "saturated Dn", form: ({ reads, writes }) => reads.includes("SM") && writes.includes("DOVF") },
  },
  { piece: PIECES.tag, stager: stages.tag, page: "2-15" },
  { piece: PIECES.pointer, stager: stages.pointer, page: "2-37" },
  { piece: PIECES.offset, stager: stages.offset, page: "2-36" },
  { piece: PIECES.mctl, stager: stages.mctl, page: "2-37 7-16" },
  { piece: PIECES.modulus, stager: stages.modulus, page: "2-46" },
  { piece: PIECES.base, stager: stages.base, page: "2-46" },
  { piece: PIECES.stack, stager: stages.stack, page: "5-34 5-37" },
  { piece: PIECES.vba, stager: stages.vba, page: "5-48" },
  { piece: PIECES.start, stager: stages.loopRegister("sa"), page: "5-25" },
  { piece: PIECES.count, stager: stages.loopRegister("lc"), page: "5-26" },
  { piece: PIECES.memory, stager: stages.memory, page: "2-56" },
  {
    piece: PIECES.carry,
    stager: stages.carried,
    page: "3-7",
    only: { name: "a chain of carries", form: ({ group, reads }) => group === "dalu" && reads.includes("C") },
  },
  ...BIT_PIECES.map((piece) => ({ piece, stager: stages.statusBit(piece), page: "3-1 7-24" })),
];
