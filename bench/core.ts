// Instructions a second on the kernels, against avr8js on tight loops, and the memory that scattered writes take:
//   node dist/bench/core.js
import { BLANK } from "../generator/drafting/backgrounds.js";
import { Draft } from "../generator/drafting/draft.js";
import { Random } from "../generator/drafting/random.js";
import { addKernel, KERNELS, type Kernel } from "../generator/programs/kernels.js";
import { LONG_BYTES } from "../reference/core/bits.js";
import { Core } from "../reference/core/core.js";
import { WORD_BYTES } from "../spec/pattern.js";
import { table } from "../support/text.js";
import { bestRateOf, mebibytes, millions } from "./measure.js";
import { peerRate } from "./peer.js";

const INSTRUCTIONS = 50_000_000;
const KERNEL_SIZE = 1024;

const core = new Core();

function runKernel(kernel: Kernel): number {
  const draft = new Draft(BLANK, "big");
  addKernel(draft, kernel, kernel.inputOf(KERNEL_SIZE, new Random(1, kernel.name)));
  core.reset(draft.endian, draft.values);
  for (const { address, bytes } of draft.data) core.memory.writeBytes(address, bytes);
  for (const { address, words } of draft.code) {
    for (const [index, word] of words.entries()) core.memory.write(address + index * WORD_BYTES, WORD_BYTES, word);
  }
  while (core.instructions < INSTRUCTIONS) {
    core.registers.load(draft.values);
    core.halted = false;
    core.run(INSTRUCTIONS);
  }
  return core.instructions;
}

const peer = await peerRate();
const rows = [
  ["program", "million instructions a second", "of avr8js"],
  ["avr8js", millions(peer), ""],
];
for (const kernel of KERNELS) {
  const rate = await bestRateOf(() => runKernel(kernel));
  rows.push([kernel.name, millions(rate), (rate / peer).toFixed(2)]);
}
console.log(table(rows).join("\n"));

const PLACES = 1024;
const before = process.memoryUsage().rss;
for (let place = 0; place < PLACES; place++) core.memory.write((place * (2 ** 32 / PLACES)) | 0, LONG_BYTES, 1);
console.log(`\nWriting at ${PLACES} places spread over 4 GiB takes ${mebibytes(process.memoryUsage().rss - before)}.`);
