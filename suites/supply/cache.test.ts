import { copyFileSync, readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../../cli/fixtures/sc140.js";
import { CaseCache } from "./cache.js";

const keyOf = (digit) => `${digit}`.repeat(40);

function filled(home, digit, group = "a") {
  const cache = new CaseCache(home, keyOf(digit));
  const folder = join(home, `cases-${keyOf(digit)}`);
  cache.write(group, Buffer.from(`the pack of ${group}`));
  return { cache, folder, file: join(folder, readdirSync(folder)[0]) };
}

test("a pack is read back, by its group and key alone", () => {
  const home = scratch();
  const { cache } = filled(home, 1);
  expect(String(new CaseCache(home, keyOf(1)).read("a"))).toBe("the pack of a");
  expect([cache.read("b"), new CaseCache(home, keyOf(2)).read("a")]).toEqual([undefined, undefined]);
});

test("a file that is cut off or changed anywhere is not believed", () => {
  const { cache, file } = filled(scratch(), 1);
  const whole = readFileSync(file);
  for (const at of whole.keys()) {
    for (const bytes of [whole.subarray(0, at), whole.with(at, whole[at] ^ 1)]) {
      writeFileSync(file, bytes);
      expect(cache.read("a")).toBeUndefined();
    }
  }
});

test.for([
  ["build", 2, "a"],
  ["group", 1, "b"],
])("nor is the file of another %s", ([, digit, group]) => {
  const { cache, file } = filled(scratch(), 1);
  copyFileSync(filled(scratch(), digit, group).file, file);
  expect(cache.read("a")).toBeUndefined();
});

test("a place that cannot be written is the same as no cache", () => {
  const cache = new CaseCache(join(filled(scratch(), 1).file, "below a file"), keyOf(1));
  cache.write("a", Buffer.from("pack"));
  expect([cache.has("a"), cache.read("a")]).toEqual([false, undefined]);
});

test("only the folders that were used last stay, and whatever is not ours", () => {
  const home = scratch();
  writeFileSync(join(home, "cases-of-mine"), "");
  for (const digit of [1, 2, 3, 4]) utimesSync(filled(home, digit).folder, digit, digit);
  new CaseCache(home, keyOf(1)).read("a");
  filled(home, 5);
  expect(readdirSync(home).sort()).toEqual([...[1, 3, 4, 5].map((digit) => `cases-${keyOf(digit)}`), "cases-of-mine"]);
});
