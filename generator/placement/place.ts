import type { DecodedSet } from "../../reference/encoding/decode.js";
import { MAX_SET_WORDS, NOP } from "../../reference/encoding/instruction.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { ADDRESS_SPACE } from "../../spec/registers.js";
import { registerNamed } from "../../spec/spec.js";
import { hex32, hexOf, parseHex } from "../../support/hex.js";
import type { Case } from "../contract/case.js";
import type { Request } from "../contract/protocol.js";
import { type Prediction, predictRequest, Unusable } from "../oracle/oracle.js";
import { type Layout, Regions } from "./layout.js";
import { bestOf, Move, wordsOf } from "./move.js";
import { movedCase } from "./relist.js";
import type { Space, Stretch } from "./space.js";
import { Course, dataOf, Trace } from "./trace.js";

type Executed = Request<"execute">;

/** A case keeps as many low bits of its addresses as there is room for: caches, carries and buffers depend on them. */
const UNITS = [2 ** 16, 2 ** 12, 2 ** 8, 2 ** 4];
/** A short branch reaches no further. */
const NEAR_BYTES = 2 ** 10;
/** An implementation may fetch a whole set ahead. */
const FETCHED_BYTES = 2 * MAX_SET_WORDS * WORD_BYTES;

export const OBSTACLES = {
  room: "the case needs more room than there is in one piece",
  reach: "the case has a short address, which cannot reach it",
  bound: "the case rests on its own addresses",
} as const;
export type Obstacle = keyof typeof OBSTACLES;

/** Two, if it goes over the top of memory. */
function stretchesAt(start: number, length: number): Stretch[] {
  const over = start + length - ADDRESS_SPACE;
  return over > 0 ? [...stretchesAt(start, length - over), ...stretchesAt(0, over)] : [{ start, end: start + length }];
}

const memoryOf = ({ memory, registers }: Executed, trace: Trace): Stretch[] => [
  ...memory.flatMap(({ address, bytes }) => stretchesAt(parseHex(address), bytes.length / 2)),
  ...[parseHex(registers.pc ?? "0"), ...trace.sets.keys(), trace.end].flatMap((at) => stretchesAt(at, FETCHED_BYTES)),
  ...dataOf(trace),
];

/** Words of the same length, which the NOPs of the source may have made up. */
function wordsLike(set: DecodedSet, move: Move, address: number): readonly number[] | undefined {
  const moved = move.set(set);
  const hasTarget = set.members.some(({ instruction }) => instruction.operands[0]?.kind === "target");
  if (moved === set && !hasTarget) return set.words;
  const condition = moved.members.at(-1)!.condition;
  for (const members = [...moved.members]; ; members.push({ instruction: NOP, condition })) {
    const words = wordsOf({ ...moved, members }, address);
    if (!words || words.length >= set.words.length) return words?.length === set.words.length ? words : undefined;
  }
}

function movedRequest(request: Executed, trace: Trace, move: Move, moved: Layout): Executed | undefined {
  const { endian } = request;
  const blocks: { start: number; bytes: Buffer }[] = request.memory
    .filter(({ bytes }) => bytes.length > 0)
    .map(({ address, bytes }) => ({ start: moved(parseHex(address))!, bytes: Buffer.from(bytes, "hex") }));
  const patch = (address: number, bytes: Buffer): void => {
    const block = blocks.find(({ start, bytes: { length } }) => address >= start && address < start + length);
    if (block) bytes.copy(block.bytes, address - block.start);
    else blocks.push({ start: address, bytes });
  };
  for (const { address, bytes, isChanged } of move.loads(endian)) if (isChanged) patch(address, bytes);
  for (const set of trace.sets.values()) {
    const address = moved(set.address)!;
    const words = wordsLike(set, move, address);
    if (!words) return undefined;
    for (const [index, word] of words.entries()) {
      const bytes = Buffer.of(word >> 8, word);
      if (word !== set.words[index]) patch(address + index * WORD_BYTES, endian === "big" ? bytes : bytes.reverse());
    }
  }
  const registers = { ...request.registers };
  for (const name of ["pc", ...trace.origins.registers.keys()])
    registers[name] = hexOf(move.register(name), registerNamed(name).bits);
  const memory = blocks
    .sort((a, b) => a.start - b.start)
    .map(({ start, bytes }) => ({ address: hex32(start), bytes: bytes.toString("hex") }));
  return { ...request, registers, memory };
}

const isFirm = ({ doubtful, open }: Prediction): boolean => !doubtful?.everything && !open?.everything;

/** A case that touches only the memory of a space: the case itself if it does, and else the same case, moved. */
export function place(testCase: Case<"execute">, space: Space): Case<"execute"> | Obstacle {
  const { request } = testCase;
  const trace = new Trace();
  const before = predictRequest(request, { watcher: trace });
  if (before instanceof Unusable) return "bound";
  const isInside = (stretches: readonly Stretch[]): boolean =>
    stretches.every(({ start, end }) => space.holds(start, end - start));
  const memory = memoryOf(request, trace);
  if (isInside(memory)) return testCase;

  let obstacle: Obstacle = "room";
  const best = bestOf(UNITS, (unit) => {
    const moved = new Regions(memory, Math.min(unit, NEAR_BYTES), trace).layOut(space, unit)?.moved;
    if (!moved) return undefined;
    const move = new Move(request, trace, moved);
    const candidate = movedRequest(request, trace, move, moved);
    obstacle = candidate ? "bound" : "reach";
    if (!candidate) return undefined;
    const course = new Course();
    const after = predictRequest(candidate, { watcher: course });
    if (after instanceof Unusable || after.open?.everything || (isFirm(before) && !isFirm(after))) return undefined;
    const arrives = parseHex(after.expected.registers.pc ?? candidate.registers.pc!) === moved(trace.end);
    const isSound = arrives && move.keepsPath(course.path) && isInside(dataOf(course));
    return isSound ? { move, course, after } : undefined;
  });
  if (!best) return obstacle;
  const { move, course, after } = best;
  const isRewritten = testCase.source.includes("org ") || [...trace.sets.values()].some((set) => move.set(set) !== set);
  return movedCase(testCase, after, isRewritten ? [...course.sets.values()] : undefined);
}
