import { hex8 } from "../../support/hex.js";
import { row, wordsText } from "../syntax/row.js";
import type { AssembledData, AssembledSet, Program } from "./program.js";

const ROW_BYTES = 12;
/** A long block of data shows only its start. */
const MAX_DATA_ROWS = 64;

function setText({ items, markA, markB, isPadding }: AssembledSet): string {
  if (isPadding) return "nop  ; added by FALIGN";
  const parts = items.map(({ item }) => {
    if (item.kind === "condition") return item.condition === "always" ? "ifa " : `${item.condition} `;
    if (item.kind === "mark") return "";
    return `${item.kind === "isap" ? `{${item.text}}` : item.text.replace(/\s+/g, " ")}  `;
  });
  return [...parts, markA ? "lpmarka  " : "", markB ? "lpmarkb" : ""].join("");
}

function* dataRows({ segment, address, size, source, column }: AssembledData): Generator<string> {
  const start = address - segment.address;
  const shown = Math.min(size, MAX_DATA_ROWS * ROW_BYTES);
  for (let offset = 0; offset < shown; offset += ROW_BYTES) {
    const bytes = segment.bytes.subarray(start + offset, start + Math.min(offset + ROW_BYTES, shown));
    const text = offset === 0 ? source.slice(column - 1).replace(/\s+/, " ") : "";
    yield row(address + offset, Array.from(bytes, hex8).join(" "), text);
  }
  if (shown < size) yield row(address + shown, "...", `; ${size - shown} more bytes`);
}

/** The lines of a listing: all that is loaded, by ascending address, with its labels and its source text. */
export function* listing(program: Program): Generator<string> {
  const { sets, data, segments, symbols, symbolDetails } = program;
  const loaded = new Set<unknown>(segments);
  const labels = [...symbolDetails].filter(([, { segment }]) => loaded.has(segment));
  const entries = [
    ...(segments.length > 1 ? segments : []).map(({ address, section }) => ({ address, lines: [`; ${section}`] })),
    ...labels.map(([name]) => ({ address: symbols.get(name) ?? 0, lines: [`${name}:`] })),
    ...sets.map((set) => ({ address: set.address, lines: [row(set.address, wordsText(set.words), setText(set))] })),
    ...data.map((each) => ({ address: each.address, lines: dataRows(each) })),
  ];
  for (const { lines } of entries.sort((a, b) => a.address - b.address)) yield* lines;
}
