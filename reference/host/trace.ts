import { spec } from "../../spec/spec.js";
import { hex8, hex32, hexOf } from "../../support/hex.js";
import type { Core } from "../core/core.js";
import { newRegisterValues } from "../core/register-file.js";
import type { Labels } from "../elf/labels.js";
import type { DecodedSet } from "../encoding/decode.js";
import { printDecoded } from "../syntax/print.js";
import type { Observer } from "./execute.js";

const TEXT_WIDTH = 40;
/** A host call can write a whole buffer. */
const MOST_BYTES_SHOWN = 16;

/** Runs of written bytes, as `(address)=bytes`. */
function writesText(addresses: readonly number[], { memory }: Core): string[] {
  const runs: { start: number; length: number }[] = [];
  for (const address of [...new Set(addresses)].sort((a, b) => a - b)) {
    const last = runs.at(-1);
    if (last && last.start + last.length === address) last.length++;
    else runs.push({ start: address, length: 1 });
  }
  return runs.map(({ start, length }) => {
    const shown = Array.from(memory.readBytes(start, Math.min(length, MOST_BYTES_SHOWN)), hex8).join("");
    return `(${hex32(start)})=${shown}${length > MOST_BYTES_SHOWN ? `...(${length} bytes)` : ""}`;
  });
}

/** Prints each set that runs, with the registers that it changed and the memory that it wrote. */
export class Tracer implements Observer {
  private readonly old = newRegisterValues();
  private readonly now = newRegisterValues();
  private readonly texts = new WeakMap<DecodedSet, string>();

  constructor(
    private readonly labels: Labels,
    private readonly print: (line: string) => void,
    /** Tracing is most of a run's work, so it stops when nobody reads. */
    private readonly isRead = (): boolean => true,
  ) {}

  before({ address }: DecodedSet, { registers, memory }: Core): void {
    memory.journal = this.isRead() ? [] : undefined;
    if (!memory.journal) return;
    const label = this.labels.nameAt(address);
    if (label) this.print(`${label}:`);
    registers.save(this.old);
  }

  after(set: DecodedSet, core: Core): void {
    if (!core.memory.journal) return;
    const { old, now, texts } = this;
    core.registers.save(now);
    const changes = spec.registers
      .filter(({ name, index }) => name !== "pc" && now[index] !== old[index])
      .map(({ name, index, bits }) => `${name}=${hexOf(now[index] ?? 0, bits)}`)
      .concat(writesText(core.memory.journal, core));
    const text = texts.get(set) ?? printDecoded(set, { symbolAt: this.labels.nameAt });
    texts.set(set, text);
    this.print(
      `${hex32(set.address)}  ${changes.length > 0 ? `${text.padEnd(TEXT_WIDTH)}  ; ${changes.join(" ")}` : text}`,
    );
  }
}
