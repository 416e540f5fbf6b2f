import { setTimeout } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { range } from "../../support/lists.js";
import { Breakdowns } from "../adapters/breakdowns.js";
import { Withheld } from "../adapters/connection.js";
import { runCases } from "../runner.js";
import { type Attempt, BatchConnection } from "./batches.js";

const [GOOD, BAD] = [{ words: [] }, { rejected: "no" }];
const FAMILY = 50;
const allGood = (items: readonly number[]): Attempt => ({ answers: new Map(items.map((_, at) => [at, GOOD])) });

const connectionTo = (size: number, attempt: (items: readonly number[]) => Attempt) =>
  new BatchConnection<number>(
    {
      hello: { protocol: 1, name: "tool", version: "", ops: ["encode"] },
      size,
      patience: 20,
      prepare: (request) => ({ item: Number(request.op === "encode" && request.source) }),
      launch: async (items) => attempt(items),
    },
    {},
    new Breakdowns(),
  );

async function ask(count: number, attempt: (items: readonly number[]) => Attempt) {
  let launches = 0;
  const connection = connectionTo(count, (items) => {
    launches++;
    return attempt(items);
  });
  const responses = await Promise.all(
    range(count).map((n) =>
      connection.ask({ op: "encode", address: "0", source: `${n}` }, `${Math.floor(n / FAMILY)}`),
    ),
  );
  const having = (test: (response: unknown) => boolean) => range(count).filter((n) => test(responses[n]));
  return {
    launches,
    good: having((each) => each === GOOD),
    bad: having((each) => each === BAD),
    withheld: having((each) => each instanceof Withheld),
  };
}

const silent = (isBad: (n: number) => boolean) => (items: readonly number[]) =>
  items.some(isBad) ? { failure: BAD } : allGood(items);

describe("batches", () => {
  it("asks once when all is well", async () => {
    expect(await ask(1000, allGood)).toMatchObject({ launches: 1, good: range(1000) });
  });

  it("waits for cases that come slowly, until the batch is full", async () => {
    const sizes: number[] = [];
    const connection = connectionTo(4, (items) => {
      sizes.push(items.length);
      return allGood(items);
    });
    const request = { op: "encode", address: "0", source: "0" };
    async function* lots() {
      for (const n of range(10)) yield await setTimeout(2, [{ id: `slow/${n}`, request, expected: GOOD }]);
    }
    await runCases([connection], lots(), () => {});
    expect(sizes).toEqual([4, 4, 2]);
  });

  it.each([[[0]], [[999]], [[17, 18, 640]]])("finds %j in a tool that only fails", async (culprits) => {
    const { bad, good, launches } = await ask(
      1000,
      silent((n) => culprits.includes(n)),
    );
    expect(bad).toEqual(culprits);
    expect(good).toHaveLength(1000 - culprits.length);
    expect(launches).toBeLessThan(15 * culprits.length);
  });

  it("takes every culprit that a tool names, at no cost", async () => {
    const { bad, withheld, launches } = await ask(1000, (items) => {
      const culprits = new Map(items.flatMap((n, at) => (n % 3 === 0 ? [[at, BAD] as const] : [])));
      return culprits.size > 0 ? { culprits } : allGood(items);
    });
    expect([bad.length, withheld.length, launches]).toEqual([334, 0, 2]);
  });

  it("skips most of the families that fail whole, and nothing else", async () => {
    const isBad = (n: number) => Math.floor(n / FAMILY) % 5 === 2;
    const { bad, good, withheld, launches } = await ask(1000, silent(isBad));
    expect(good).toEqual(range(1000).filter((n) => !isBad(n)));
    expect(new Set(bad.map((n) => Math.floor(n / FAMILY))).size).toBe(4);
    expect(withheld.length).toBeGreaterThan(150);
    expect(launches).toBeLessThan(70);
  });

  it("learns the size that a tool can take, and blames no case for it", async () => {
    const { good, launches } = await ask(1000, (items) => (items.length > 130 ? { failure: BAD } : allGood(items)));
    expect(good).toHaveLength(1000);
    expect(launches).toBeLessThan(25);
  });
});
