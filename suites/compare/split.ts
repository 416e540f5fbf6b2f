import { parseHex } from "../../support/hex.js";
import { type Piece, pieceOf } from "./follow.js";
import { type Execute, rerun, walk } from "./rerun.js";

const PARTS = 8;
/** A longer piece is cut evenly first, as it may have a rough set every few steps. */
const LONGEST_ROUGH = 20_000;

export const pcOf = ({ registers }: Execute): number => parseHex(registers.pc ?? "0");

/** `isCut` gets each stop inside the piece, with the addresses at the stop before it and at this one. */
function cutWhere({ start, request }: Piece, isCut: (step: number, from: number, to: number) => boolean): Piece[] {
  const pieces: Piece[] = [];
  let from = pcOf(request);
  walk(request, (_, step, tape) => {
    const to = tape.core.registers.pc >>> 0;
    const isLast = step === request.steps;
    if (!tape.isAtStop) return;
    if (isLast ? pieces.length > 0 : isCut(step, from, to)) pieces.push(pieceOf(tape.cut()));
    from = to;
  });
  return pieces.map((piece) => ({ ...piece, start: start + piece.start }));
}

/** Cuts a piece around the sets at some addresses if it has any, and else evenly. Nothing, if it has no stop inside. */
export function split(piece: Piece, rough: ReadonlySet<number>): Piece[] {
  const { steps } = piece.request;
  if (!rerun(piece.request)) return [];
  const around = steps > LONGEST_ROUGH ? [] : cutWhere(piece, (_, from, to) => rough.has(from) || rough.has(to));
  if (around.length > 0) return around;
  let last = 0;
  const even = cutWhere(piece, (step) => {
    const isFar = step - last >= steps / PARTS;
    if (isFar) last = step;
    return isFar;
  });
  return even.length > 0 ? even : cutWhere(piece, () => true);
}
