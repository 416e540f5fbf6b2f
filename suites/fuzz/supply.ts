import { setImmediate as nextTurn } from "node:timers/promises";
import type { Case } from "../../generator/contract/case.js";
import { FUZZ_KINDS } from "../../generator/fuzz/kinds.js";
import { Maker } from "../supply/maker.js";
import { casesIn, type PackedCase } from "../supply/pack.js";
import { Backgrounds } from "../supply/registers.js";
import { casesOf, type Fuzzing, kindsFor, turnsOf } from "./cases.js";

/** Fewer are made before a thread has started. */
const LEAST_CASES = 2000;
/** These take about as long as all the others together. */
const PLAIN_KINDS = ["instruction", "set", "words"];
const SHARES = [PLAIN_KINDS, Object.keys(FUZZ_KINDS).filter((name) => !PLAIN_KINDS.includes(name))];

function* numbers(): Generator<string> {
  for (let number = 0; ; number++) yield String(number);
}

/** The cases of some of the kinds: from a thread while that gives any, and then made here. */
class Share {
  readonly maker: Maker;
  private readonly packIds = numbers();
  /** What is left of the last pack. */
  private waiting: Iterator<Case | PackedCase> = [].values();
  private given = 0;

  constructor(
    private readonly fuzzing: Fuzzing,
    private readonly backgrounds: Backgrounds,
  ) {
    const threads = fuzzing.count < LEAST_CASES ? 0 : 1;
    this.maker = new Maker("fuzz-maker", fuzzing, threads, numbers());
  }

  /** Gives nothing if it must be refilled first. */
  next(): Case | PackedCase | undefined {
    const { value } = this.waiting.next();
    if (value) this.given++;
    return value;
  }

  async refill(signal: AbortSignal): Promise<void> {
    const pack = await this.maker.take(this.packIds.next().value);
    if (signal.aborted) return;
    this.waiting = pack ? casesIn(pack, this.backgrounds) : casesOf(this.fuzzing);
    for (let skipped = 0; !pack && skipped < this.given && !signal.aborted; skipped++) {
      this.waiting.next();
      // That may take long, and a signal must still be heard.
      await nextTurn();
    }
  }
}

/** The cases of a fuzz, in order. */
export class FuzzSupply {
  private readonly shares = new Map<string, Share>();
  private readonly turns: ReturnType<typeof turnsOf>;
  private due: Share;

  constructor(fuzzing: Fuzzing) {
    const kinds = kindsFor(fuzzing);
    const backgrounds = new Backgrounds(fuzzing.seed);
    for (const only of SHARES.filter((names) => kinds.some(({ name }) => names.includes(name)))) {
      const share = new Share({ ...fuzzing, only }, backgrounds);
      for (const name of only) this.shares.set(name, share);
    }
    this.turns = turnsOf(kinds);
    this.due = this.nextShare();
  }

  /** Waits for the threads to start. */
  async start(signal: AbortSignal): Promise<void> {
    for (const share of new Set(this.shares.values())) await share.refill(signal);
  }

  private nextShare(): Share {
    return this.shares.get(this.turns.next().value.name) as Share;
  }

  /** The next `count` cases. */
  async *lots(count: number, signal: AbortSignal): AsyncGenerator<Iterable<Case | PackedCase>> {
    const wanted = { left: count };
    for (;;) {
      yield this.ready(wanted);
      if (wanted.left > 0) await this.due.refill(signal);
      if (wanted.left === 0 || signal.aborted) return;
    }
  }

  private *ready(wanted: { left: number }): Generator<Case | PackedCase> {
    for (; wanted.left > 0; wanted.left--) {
      const next = this.due.next();
      if (!next) return;
      this.due = this.nextShare();
      yield next;
    }
  }

  readonly close = (): void => {
    for (const { maker } of this.shares.values()) maker.close();
  };
}
