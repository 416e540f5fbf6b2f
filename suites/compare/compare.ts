import { setImmediate as nextTurn } from "node:timers/promises";
import type { Case } from "../../generator/contract/case.js";
import { LONG_TAIL } from "../../reference/core/loops.js";
import { Labels } from "../../reference/elf/labels.js";
import type { DecodedSet } from "../../reference/encoding/decode.js";
import type { Execution } from "../../reference/host/execute.js";
import { printDecoded } from "../../reference/syntax/print.js";
import { hex32 } from "../../support/hex.js";
import { spaceOf } from "../fit/limits.js";
import { PASSED, type Verdict } from "../judge/verdict.js";
import { confine } from "./confine.js";
import type { Divergence, NamedSet } from "./divergence.js";
import { type Asker, EXCUSED, Examiner, Stopped, UNDECIDED } from "./examiner.js";
import { Follower, type Leg, type Pace, type Piece, pieceOf } from "./follow.js";
import { type Pinpointed, pinpoint } from "./pinpoint.js";
import { type Execute, walk } from "./rerun.js";
import { pcOf, split } from "./split.js";

export interface CompareOptions extends Pace {
  /** Whether a doubtful difference stops it too. */
  readonly strict?: boolean;
  /** Puts each request to a new process of the adapter. */
  readonly afresh: Asker;
  readonly signal?: AbortSignal;
}

/** The first difference that some doubtful or open points allow. */
export interface Note {
  readonly points: string[];
  readonly divergence: Divergence;
}

export interface Failure {
  readonly divergence: Divergence;
  readonly verdict: Verdict;
  readonly short?: Case<"execute">;
  /** Whether a new process of the adapter fails the short case too. */
  readonly repeats: boolean;
}

interface Suspect {
  readonly piece: Piece;
  readonly found: Pinpointed;
}

/** The sets of a loop's tail, or a jump and its slot. */
const LONGEST_SPOT = LONG_TAIL + 1;
/** An adapter may give each refusal a reason of its own. */
const MOST_SKIPS = 100;

function shifted({ set, span, earlier, ...rest }: Divergence, start: number): Divergence {
  const moved = <T extends NamedSet>(each: T): T => ({ ...each, step: each.step + start });
  return { ...rest, set: moved(set), span: span.map(moved), earlier: earlier.map(moved) };
}

/** One program on the reference and on an adapter. Each request starts from the reference's state. */
export class Comparison {
  readonly notes: Note[] = [];
  /** By the reason, the first set that could not be compared, and at how many addresses that was so. */
  readonly skips = new Map<string, { readonly set: NamedSet; readonly addresses: Set<number> }>();
  /** How many sets of the program lie behind it. */
  done = 0;
  failure: Failure | undefined;
  /** Why it ended before the program did, other than at a difference. */
  stopped: string | undefined;
  readonly follower: Follower;
  readonly labels: Labels;
  private hasAnswered = false;
  private readonly examiner: Examiner;
  /** The addresses at which a request has had to be cut. */
  private readonly rough = new Set<number>();

  constructor(
    execution: Execution,
    connection: Asker,
    private readonly options: CompareOptions,
  ) {
    const space = spaceOf(connection.hello.memory);
    if (space) confine(execution.core, space);
    this.labels = Labels.of(execution.image);
    this.follower = new Follower(execution, options);
    this.examiner = new Examiner(connection, options.strict ?? false);
  }

  async run(): Promise<void> {
    const { signal } = this.options;
    try {
      for (const leg of this.follower.legs()) {
        const suspect = await this.checkLeg(leg);
        this.failure = suspect && (await this.confirm(suspect));
        if (this.failure) return;
        if (leg.isWhole) this.done = leg.stretch.start + leg.stretch.steps;
        await nextTurn();
        if (signal?.aborted) throw new Stopped();
      }
      [this.done, this.stopped] = [this.follower.lastStop, this.follower.failure];
    } catch (error) {
      if (!(error instanceof Stopped)) throw error;
      this.stopped = signal?.aborted ? String(signal.reason) : error.message;
    }
  }

