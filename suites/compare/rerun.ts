import type { Request } from "../../generator/contract/protocol.js";
import { Core } from "../../reference/core/core.js";
import { registerValuesOf } from "../../reference/core/register-file.js";
import { IllegalSetError } from "../../reference/core/schedule.js";
import type { DecodedSet } from "../../reference/encoding/decode.js";
import { parseHex } from "../../support/hex.js";
import { type Stretch, Tape } from "./tape.js";

// Runs a request on the reference again, to cut it. Nothing here waits, so all searches can share one core.

export type Execute = Request<"execute">;

export type Picker = (set: DecodedSet) => boolean;

let shared: Tape | undefined;

function loaded({ endian, registers, memory }: Execute): Tape {
  shared ??= new Tape(new Core());
  shared.core.reset(
    endian,
    registerValuesOf(({ name }) => parseHex(registers[name] ?? "0")),
  );
  for (const { address, bytes } of memory) shared.core.memory.writeBytes(parseHex(address), Buffer.from(bytes, "hex"));
  shared.restart();
  return shared;
}

/** Tells of each set after it has run. Steps count from 1. */
export function walk(request: Execute, visit?: (set: DecodedSet, step: number, tape: Tape) => void): Tape {
  const tape = loaded(request);
  while (tape.core.sets < request.steps && !tape.core.halted) {
    const set = tape.step();
    visit?.(set, tape.core.sets, tape);
  }
  return tape;
}

/** The request with only the memory that it touches, and its outcome. Nothing, if it makes no case. */
export function rerun(request: Execute): Stretch | undefined {
  try {
    const tape = walk(request);
    return tape.core.sequencer.pending || tape.core.sets < request.steps ? undefined : tape.cut();
  } catch (error) {
    if (error instanceof IllegalSetError) return undefined;
    throw error;
  }
}

/** The sets after `from` up to `to`, as a request that starts in the state that the reference has there. */
export function partOf(request: Execute, from: number, to: number): Execute {
  if (from === 0) return { ...request, steps: to };
  const tape = walk({ ...request, steps: from });
  for (const { address, bytes } of request.memory) tape.touch(parseHex(address), bytes.length / 2);
  return { ...request, ...tape.cut().onward(to - from) };
}

/** The steps up to `last` with which a request may end. With `picks`, only the first after each set that it picks. */
export function stopsOf(request: Execute, last: number, picks: Picker = () => true): number[] {
  const stops: number[] = [];
  let isWanted = false;
  walk({ ...request, steps: last }, (set, step, { isAtStop }) => {
    isWanted ||= picks(set);
    if (!isWanted || !isAtStop) return;
    stops.push(step);
    isWanted = false;
  });
  return stops;
}
