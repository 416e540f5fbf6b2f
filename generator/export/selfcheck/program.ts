import type { Program, Segment } from "../../../reference/assembler/program.js";
import { LONG_BYTES } from "../../../reference/core/bits.js";
import { WORD_BYTES } from "../../../spec/pattern.js";
import { builtIn, type Heading } from "../template.js";
import { harnessOf, harnessSource, longText, type Reporting } from "./harness.js";
import { type Check, FIRST_RECORDS, type Long, lastRecords, recordOf } from "./records.js";
import { bytesOfLongs, floorOf, type Machine, Offset } from "./state.js";
import type { Trial } from "./trial.js";
import { Result, SYMBOLS } from "./verdict.js";

const LEAST_MEMORY_BYTES = 16;

/** On a core that cannot clear the flags of EMR, they stay clear for as many cases as they can. */
const rankOf = ({ flags: { needed, set, unsure } }: Trial): number => (needed ? 1 : unsure ? 3 : set ? 2 : 0);
export const inRunningOrder = <T>(items: readonly T[], trialOf: (item: T) => Trial): T[] =>
  items.toSorted((a, b) => rankOf(trialOf(a)) - rankOf(trialOf(b)));

/** One self-checking program. Its cases are numbered from 1, and come from one program of a `Stock`. */
export class SelfCheck {
  /** By address. */
  private readonly trials: readonly Trial[];
  /** A power of two, so that few harnesses are needed. */
  private readonly memoryBytes: number;

  constructor(
    private readonly machine: Machine,
    private readonly checks: readonly Check[],
    private readonly reporting: Reporting,
  ) {
    this.trials = [...new Set(checks.map(({ trial }) => trial))].sort((a, b) => a.code.base - b.code.base);
    const most = Math.max(LEAST_MEMORY_BYTES, ...this.trials.map(({ memory }) => memory.length));
    this.memoryBytes = 2 ** Math.ceil(Math.log2(most));
  }

  source(heading: Heading): string {
    const { machine, checks } = this;
    const text = (line: readonly Long[], trial?: Trial): string =>
      line
        .map((long) =>
          typeof long === "string" || long === 0 ? long : (trial?.listing?.labelAt(long) ?? longText(long)),
        )
        .join(",");
    // The records give out the labels that the code must have.
    const records = checks.map((check, index) => ({
      number: index + 1,
      id: check.trial.testCase.id,
      lines: recordOf(check, index + 1).map((line) => text(line, check.trial)),
    }));
    const numbers = new Map(checks.map(({ trial }, index) => [trial, index + 1]));
    return builtIn("program.asm")({
      ...heading,
      endian: machine.endian,
      symbols: SYMBOLS,
      passed: longText(Result.passed),
      broken: longText(Result.harness),
      harness: harnessSource(machine, this.memoryBytes, this.reporting),
      cases: this.trials.map((trial, index) => ({
        number: numbers.get(trial),
        id: trial.testCase.id,
        origin: trial.code.base === this.trials[index - 1]?.code.end ? "" : longText(trial.code.base),
        lines: trial.listing?.lines(),
      })),
      records,
      first: FIRST_RECORDS.map((line) => text(line)),
      last: lastRecords(checks.length).map((line) => text(line)),
    });
  }

  /** What its source assembles to, in a fraction of the time. */
  image(): Program {
    const { machine, trials } = this;
    const harness = harnessOf(machine, this.memoryBytes, this.reporting);
    const floor = floorOf(machine);
    const start = trials[0]?.code.base ?? floor;
    const end = Math.ceil((trials.at(-1)?.code.end ?? start) / LONG_BYTES) * LONG_BYTES;
    const code = Buffer.alloc(end - start);
    for (const { code: at, words } of trials)
      for (const [index, word] of words.entries()) code.writeUInt16BE(word, at.base - start + index * WORD_BYTES);
    const resolved = (long: Long): number => {
      if (typeof long === "number") return long;
      const [symbol, offset = 0] = long.split("+");
      return harness.symbols.get(symbol!)! + Number(offset);
    };
    const records = [
      ...FIRST_RECORDS,
      ...this.checks.flatMap((check, at) => recordOf(check, at + 1)),
      ...lastRecords(this.checks.length),
    ];
    const segment = (address: number, bytes: Buffer, isCode: boolean): Segment => {
      const { section } = harness.segments[0]!;
      return { section, address, bytes, size: bytes.length, isCode };
    };
    const bytes = bytesOfLongs(machine, records.flat().map(resolved));
    // Many checks of one case may not fit behind it.
    const recordsAt = end + bytes.length <= machine.end ? end : floor;
    const own = [
      segment(machine.origin + Offset.cases, bytesOfLongs(machine, [recordsAt]), false),
      segment(start, machine.endian === "big" ? code : code.swap16(), true),
      segment(recordsAt, bytes, false),
    ];
    const [symbols, symbolDetails] = [new Map(harness.symbols), new Map(harness.symbolDetails)];
    for (const { code: at } of trials) {
      symbols.set(at.name, at.base);
      symbolDetails.set(at.name, { segment: own[1], isGlobal: false });
    }
    return {
      ...harness,
      segments: [...harness.segments, ...own.filter(({ size }) => size > 0).sort((a, b) => a.address - b.address)],
      symbols,
      symbolDetails,
    };
  }
}
