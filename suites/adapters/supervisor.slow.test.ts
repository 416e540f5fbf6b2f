import { join } from "node:path";
import { describe, test } from "vitest";
import { exitStatusOf } from "../../cli/perform.js";
import { range } from "../../support/lists.js";
import { FAMILY_LIMITS } from "./breakdowns.js";
import { casesOf, fixture, folderFor, runOn, SHORT, watchProcesses } from "./fixtures/runs.js";
import { WINDOW } from "./supervisor.js";

describe.concurrent("a mistake on one case is blamed on that case, and the others pass", () => {
  test.for([
    ["hangs", "hang", SHORT],
    ["stops-reading", "hang", SHORT],
    ["half-line", "halfLine", SHORT],
    ["half-line exit", "halfLine"],
    ["crashes", "crash"],
    ["buffers", "crash"],
    ["wrong-id", "id"],
    ["missing-id", "id"],
    ["endless-line", "endlessLine"],
    ["bad-json", "json"],
    ["number-value", "number"],
    ["prefixed-value", "hex"],
    ["unknown-register", "register"],
    ["too-wide", "width"],
    ["wrong-type", "shape"],
    ["answers-error", "error"],
  ])("%s", async ([words, mistake, options], { expect }) => {
    const { marks, errors, summary } = await runOn(fixture(...words.split(" ")), ".....x....", options);
    expect(marks).toBe(".....E....");
    expect(errors[0].mistake).toBe(mistake);
    expect(summary.complete).toBe(true);
    expect(exitStatusOf(summary)).toBe(1);
  });

  test("also among more cases than are in flight at once", async ({ expect }) => {
    const pattern = `x${".".repeat(WINDOW + 9)}x${".".repeat(WINDOW)}x`;
    expect((await runOn(fixture("buffers"), pattern)).marks).toBe(pattern.replaceAll("x", "E"));
  });

  test("also with several processes", async ({ expect }) => {
    const pattern = `${".".repeat(19)}x`;
    const cases = range(4).flatMap((index) => casesOf(pattern, `form-${index}`));
    expect((await runOn(fixture("buffers"), cases, { jobs: 3 })).marks).toBe(pattern.replace("x", "E").repeat(4));
  });

  test("a crash comes with its signal and its last words", async ({ expect }) => {
    const { errors } = await runOn(fixture("crashes"), "x");
    expect(errors).toMatchObject([{ reason: "it was ended by SIGKILL", log: "unknown opcode" }]);
  });

  test("a crash that does not come again is still no pass", async (context) => {
    const { marks, errors } = await runOn(fixture("crashes-once", join(folderFor(context), "mark")), "..x..");
    context.expect(marks).toBe("..E..");
    context.expect(errors[0].reason).toContain("did not happen when the case ran again");
  });
});

describe.concurrent("what does no harm is put up with", () => {
  test.for(["good", "crlf", "bom", "floods-stderr", "lingers", "buffers", "banner-after-hello"])(
    "%s",
    async (name, { expect }) => {
      const { marks, summary } = await runOn(fixture(name), ".....");
      expect(marks).toBe(".....");
      expect(exitStatusOf(summary)).toBe(0);
    },
  );

  test("the deadline is for each case, not for all that are in flight", async ({ expect }) => {
    expect((await runOn(fixture("slow", "100"), "x".repeat(25), SHORT)).marks).toBe(".".repeat(25));
  });

  test("it grows with a case's steps", async ({ expect }) => {
    const cases = casesOf("x.").map((each) => ({ ...each, request: { ...each.request, steps: 1_000_000 } }));
    expect((await runOn(fixture("slow", "1000"), cases, { timeout: 0.1 })).marks).toBe("..");
  });

  test("the deadline holds even if the adapter answers them all at once", async ({ expect }) => {
    expect((await runOn(fixture("buffers", "100"), ".".repeat(25), SHORT)).marks).toBe(".".repeat(25));
  });
});

