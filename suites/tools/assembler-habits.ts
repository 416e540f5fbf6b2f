import { assemble } from "../../reference/assembler/assemble.js";
import { NOP_WORD } from "../../reference/encoding/encode.js";
import { ENDIANS, type Endian } from "../../spec/endian.js";
import { codeOf, LINE_PATTERNS, objectionsOf, SOURCE_NAME } from "./assembly.js";
import { type Launcher, unusable } from "./launch.js";
import { codeBytes } from "./words.js";

// A few small sources show what an assembler takes, so that a batch asks no more of it than its cases do.

/** Writes a line so that its branch goes `offset` bytes from it, wherever it lands. `label` is free to use. */
export type Relative = (line: (target: (offset: number) => string) => string, label: string) => string;

export interface Habits {
  readonly endian: Endian;
  /** The first line of a source. */
  readonly origin: string;
  /** The lines that stand between two cases, and the bytes that the tool makes of them. */
  readonly separator: string;
  readonly separatorBytes: Buffer;
  readonly relative: Relative;
  /** Whether a branch can go back as far as any form reaches. */
  readonly reachesBack: boolean;
  /** How its messages name a line. */
  readonly linePattern: RegExp | undefined;
}

/** Far enough from 0 for the longest branch back. */
const ORIGINS = [" org p:$200000", " org $200000", " .org 0x200000", ""];
/** No case has one of these after two NOPs. An unfinished tool may lack some. */
const MARKERS = [
  " move.w #23235,r5",
  " tfr d5,d3\n tfr d3,d6\n tfr d6,d5",
  " add d5,d3,d6\n add d6,d3,d5\n add d3,d6,d3",
  " dcw 23235",
  " .word 23235",
];
/** The NOPs fill any delay slot, and keep every rule of distance between one case and the next. */
const separatorOf = (marker: string): string => ` nop\n nop\n${marker}\n nop\n nop`;

const signed = (offset: number): string => `${offset < 0 ? "" : "+"}${offset}`;
const BY_STAR: Relative = (line) => line((offset) => `*${signed(offset)}`);
const BY_LABEL: Relative = (line, label) => `${label}:${line((offset) => label + signed(offset))}`;
const FAR_BACK = -0x80000;
/** Not a column, nor a count of errors. */
const BAD_LINE = 37;

export async function learn(launcher: Launcher): Promise<Habits> {
  const launch = (...lines: string[]) => launcher.run(SOURCE_NAME, `${lines.join("\n")}\n`);
  const codeFor = async (...lines: string[]): Promise<Buffer | undefined> => {
    const ending = await launch(...lines);
    const code = codeOf(ending);
    return ending.status === 0 && typeof code !== "string" ? code : undefined;
  };
  const first = async <T>(
    candidates: readonly T[],
    works: (candidate: T) => Promise<unknown>,
  ): Promise<T | undefined> => {
    for (const candidate of candidates) if (await works(candidate)) return candidate;
    return undefined;
  };

  const ending = await launch(" nop");
  const nop = codeOf(ending);
  if (ending.status !== 0) throw unusable('the assembler does not take a source of one " nop"', ending);
  if (typeof nop === "string") throw unusable(`the assembler gives no code for " nop": ${nop}`, ending);
  const endian = ENDIANS.find((each) => nop.includes(codeBytes([NOP_WORD], each)));
  if (!endian) throw unusable('the output for " nop" is neither a raw binary nor an ELF file that holds a NOP', ending);
  const nops = (count: number): Buffer => codeBytes(new Array(count).fill(NOP_WORD), endian);

  let separatorBytes: Buffer | undefined;
  const separator = await first(MARKERS.map(separatorOf), async (lines) => {
    const code = (await codeFor(lines)) ?? Buffer.alloc(0);
    separatorBytes = code.subarray(code.indexOf(nops(2)), code.lastIndexOf(nops(2)) + nops(2).length);
    return code.includes(nops(2)) && separatorBytes.length > nops(4).length;
  });
  if (separator === undefined || !separatorBytes)
    throw unusable(
      "the assembler needs one of MOVE.W #s16, TFR, ADD and DCW, to mark where a case ends",
      await launch(separatorOf(MARKERS[0] ?? "")),
    );

  const branchWorks = async (origin: string, relative: Relative, offset: number): Promise<boolean | undefined> => {
    const source = [origin, " nop", relative((target) => ` bra ${target(offset)}`, "here")];
    const right = assemble(` bra *${signed(offset)}`, { address: -FAR_BACK }).sets.flatMap(({ words }) => words);
    return (await codeFor(...source))?.includes(codeBytes(right, endian));
  };
  const origin =
    (await first(ORIGINS, async (line) => line === "" || (await codeFor(line, " nop"))?.includes(nops(1)))) ?? "";
  const relative = (await first([BY_STAR, BY_LABEL], (each) => branchWorks(origin, each, 4))) ?? BY_STAR;
  const reachesBack = origin !== "" || (await branchWorks(origin, relative, FAR_BACK)) === true;

  const refusal = await launch(...new Array(BAD_LINE - 1).fill(" nop"), " nosuch d0", " nop");
  const linePattern = LINE_PATTERNS.find(
    (pattern) => [...objectionsOf(refusal, pattern).keys()].join() === `${BAD_LINE}`,
  );
  return { endian, origin, separator, separatorBytes, relative, reachesBack, linePattern };
}
