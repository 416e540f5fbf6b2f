import { newRegisterValues, type RegisterValues } from "../../reference/core/register-file.js";
import { spec } from "../../spec/spec.js";
import { keyOf, Mark, type Skimmer, tagOf } from "../../support/skimmer.js";
import { leaveSameMemory, Span } from "../judge/same-memory.js";

// Whether a line plainly says what a case expects, as most do. The case then passes, whatever else it holds. This may
// miss a right reply, which only costs time: the judge gets every line that is not accepted here.

/** What an execute case expects. Its parts are worked out only if they are needed. */
export interface Expectation {
  /** Sets the registers that change, and gives their number. */
  putChanges(values: RegisterValues): number;
  /** Sets all registers as they start, if it can. */
  putStart(values: RegisterValues): boolean;
  writes(): readonly Span[] | undefined;
  memory(): readonly Span[];
}

const Key = {
  id: keyOf("id"),
  registers: keyOf("registers"),
  memory: keyOf("memory"),
  cycles: keyOf("cycles"),
  address: keyOf("address"),
  bytes: keyOf("bytes"),
} as const;
const PLACES = new Map(spec.registers.flatMap(({ name, index }) => (tagOf(name) > 0 ? [[tagOf(name), index]] : [])));
export const NO_SPANS: readonly Span[] = [];

/** In place of a change. No value is negative. */
const [UNCHANGED, SEEN] = [-1, -2];
const [changes, start] = [newRegisterValues(), newRegisterValues()];

/** Passes registers that all have their expected values, and says whether all that change are among them. */
function hasRegisters(reply: Skimmer, expectation: Expectation, count: number): boolean {
  if (!reply.takes(Mark.object)) return false;
  if (reply.takes(Mark.objectEnd)) return count === 0;
  let missing = count;
  let hasStart = false;
  do {
    const place = PLACES.get(reply.tag());
    if (place === undefined || !reply.takes(Mark.colon)) return false;
    if (changes[place] === UNCHANGED) {
      hasStart ||= expectation.putStart(start);
      if (!hasStart || reply.hex() !== start[place]) return false;
    } else {
      if (reply.hex() !== changes[place]) return false;
      changes[place] = SEEN;
      missing--;
    }
  } while (reply.takes(Mark.comma));
  return reply.takes(Mark.objectEnd) && missing === 0;
}

/** The next list of blocks, whatever their strings hold. */
export function skimBlocks(json: Skimmer): readonly Span[] | undefined {
  if (!json.takes(Mark.list)) return undefined;
  if (json.takes(Mark.listEnd)) return NO_SPANS;
  const spans: Span[] = [];
  do {
    if (!json.takes(Mark.object) || !json.takesKey(Key.address)) return undefined;
    const address = json.hex();
    if (!json.takes(Mark.comma) || !json.takesKey(Key.bytes)) return undefined;
    const at = json.string();
    spans.push(new Span(address, json.bytes, at, json.at - 1 - at));
    if (!json.takes(Mark.objectEnd)) return undefined;
  } while (json.takes(Mark.comma));
  return json.takes(Mark.listEnd) ? spans : undefined;
}

/** Without `wantedCycles`, any count passes. */
export function isExpectedState(reply: Skimmer, id: number, expectation: Expectation, wantedCycles?: number): boolean {
  for (let place = 0; place < changes.length; place++) changes[place] = UNCHANGED;
  const count = expectation.putChanges(changes);
  let hasId = false;
  let hasChanges = count === 0;
  let hasCycles = wantedCycles === undefined;
  let given: readonly Span[] | undefined;
  if (!reply.takes(Mark.object)) return false;
  do {
    let isRight = false;
    if (reply.takesKey(Key.id)) isRight = hasId = reply.count() === id;
    else if (reply.takesKey(Key.registers)) isRight = hasChanges = hasRegisters(reply, expectation, count);
    else if (!given && reply.takesKey(Key.memory)) {
      given = skimBlocks(reply);
      isRight = given !== undefined;
    } else if (reply.takesKey(Key.cycles)) {
      const cycles = reply.count();
      isRight = hasCycles = cycles === (wantedCycles ?? cycles);
    }
    if (!isRight) return false;
  } while (reply.takes(Mark.comma));
  if (!reply.takes(Mark.objectEnd) || !reply.isAtEnd || !hasId || !hasChanges || !hasCycles) return false;
  const writes = expectation.writes();
  given ??= NO_SPANS;
  return writes === given || (writes !== undefined && leaveSameMemory(() => expectation.memory(), writes, given));
}

/** Passes the opening of a reply, up to the field after its id. */
export const opensWith = (reply: Skimmer, id: number): boolean =>
  reply.takes(Mark.object) && reply.takesKey(Key.id) && reply.count() === id && reply.takes(Mark.comma);