describe.concurrent("with no good hello there is no run", () => {
  test.for([
    ["no such program", "./no-such-adapter", /does not start: cannot start .* no such file/],
    ["a path through a file", `${process.execPath}/adapter`, /does not start: cannot start .* not a directory/],
    ["an exit", fixture("never-starts"), /status 127 before it answered hello.*\| cannot load libsim/s],
    ["silence", fixture("never-greets"), /hangs: no reply/],
    ["no flush", fixture("no-flush", "at-all"), /does not flush/],
    ["another version", fixture("other-version"), /has protocol 2, and the harness speaks 1/],
    ["an open quote", "sim 'a", /cannot split/],
    ["no command", " ", /is empty/],
  ])("%s", async ([, command, message], { expect }) => {
    await expect(runOn(command, ".", SHORT)).rejects.toThrow(message);
  });
});

describe.concurrent("restarts are limited", () => {
  const spent = "E".repeat(FAMILY_LIMITS.inARow);

  test("a simulator that aborts on most instructions still has the others judged", async ({ expect }) => {
    const patterns = [...Array(4).fill("xxxxxx"), "....", "xxxxxx", "...."];
    const cases = patterns.flatMap((pattern, index) => casesOf(pattern, `form-${index}`));
    const { marks, summary } = await runOn(fixture("crashes"), cases);
    expect(marks).toBe(patterns.join("").replaceAll("xxxxxx", spent.padEnd(6, "-")));
    expect(summary.complete).toBe(true);
  });

  test("a crash on every case judges nothing, and is no success", async ({ expect }) => {
    const cases = range(5).flatMap((index) => casesOf("..", `form-${index}`));
    const { marks, summary } = await runOn(fixture("crashes-always"), cases, { maxRestarts: 4 });
    expect(marks).toBe("EEEEE-----");
    expect(summary.stopped).toEqual([expect.stringContaining("--max-restarts")]);
    expect(exitStatusOf(summary)).toBe(2);
  });

  test("for all processes together", async ({ expect }) => {
    const cases = range(12).flatMap((index) => casesOf("x", `form-${index}`));
    const { summary } = await runOn(fixture("crashes"), cases, { maxRestarts: 2, jobs: 2 });
    // The other process may have had one more case in flight.
    expect([3, 4]).toContain(summary.errored);
    expect(summary).toMatchObject({ passed: 0, complete: false });
  });

  test("a fault right after each hello does not restart it for ever", async ({ expect }) => {
    const { marks, errors } = await runOn(fixture("crashes-always"), ".....");
    expect(marks).toBe(spent.padEnd(5, "-"));
    expect(errors[0].mistake).toBe("crash");
  });

  test("an adapter that does not start again ends the run", async (context) => {
    const { marks, summary } = await runOn(fixture("starts-once", join(folderFor(context), "mark")), "..x..");
    context.expect(marks).toBe("..E--");
    context.expect(summary.stopped).toEqual([context.expect.stringContaining("did not start again")]);
  });

  test("a missing flush is named, and ends the run", async ({ expect }) => {
    const { marks, errors, summary } = await runOn(fixture("no-flush"), ".....", SHORT);
    expect(marks).toBe(spent.padEnd(5, "-"));
    expect(errors.map(({ mistake }) => mistake)).toEqual(Array(spent.length).fill("flush"));
    expect(exitStatusOf(summary)).toBe(2);
  });
});

// Alone, since tests beside it would stretch the deadline.
test("a reply that is just too late is no missing flush", async ({ expect }) => {
  const { marks, errors } = await runOn(fixture("slow", "1500"), "x", { timeout: 0.6 });
  expect(marks).toBe("E");
  expect(errors[0].mistake).toBe("hang");
});

test.concurrent.for(["good", "no-operations"])(
  "a run that judges nothing is no success: %s",
  async (name, { expect }) => {
    const { marks, summary } = await runOn(fixture(name), "xx");
    expect(marks).toBe("--");
    expect(summary.verdict).toBe("nothing judged");
    expect(exitStatusOf(summary)).toBe(2);
  },
);

test.concurrent.for([
  ["finishes", "...-", {}, 2],
  ["finishes", "...-", { jobs: 2 }, 4],
  ["crash", "...E", {}, 2],
  ["hang", "...E", SHORT, 2],
])("what an adapter starts ends with it: %s %s %j", async ([habit, expected, options, processes], context) => {
  const watch = await watchProcesses(context);
  context.expect((await runOn(watch.command(habit), "...x", options)).marks).toBe(expected);
  context.expect(await watch.deaths()).toBeGreaterThanOrEqual(processes);
});
