import { stripVTControlCharacters } from "node:util";
import { registersByName } from "../../spec/spec.js";
import { parseHex } from "../../support/hex.js";
import { ADDRESS_NAME } from "../judge/spelling.js";
import { beginsCode, saysIllegal } from "../judge/styles.js";

// Reads what objdump, Ghidra, IDA, radare2 and their like print, by its addresses.

/** What a listing shows at one address, without the bytes. Further lines of it are joined with newlines. */
export interface Entry {
  readonly address: number;
  readonly text: string;
}

export interface Listing {
  /** In the order of the listing. One that has no text only carries on a column of bytes, or shows a prefix. */
  readonly entries: readonly Entry[];
  readonly labels: ReadonlyMap<string, number>;
}

/** After the lines that radare2 draws: a segment or a radix, the digits, objdump's `<name+0x10>`, and a colon. */
const ADDRESS = /^([^\w$;[{#]*?)([\w.]+:(?:0x)?|0x|\$|)([\da-f]+)h?( <[^>]*>)?(:?)(?=\s|$)/i;
const DRAWING = /^(?:\s|[^\x20-\x7e])+/;
const LABEL = /^(?:;-- )?([a-z_.$][\w.$@]*):(?=\s|$)/i;
/** A column that is cut short ends in dots or a plus. */
const BYTES = /^(?:0x|\$)?([\da-f]+)(\.{1,3}|…|\+|,)?(?:\s+|$)/i;
/** So many bytes before an address can belong to what is shown there. */
const NEAR = 32;
const LONGEST_LINE = 2000;

interface Addressed {
  readonly address: number;
  /** What tells an address from other digits: the marks around it. */
  readonly marks: string;
  readonly start: number;
  readonly end: number;
  readonly symbol: string | undefined;
  readonly digits: string;
  readonly rest: string;
}

function addressed(line: string): Addressed | undefined {
  const [whole, margin = "", lead = "", digits = "", symbol, colon = ""] = ADDRESS.exec(line) ?? [];
  if (whole === undefined) return undefined;
  const end = margin.length + lead.length + digits.length;
  const marks = `${lead.includes(":") ? "segment" : lead} ${colon}`.trim();
  return {
    address: parseHex(digits),
    marks,
    start: margin.length,
    end,
    symbol,
    digits,
    rest: line.slice(whole.length).trim(),
  };
}

/** Bytes and mnemonics are hexadecimal too. So an address is what looks as most do, or stands where most do. */
function addressTest(
  lines: readonly (Addressed | undefined)[],
  size: number,
): (line: Addressed, last: number) => boolean {
  const votes = new Map<string, { count: number; sample: Addressed }>();
  for (const line of lines) {
    if (!line?.rest || line.address >= size) continue;
    const key = `${line.marks} ${line.marks ? "" : line.end}`;
    const vote = votes.get(key) ?? { count: 0, sample: line };
    vote.count++;
    votes.set(key, vote);
  }
  const usual = [...votes.values()].sort((a, b) => b.count - a.count)[0]?.sample;
  return ({ marks, start, end, digits, address }, last) =>
    marks === usual?.marks &&
    (marks !== "" ||
      ((start === usual.start || end === usual.end) && (!beginsCode(digits) || Math.abs(address - last) < NEAR)));
}

/** Whether some digits are the file's bytes from `at`, one by one or as words of either order. */
function areBytesAt(digits: string, file: Buffer, at: number): boolean {
  if (digits.length % 2 !== 0) return false;
  const shown = digits.toLowerCase().match(/../g) ?? [];
  const held = (offset: number): string => file.toString("hex", offset, offset + 1);
  const orders = [(n: number) => at + n, (n: number) => (at + n) ^ 1, (n: number) => at + shown.length - 1 - n];
  return orders.some((order) => shown.every((byte, n) => byte === held(order(n))));
}

interface Stripped {
  readonly text: string;
  /** The address after the bytes that were shown. */
  readonly next: number;
  /** Whether they were all the file's. */
  readonly areTrue: boolean;
}

/** Takes the column of bytes off a line. No text begins with a digit, and letters are bytes only if the file has them. */
function withoutBytes(line: string, file: Buffer, at: number, isFirst = true): Stripped {
  const whole = { text: line, next: at, areTrue: true };
  const [shown, digits = "", ending = ","] = BYTES.exec(line) ?? [];
  const isHeld = areBytesAt(digits, file, at);
  if (shown === undefined || (!isHeld && !/^[$\d]/.test(shown) && ending === ",")) return whole;
  const next = isHeld ? at + digits.length / 2 : at;
  const rest = withoutBytes(line.slice(shown.length), file, next, false);
  // BF and DC can be both. They are no bytes if what follows can only be their operand.
  const isWord = beginsCode(shown) || /^d[bcd]$/i.test(digits);
  const isAlone = isFirst && rest.next === next && !beginsCode(rest.text) && !saysIllegal(rest.text);
  const hasOperand = /^(;|$)/.test(rest.text) ? !rest.areTrue : isAlone;
  return isWord && hasOperand ? whole : { ...rest, areTrue: isHeld && rest.areTrue };
}

class Reader {
  readonly entries: { address: number; text: string }[] = [];
  readonly labels = new Map<string, number>();
  private unplaced: string[] = [];
  /** A bracket on a line of its own belongs to what follows. */
  private opening = "";
  private nextByte = 0;
  /** Whether the last entry has only text that is no code, which may be a directive before the instruction. */
  private isTentative = false;

  constructor(private readonly file: Buffer) {}

  get address(): number {
    return this.entries.at(-1)?.address ?? 0;
  }

  addressed({ address, rest }: Addressed): void {
    if (this.entries.at(-1)?.address !== address) {
      this.entries.push({ address, text: "" });
      [this.nextByte, this.isTentative] = [address, false];
    }
    this.add(rest, true);
    for (const name of this.unplaced.splice(0)) this.labels.set(name, address);
  }

  label(name: string): void {
    if (!registersByName.has(name.toLowerCase())) this.unplaced.push(name);
  }

  add(line: string, hasAddress: boolean): void {
    const { text: labelled, next } = withoutBytes(line, this.file, this.nextByte);
    this.nextByte = next;
    const text = this.withoutLabel(labelled);
    const entry = this.entries.at(-1);
    if (text === "" || /^(;|\/\/)/.test(text)) return;
    if (/^(if[tfa]\s*)?[[{]$/i.test(text) && !hasAddress && !isOpen(entry?.text ?? "")) this.opening += `${text} `;
    else if (entry) this.addText(entry, text, hasAddress);
  }

  private addText(entry: { text: string }, text: string, hasAddress: boolean): void {
    const isCode = beginsCode(text) || (hasAddress && saysIllegal(text)) || isOpen(this.opening + entry.text);
    const isFirst = entry.text === "" || this.isTentative;
    if (!isCode && !(isFirst && hasAddress)) return;
    entry.text = `${isFirst ? "" : `${entry.text}\n`}${this.opening}${text}`;
    [this.opening, this.isTentative] = ["", !isCode];
  }

  private withoutLabel(text: string): string {
    const first = /^\S*/.exec(text)?.[0] ?? "";
    const [whole, name] = LABEL.exec(text) ?? (ADDRESS_NAME.test(first) ? [first, first] : []);
    if (whole === undefined || name === undefined || /^if[tfa]$/i.test(name)) return text;
    this.label(name);
    return text.slice(whole.length).trim();
  }
}

/** Whether a text has a bracket that it does not close. */
export function isOpen(text: string): boolean {
  const code = text.replace(/;(?!\s*[\]}]|.*[\]}]\s*$).*/gm, "");
  return code.split(/[[{]/).length > code.split(/[\]}]/).length;
}

/** Reads the listing of a file that starts at address 0. */
export function readListing(printed: string, file: Buffer): Listing {
  const lines = stripVTControlCharacters(printed)
    .split("\n")
    .map((line) => line.slice(0, LONGEST_LINE));
  const heads = lines.map(addressed);
  const isAddress = addressTest(heads, file.length);
  const reader = new Reader(file);
  for (const [at, line] of lines.entries()) {
    const head = heads[at];
    if (head?.symbol && !head.rest) reader.label(head.symbol.slice(2, -1));
    else if (head && isAddress(head, reader.address)) reader.addressed(head);
    else reader.add(line.replace(DRAWING, "").trimEnd(), false);
  }
  return reader;
}
