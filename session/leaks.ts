import { type Case, isOp } from "../generator/contract/case.js";
import type { Connection } from "../suites/adapters/connection.js";
import { AdapterError } from "../suites/adapters/fault.js";
import type { Verdict } from "../suites/judge/verdict.js";
import { tryCase } from "../suites/runner.js";
import { parseHex } from "../support/hex.js";

/** The cases before a failure that are tried as its cause, besides those whose code lay near its own. */
const [MOST_RECENT, NEAR_BYTES] = [4096, 64];
/** A replay of more earlier cases than this would help nobody. */
const MOST_NEEDED = 32;
/** The first try is with the last case alone, and each further one with so many times more. */
const GROWTH = 16;
/** For the examples, and again for each search of an earlier case. */
const MOST_LAUNCHES = 100;

const addressOf = (testCase: Case): number =>
  isOp(testCase, "execute") ? parseHex(testCase.request.registers.pc ?? "0") : Number.NaN;

/** The cases of a run that came before one, and may have left it their state. */
function suspectsBefore(victim: Case, cases: Iterable<Case>): Case[] {
  const near: Case[] = [];
  let recent: Case[] = [];
  for (const each of cases) {
    if (each.id === victim.id) break;
    if (each.request.op !== victim.request.op || recent.push(each) < 2 * MOST_RECENT) continue;
    near.push(
      ...recent.slice(0, MOST_RECENT).filter((old) => Math.abs(addressOf(old) - addressOf(victim)) < NEAR_BYTES),
    );
    near.splice(0, near.length - MOST_RECENT);
    recent = recent.slice(MOST_RECENT);
  }
  return [...near, ...recent];
}

/** Asks processes of the adapter that have seen no other case. */
export class FreshProcesses {
  private launches = 0;

  constructor(private readonly connect: () => Promise<Connection>) {}

  /** The verdict on the last of some cases. Gives none if no process can be had. */
  async verdictOn(...cases: Case[]): Promise<Verdict | undefined> {
    if (++this.launches > MOST_LAUNCHES) return undefined;
    let connection: Connection | undefined;
    try {
      const own = await this.connect();
      connection = own;
      const verdict = (await Promise.all(cases.map((each) => tryCase(own, each)))).at(-1);
      return verdict?.outcome === "skipped" ? undefined : verdict;
    } catch (error) {
      // An adapter may hold a licence or a board, and so refuse to run twice.
      if (!(error instanceof AdapterError) && (error as Error).name !== "AbortError") throw error;
      this.launches = MOST_LAUNCHES;
      return undefined;
    } finally {
      await connection?.close();
    }
  }

  /** The fewest cases of a run after which one goes wrong that passes alone. */
  async casesNeededBy(victim: Case, cases: Iterable<Case>): Promise<Case[] | undefined> {
    const search = new FreshProcesses(this.connect);
    const spoil = async (earlier: readonly Case[]): Promise<boolean> =>
      ((await search.verdictOn(...earlier, victim))?.outcome ?? "passed") !== "passed";
    const suspects = suspectsBefore(victim, cases);
    let needed = suspects.slice(-1);
    while (!(await spoil(needed))) {
      if (needed.length === suspects.length) return undefined;
      needed = suspects.slice(-GROWTH * needed.length);
    }
    // Pieces go from the oldest on, and get finer only while none can go.
    for (let size = needed.length >> 1; size > 0; size >>= 1) {
      for (let at = 0; at < needed.length && size < needed.length; ) {
        const rest = needed.toSpliced(at, size);
        if (await spoil(rest)) needed = rest;
        else at += size;
      }
    }
    return needed.length <= MOST_NEEDED ? needed : undefined;
  }
}
