import { interned } from "../../spec/table.js";
import { type Bin, binOf } from "./bin.js";
import { PIECES, type Piece, type Side, waysOf } from "./ways.js";

// The bins of a value that one set writes and a later one reads: by its writer, its reader and what lies between.

/** One bit each, as a value may meet several. */
export const Gap = {
  none: 1 << 0,
  second: 1 << 1,
  failed: 1 << 2,
  jump: 1 << 3,
  call: 1 << 4,
  return: 1 << 5,
  wrap: 1 << 6,
  exception: 1 << 7,
  restore: 1 << 8,
  again: 1 << 9,
  overflow: 1 << 10,
} as const;

const GAP_NAMES: Readonly<Record<keyof typeof Gap, string>> = {
  none: "read at once",
  second: "read after two writes",
  failed: "read after a write whose condition fails",
  jump: "read after a jump",
  call: "read after a call",
  return: "read after a return",
  wrap: "read after a loop's wrap",
  exception: "read after an exception",
  restore: "read after a restore",
  again: "read by a set that has run before",
  overflow: "read after it overflowed",
};

/** The readers that are no instruction. */
export const PREFIX = "IFc";
export const MARK = "LPMARK";
export const LOOP_PIECES: readonly Piece[] = [PIECES.start, PIECES.count, PIECES.loopFlag, PIECES.shortLoop];

export interface Links {
  readonly feature: string;
  /** By mnemonic. */
  readonly writers: ReadonlyMap<string, Bin>;
  readonly readers: ReadonlyMap<string, Bin>;
  readonly gaps: ReadonlyMap<number, Bin>;
}

function isPossible(piece: Piece, gap: keyof typeof Gap): boolean {
  if (gap === "overflow") return piece === PIECES.data;
  return gap !== "restore" || (piece !== PIECES.memory && piece !== PIECES.overflow);
}

function linksFor(piece: Piece): Links {
  const bin = (name: string): Bin => binOf("writer and reader", piece.name, name);
  const by = (side: Side, verb: string, others: readonly string[] = []): Map<string, Bin> =>
    new Map(
      [...waysOf(piece, side).map(({ form }) => form.mnemonic), ...others].map((name) => [
        name,
        bin(`${verb} by ${name}`),
      ]),
    );
  const gaps = (Object.keys(Gap) as (keyof typeof Gap)[]).filter((gap) => isPossible(piece, gap));
  return {
    feature: interned(`${piece.name} written and then read`),
    writers: by("writes", "written"),
    readers: by("reads", "read", piece === PIECES.truth ? [PREFIX] : LOOP_PIECES.includes(piece) ? [MARK] : []),
    gaps: new Map(gaps.map((gap) => [Gap[gap], bin(GAP_NAMES[gap])])),
  };
}

const known = new Map<Piece, Links>();

export function linksOf(piece: Piece): Links {
  if (!known.has(piece)) known.set(piece, linksFor(piece));
  return known.get(piece)!;
}

export const linkBins = (): Bin[] =>
  Object.values(PIECES)
    .map(linksOf)
    .flatMap(({ writers, readers, gaps }) => [...writers.values(), ...readers.values(), ...gaps.values()]);
