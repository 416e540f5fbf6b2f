import { CASE_FORMAT, type Case } from "../../generator/contract/case.js";
import { type Premises, predictRequest, Unusable } from "../../generator/oracle/oracle.js";
import { type Connection, type Response, Withheld } from "../adapters/connection.js";
import { type Ignored, ignoredOf } from "../fit/ignored.js";
import { spaceOf } from "../fit/limits.js";
import { premisesFor } from "../fit/unknown.js";
import { judge } from "../judge/judge.js";
import { countsAgainst, type Difference, type Verdict, verdictOn } from "../judge/verdict.js";
import { clipped } from "./confine.js";
import { type Execute, partOf, rerun, stopsOf } from "./rerun.js";
import { withSameMemory } from "./same-memory.js";
import { caseFor, type Heading, watching } from "./short-case.js";

export type Asker = Pick<Connection, "hello" | "ask">;
type Executed = Case<"execute">;
type Expectation = Pick<Executed, "request" | "expected" | "doubtful" | "open">;

/** The connection takes no more requests. */
export class Stopped extends Error {}

/** Verdicts that are no plain pass, and no difference to look for. */
export const EXCUSED: Verdict = { outcome: "passed" };
export const UNDECIDED: Verdict = { outcome: "skipped", reason: "its course depends on a difference that is noted" };
const NO_CASE: Verdict = { outcome: "skipped", reason: "it runs otherwise from a fresh start" };

/** Once the cycles have differed on a point that allows it, only requests this short have theirs compared. */
const MOST_TIMED_STEPS = 16;

const LAST_SETS = 4096;

const DELAY = "imprecise-exception";

const BLANK = { format: CASE_FORMAT, id: "", suite: "compare", subject: "", page: "", source: "" } as const;

/**
 * Judges pieces of a program. The oracle is too slow for all of a run, and its doubt soon covers everything. So a reply is
 * held against the bare reference, and only the points on which the adapter has been seen to differ excuse anything.
 */
export class Examiner {
  private hasOtherCycles = false;
  private readonly ignored: Ignored | undefined;
  private readonly responses = new WeakMap<Execute, Response>();

  constructor(
    private readonly connection: Asker,
    private readonly strict: boolean,
    private readonly excusing = new Set<string>(),
  ) {
    this.ignored = ignoredOf(connection.hello.ignore);
  }

  readonly isWrong = ({ outcome }: Verdict): boolean => countsAgainst(outcome, this.strict);

  /** One that excuses the same, and asks in another way. */
  through(connection: Asker): Examiner {
    return Object.assign(new Examiner(connection, this.strict, this.excusing), { hasOtherCycles: this.hasOtherCycles });
  }

  async trial(request: Execute, known?: Executed["expected"]): Promise<Verdict> {
    let expected = known ?? rerun(request)?.expected;
    if (!expected) return NO_CASE;
    const response = await this.ask(request);
    let verdict = this.judge({ request, expected }, response);
    if (known && this.isWrong(verdict)) {
      // The program's own run had a valid RAS, say, where a request starts without one.
      expected = rerun(request)?.expected;
      verdict = expected ? this.judge({ request, expected }, response) : NO_CASE;
    }
    if (!expected || !this.isWrong(verdict) || (this.excusing.size === 0 && !this.ignored)) return verdict;
    // What the last sets put in doubt is in doubt, whatever came before. That is mostly all that differs.
    const last = request.steps > 2 * LAST_SETS ? stopsOf(request, request.steps - LAST_SETS).at(-1) : undefined;
    if (last)
      verdict = this.verdictUnder(partOf(request, last, request.steps), response, this.premises(0, []), {
        request,
        expected,
      });
    if (this.isWrong(verdict)) verdict = this.verdictUnder(request, response, this.premises(0, []));
    return this.isWrong(verdict) || verdict.outcome === "skipped" ? verdict : EXCUSED;
  }

