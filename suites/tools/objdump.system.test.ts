import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../../cli/fixtures/sc140.js";
import { Random } from "../../generator/drafting/random.js";
import { range } from "../../support/lists.js";
import { readListing } from "./listing.js";

const random = new Random(1, "objdump");
/** Random bytes make instructions of every length, and mnemonics such as `fadd` that are hexadecimal. */
const FILE = Buffer.from(range(8192).map(() => random.below(256)));

function objdump(...flags: string[]): string {
  const path = join(scratch(), "code.bin");
  writeFileSync(path, FILE);
  const machine = process.arch === "arm64" ? "aarch64" : "i386:x86-64";
  return execFileSync("objdump", ["-D", "-b", "binary", "-m", machine, ...flags, path], { encoding: "utf8" });
}

test.each([
  [[]],
  [["--insn-width=2"]],
  [["--wide"]],
  [["--no-show-raw-insn"]],
  [["--prefix-addresses"]],
  [["--prefix-addresses", "--show-raw-insn"]],
])("objdump's listing for this machine gives each instruction at its address, with %j", (flags) => {
  // Without bytes, a tab alone parts the address from the text.
  const right = [...objdump("--no-show-raw-insn").matchAll(/^ *([\da-f]+):\t(.*)$/gm)].map(([, address, text]) => ({
    address: Number.parseInt(address, 16),
    mnemonic: text.split(/\s/)[0],
  }));
  const { entries } = readListing(objdump(...flags), FILE);
  const read = entries
    .filter(({ text }) => text)
    .map(({ address, text }) => ({ address, mnemonic: text.split(/\s/)[0] }));
  expect(right.length).toBeGreaterThan(1000);
  expect(read).toEqual(right);
});
