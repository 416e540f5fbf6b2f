import { LONG_BYTES } from "../../../reference/core/bits.js";
import type { Case } from "../../contract/case.js";
import type { Reason } from "./omission.js";
import { FRAME_LONGS, longsIn } from "./records.js";
import { floorOf, type Machine } from "./state.js";
import { EXPORT, type Purpose, prepare, type Trial } from "./trial.js";

/** A trial, with the number of the program that has room for it. */
export interface Stocked extends Trial {
  readonly program: number;
}

/** Gives each case its address. Any of the cases of one number make a program, in any order. */
export class Stock {
  private program = 0;
  private count = 0;
  private base = 0;
  /** What the records of the program's cases take, which follow its code. */
  private recordBytes = 0;

  constructor(
    readonly machine: Machine,
    private readonly purpose: Purpose = EXPORT,
  ) {
    this.startProgram();
  }

  add(testCase: Case): Stocked | Reason {
    const { machine, base, count, program } = this;
    const trial = prepare(testCase, machine, { name: `code${count + 1}`, base }, this.purpose);
    if (typeof trial === "string") return trial;
    const recordBytes = this.recordBytes + longsIn(trial) * LONG_BYTES;
    if (trial.code.end + recordBytes <= machine.end) {
      [this.base, this.recordBytes, this.count] = [trial.code.end, recordBytes, count + 1];
      return { ...trial, program };
    }
    if (count === 0) return "too-long";
    this.startProgram();
    return this.add(testCase);
  }

  private startProgram(): void {
    this.program++;
    this.count = 0;
    this.base = floorOf(this.machine);
    // One long more may be needed to align them.
    this.recordBytes = (FRAME_LONGS + 1) * LONG_BYTES;
  }
}