  private async checkLeg({ spots, stretch, isWhole }: Leg): Promise<Suspect | undefined> {
    const verdicts = await Promise.all(spots.map(({ request, expected }) => this.examiner.trial(request, expected)));
    this.hasAnswered ||= verdicts.some(({ outcome }) => outcome !== "skipped");
    if (!this.hasAnswered && verdicts[0])
      throw new Stopped(`the adapter runs none of the first sets: ${verdicts[0].reason}`);
    for (const [index, spot] of spots.entries()) {
      const failure = verdicts[index] === PASSED ? undefined : await this.check(spot);
      if (!failure) continue;
      // What went wrong before the spot has not been asked yet.
      const steps = spot.start - stretch.start + spot.request.steps;
      const earlier = await this.check({ start: stretch.start, request: { ...stretch.request, steps } });
      return earlier ?? failure;
    }
    return isWhole && stretch.steps > 0 ? this.check(pieceOf(stretch)) : undefined;
  }

  private async check(piece: Piece): Promise<Suspect | undefined> {
    const { examiner } = this;
    const verdict = await examiner.trial(piece.request, piece.expected);
    if (verdict.outcome === "skipped") return this.checkParts(piece, verdict);
    if (verdict === EXCUSED && piece.request.steps <= LONGEST_SPOT) this.rough.add(pcOf(piece.request));
    if (!examiner.isWrong(verdict)) return undefined;
    const found = await this.pinpoint(examiner, piece.request, verdict);
    const points = await examiner.excuse(found.request, found.divergence.needs);
    if (points.length === 0) return { piece, found };
    this.notes.push({ points, divergence: shifted(found.divergence, piece.start) });
    return this.check(piece);
  }

  private pinpoint(examiner: Examiner, request: Execute, verdict: Verdict): Promise<Pinpointed> {
    return pinpoint(request, verdict, {
      trial: (part) => examiner.trial(part),
      isWrong: examiner.isWrong,
      print: this.print,
    });
  }

  private async checkParts(piece: Piece, verdict: Verdict): Promise<Suspect | undefined> {
    const parts = split(piece, this.rough);
    if (parts.length === 0) this.skip(piece, verdict);
    for (const part of parts) {
      const failure = await this.check(part);
      if (failure) return failure;
    }
    return undefined;
  }

  private skip({ start, request }: Piece, verdict: Verdict): void {
    const address = pcOf(request);
    this.rough.add(address);
    if (verdict === UNDECIDED) return;
    const reason = verdict.reason ?? "";
    let text = "";
    walk({ ...request, steps: 1 }, (set) => {
      text = this.print(set);
    });
    const skip = this.skips.get(reason) ?? {
      set: { step: start + 1, address: hex32(address), text },
      addresses: new Set(),
    };
    if (this.skips.size < MOST_SKIPS) this.skips.set(reason, skip);
    skip.addresses.add(address);
  }

  /** An adapter may keep state from one request to the next, and `replay` starts a new process. */
  private async confirm({ piece, found }: Suspect): Promise<Failure> {
    const fresh = this.examiner.through(this.options.afresh);
    let shown = fresh.isWrong(await fresh.trial(found.request)) ? found : undefined;
    if (!shown) {
      const verdict = await fresh.trial(piece.request);
      if (fresh.isWrong(verdict)) shown = await this.pinpoint(fresh, piece.request, verdict);
    }
    const { request, verdict, divergence: own } = shown ?? found;
    const divergence = shifted(own, piece.start);
    const heading = {
      id: `compare/set-${divergence.set.step}`,
      suite: "compare",
      subject: "program",
      page: "",
    } as const;
    const saved = await (shown ? fresh : this.examiner).caseOf(heading, request, divergence.needs);
    return { divergence, verdict, ...saved, repeats: shown !== undefined };
  }

  private readonly print = (set: DecodedSet): string => printDecoded(set, { symbolAt: this.labels.nameAt });
}
