import { type Basis, FIRM, restingOn, witnessed } from "../../reference/encoding/basis.js";
import { type DecodedSet, decodeSet, decodeSets } from "../../reference/encoding/decode.js";
import { encodeSet } from "../../reference/encoding/encode.js";
import { type ExecutionSet, type Member, NOP } from "../../reference/encoding/instruction.js";
import { holdsIsap } from "../../reference/encoding/isap.js";
import { checkSets } from "../../reference/rules/check.js";
import { printDecoded, printSet } from "../../reference/syntax/print.js";
import type { Standing } from "../../spec/evidence.js";
import { spec } from "../../spec/spec.js";
import { interned } from "../../spec/table.js";
import { Distinct } from "../../support/distinct.js";
import { hex16, hex32 } from "../../support/hex.js";
import { CASE_FORMAT, type Case } from "../contract/case.js";
import { binId } from "../coverage/bin.js";
import { formFeature, instructionFeature } from "../coverage/goals.js";
import { creditPrefix, creditRegisters, setFeatures } from "../coverage/set-bins.js";
import { indented, type Label } from "../drafting/draft.js";
import { isLegalAlone } from "../drafting/picker.js";

/** What every encoding case of a form brings. */
const OF_FORM = new Map(
  spec.forms.map((form) => {
    const operands = form.operands.map(({ kind, name }) =>
      kind === "target" ? "branch targets" : `the operand ${name}`,
    );
    const features = [instructionFeature(form), formFeature(form), ...operands].map(interned);
    return [form, { features, decoded: binId(form.id, "decoded"), encoded: binId(form.id, "encoded") }];
  }),
);

function creditsOf(sets: readonly DecodedSet[], use: "decoded" | "encoded"): Pick<Case, "features" | "bins"> {
  // A tool that refuses such a set passes, and has then shown nothing of its instructions.
  if (sets.some(holdsIsap)) return { features: ["ISAP opcodes"], bins: [] };
  const [features, bins] = [new Distinct(), new Distinct()];
  for (const set of sets) {
    creditPrefix(set, use, bins);
    setFeatures(set, features);
    for (const instruction of set.members.length > 0 ? set.members.map((member) => member.instruction) : [NOP]) {
      const own = OF_FORM.get(instruction.form)!;
      creditRegisters(instruction, use, bins);
      bins.add(own[use]);
      for (const feature of own.features) features.add(feature);
    }
  }
  return { features: features.list, bins: bins.list };
}

/** Whether a decoder has only one right answer: the words are no valid set, or one that breaks no rule. */
export function isFairToDecode(words: readonly number[], address: number, set = decodeSet(words, address)): boolean {
  if (set.illegal !== undefined || set.standing === "open") return set.standing !== "open";
  if (holdsIsap(set)) return false;
  const isLegal = ({ instruction }: Member): boolean => isLegalAlone(instruction);
  return set.members.every(isLegal) && checkSets([{ members: set.members }]).length === 0;
}

type Body<O extends "decode" | "encode"> = Pick<Case<O>, "request" | "expected"> & {
  basis: Basis;
  sized?: boolean;
};

interface EncodeOptions {
  readonly sized?: boolean;
  readonly basis?: Basis;
  readonly feature?: string;
}

/** Makes the encoding cases of one group, and numbers them. A case whose standing is open is not made. */
export class EncodingCases {
  readonly made: Case[] = [];
  private readonly counts = new Map<string, number>();

  constructor(private readonly label: Label) {}

  private add<O extends "decode" | "encode">(
    kind: string,
    source: string,
    { features, bins }: Pick<Case, "features" | "bins">,
    { request, expected, basis: { standing, points }, sized }: Body<O>,
  ): void {
    if (standing === "open") return;
    const number = (this.counts.get(kind) ?? 0) + 1;
    this.counts.set(kind, number);
    const { suite, subject, form, page } = this.label;
    const id = `${this.label.id}/${kind}-${number}`;
    this.made.push({
      format: CASE_FORMAT,
      id,
      suite,
      subject,
      form,
      page,
      source,
      features,
      bins,
      request,
      expected,
      sized,
      standing,
      points: points.length > 0 ? points : undefined,
    } as Case);
  }

  /** The words may run on past the set. */
  decode(words: readonly number[], address: number, set = decodeSet(words, address)): void {
    const request = { op: "decode", address: hex32(address), words: words.map(hex16) } as const;
    if (set.illegal === undefined) {
      const text = printDecoded(set);
      this.add("decode", text, creditsOf([set], "decoded"), {
        request,
        expected: { length: set.words.length, text },
        basis: set,
      });
    } else {
      this.add(
        "illegal",
        `; ${set.illegal}`,
        { features: ["illegal words"], bins: [] },
        { request, expected: { illegal: true }, basis: set },
      );
    }
  }

  /** `source` must assemble to the meaning of `words`, which are whole sets. */
  encodeText(source: string, words: readonly number[], address: number, options: EncodeOptions = {}): void {
    const { sets, illegal } = decodeSets(words, address);
    if (illegal) throw new Error(`the words of "${source}" do not decode: ${illegal}`);
    const basis = restingOn(options.basis ?? FIRM, ...sets.flatMap(({ points }) => points));
    const credits = creditsOf(sets, "encoded");
    if (options.feature) credits.features.push(options.feature);
    const request = { op: "encode", address: hex32(address), source: indented(source) } as const;
    this.add("encode", source, credits, {
      request,
      expected: { words: words.map(hex16) },
      sized: options.sized,
      basis,
    });
  }

  encode(set: ExecutionSet, address: number): void {
    const basis = set.markA || set.markB ? restingOn(FIRM, "written-marks") : FIRM;
    this.encodeText(printSet(set), encodeSet(set, address), address, { basis });
  }

  reject(source: string, address: number, reason: string, standing: Standing): void {
    const request = { op: "encode", address: hex32(address), source: indented(source) } as const;
    this.add(
      "reject",
      source,
      { features: ["operands out of range"], bins: [] },
      { request, expected: { rejected: reason }, basis: witnessed(FIRM, standing) },
    );
  }
}