  /** The points that allow a difference after the first `right` sets of a request. From then on they excuse such. */
  async excuse(request: Execute, right: number): Promise<string[]> {
    const response = await this.ask(request);
    const met = new Set<string>();
    const under = (points: readonly string[]): Verdict =>
      this.verdictUnder(request, response, this.premises(right, points, met));
    const bare = under([]);
    const { differences = [] } = bare;
    // The oracle allows for the delay of an exception whatever is heeded.
    const all = [...met].filter((point) => this.isWrong(bare) || point === DELAY);
    if (all.length === 0 || this.isWrong(under(all))) return [];
    const firmIn = (list: readonly Difference[]): number => list.filter(({ standing }) => standing === "firm").length;
    const telling = all.filter((point) => {
      const verdict = under([point]);
      return !this.isWrong(verdict) || firmIn(verdict.differences ?? []) < firmIn(differences);
    });
    const points = this.isWrong(under(telling)) ? all : telling;
    for (const point of points) this.excusing.add(point);
    this.hasOtherCycles ||= points.length > 0 && differences.some(({ field }) => field === "cycles");
    return points;
  }

  /** A case that the adapter fails. If doubt from its first `right` sets would let it off, that doubt is left out. */
  async caseOf(heading: Heading, asked: Execute, right: number): Promise<{ short?: Executed; verdict?: Verdict }> {
    const [request, response] = [this.fitted(asked), await this.ask(asked)];
    const judged = (premises: Premises) => {
      const short = caseFor(heading, request, premises);
      return short ? { short, verdict: judge(short, response, this.connection.hello) } : {};
    };
    const whole = judged({});
    return !whole.verdict || this.isWrong(whole.verdict) ? whole : judged(this.heeding({}, right, () => true));
  }

  private fitted(request: Execute): Execute {
    const space = spaceOf(this.connection.hello.memory);
    return space ? { ...request, memory: clipped(request.memory, space) } : request;
  }

  private async ask(request: Execute): Promise<Response> {
    const response = this.responses.get(request) ?? (await this.connection.ask(this.fitted(request)));
    if (response instanceof Withheld) throw new Stopped(response.reason);
    this.responses.set(request, response);
    return response;
  }

  /** Heeds the excusing points throughout, and after the first `right` sets those that `late` picks too. */
  private heeding(premises: Premises, right: number, late: (point: string) => boolean): Premises {
    let done = 0;
    const heeds = (point: string): boolean => this.excusing.has(point) || (done >= right && late(point));
    const afterSet = ({ sets }: { sets: number }): void => {
      done = sets;
    };
    return watching({ ...premises, heeds }, { afterSet });
  }

  private premises(right: number, points: readonly string[], met?: Set<string>): Premises {
    return this.heeding(this.ignored ? premisesFor(this.ignored) : {}, right, (point) => {
      met?.add(point);
      return points.includes(point);
    });
  }

  private verdictUnder(request: Execute, response: Response, premises: Premises, whole?: Expectation): Verdict {
    const prediction = predictRequest(request, premises);
    if (prediction instanceof Unusable) return NO_CASE;
    if (prediction.open?.everything || (prediction.doubtful?.everything && !this.strict)) return UNDECIDED;
    return this.judge({ ...prediction, ...whole }, response);
  }

  private judge(expectation: Expectation, response: Response): Verdict {
    const isTimed = !this.hasOtherCycles || expectation.request.steps <= MOST_TIMED_STEPS;
    const testCase = { ...BLANK, features: [], bins: [], words: [], inputs: [], ...expectation };
    const reply = withSameMemory(expectation, response);
    const verdict = judge(testCase, reply, { cycles: isTimed && this.connection.hello.cycles });
    const differences = verdict.differences?.filter(({ field }) => !this.ignored?.touches(field));
    return differences ? verdictOn(differences, verdict.points) : verdict;
  }
}
