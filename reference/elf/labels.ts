import { dollarHex, hex32 } from "../../support/hex.js";
import type { Program } from "../assembler/program.js";
import type { Elf, ElfSymbol } from "./read.js";

/** The marks that the vendor's tools leave for the linker and the debugger, which would bury the real names. */
const BOOKKEEPING =
  /^(DW_?\d+$|F__MemAllocArea|\.rela\.|Text(Start|End)_|FuncEnd_|F_.*_(blockstart|blockend|end)$)|Optimized_away_inline_blocks$/;

type Label = Omit<ElfSymbol, "section">;

const rankOf = ({ isFunction, isGlobal }: Label): number => (isFunction ? 0 : isGlobal ? 1 : 2);

/** The names of addresses. */
export class Labels {
  /** The best name first. */
  private readonly byAddress = new Map<number, string[]>();
  private readonly functions = new Map<number, string>();

  constructor(labels: readonly Label[] = []) {
    const ranked = labels.filter(({ name }) => !BOOKKEEPING.test(name)).sort((a, b) => rankOf(a) - rankOf(b));
    for (const { name, value, isFunction } of ranked) {
      const names = this.byAddress.get(value);
      if (names) names.push(name);
      else this.byAddress.set(value, [name]);
      if (isFunction && !names) this.functions.set(value, name);
    }
  }

  /** The labels of all that is loaded. */
  static of(source: Program | Elf): Labels {
    if ("symbolTable" in source) {
      return new Labels(source.symbolTable.filter(({ section = 0 }) => source.sections[section]?.isLoaded));
    }
    const loaded = new Set<unknown>(source.segments);
    const labels = [...source.symbolDetails].filter(([, { segment }]) => loaded.has(segment));
    return new Labels(
      labels.map(([name, { isGlobal }]) => ({
        name,
        value: source.symbols.get(name) ?? 0,
        isGlobal,
        isFunction: false,
      })),
    );
  }

  at(address: number): readonly string[] {
    return this.byAddress.get(address) ?? [];
  }

  readonly nameAt = (address: number): string | undefined => this.byAddress.get(address)?.[0];

  /** An address for a message, with the nearest label before it, such as `$00010376 (L6+$4, after _main)`. */
  describe(address: number): string {
    const nearest = (addresses: Iterable<number>): number =>
      [...addresses].reduce((best, each) => (each <= address && each > best ? each : best), -1);
    const start = nearest(this.byAddress.keys());
    const name = this.nameAt(start);
    if (name === undefined) return `$${hex32(address)}`;
    const owner = this.functions.get(nearest(this.functions.keys())) ?? name;
    const offset = address > start ? `+${dollarHex(address - start)}` : "";
    return `$${hex32(address)} (${name}${offset}${owner === name ? "" : `, after ${owner}`})`;
  }
}
