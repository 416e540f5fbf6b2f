import fc from "fast-check";
import { expect, test } from "vitest";
import { joinCommand, splitCommand } from "./command-words.js";

test.for([
  ["win32", String.raw`.\mysim.exe`, [String.raw`.\mysim.exe`]],
  [
    "win32",
    String.raw`"C:\Program Files\sim.exe" \\host\share`,
    [String.raw`C:\Program Files\sim.exe`, "\\\\host\\share"],
  ],
  ["win32", String.raw`'C:\my sim\a.exe' "say \"a\"" "b c\\"`, [String.raw`C:\my sim\a.exe`, 'say "a"', "b c\\"]],
  ["linux", String.raw`./my\ sim 'a\b' "c\"d"`, ["./my sim", "a\\b", 'c"d']],
])("on %s, %s is split", ([platform, text, words]) => {
  expect(splitCommand(text, "adapter", platform)).toEqual(words);
});

test.for(["win32", "linux"])("on %s, joined words split into themselves", (platform) => {
  const word = fc.string({ unit: fc.constantFrom(..."a \\\"'$&%é") });
  fc.assert(
    fc.property(fc.array(word), (words) => {
      expect(splitCommand(joinCommand(["sim", ...words], platform), "adapter", platform)).toEqual(["sim", ...words]);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("an error names the command's role", () => {
  expect(() => splitCommand(" ", "assembler")).toThrow("the assembler command is empty");
  expect(() => splitCommand("as 'a", "assembler")).toThrow("cannot split the assembler command");
});
