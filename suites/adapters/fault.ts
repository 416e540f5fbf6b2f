import { InputError } from "../../support/input.js";

/** The mistakes that an adapter can make, and how to mend each. */
export const MISTAKES = {
  start: {
    title: "The adapter does not start",
    fix: "Check the command's path, such as ./mysim, and that it can be executed. It is started without a shell. A JavaScript or TypeScript module takes --adapter-module, and has the adapter as its default export.",
  },
  crash: {
    title: "The adapter crashes",
    fix: 'Catch the failure and answer {"id":N,"error":"why"}, or "unsupported" for what is not built yet.',
  },
  hang: { title: "The adapter hangs", fix: "Answer every request with one line. If it is only slow, raise --timeout." },
  flush: {
    title: "The adapter does not flush its output",
    fix: "Flush standard output after each reply, or before waiting for more input.",
  },
  noise: {
    title: "The adapter logs to standard output",
    fix: "The harness skips what is no reply, but a print in the middle of one spoils it: log to standard error.",
  },
  json: { title: "A reply is not valid JSON", fix: "Write each reply as one whole JSON object on one line." },
  halfLine: { title: "A reply is only half a line", fix: "End each reply with a newline." },
  endlessLine: {
    title: "A reply is an endless line",
    fix: "End each reply with a newline, and send only the memory that changed.",
  },
  id: {
    title: "A reply has a wrong or missing id",
    fix: "Echo the request's id as a JSON number, and answer each request once, in order.",
  },
  version: { title: "The adapter speaks another protocol version", fix: 'Answer hello with "protocol":1.' },
  shape: {
    title: "A reply lacks a field, or has one of the wrong type",
    fix: "Compare it with the examples in docs/adapters.md.",
  },
  number: {
    title: "A reply has a JSON number for a machine value",
    fix: 'Send machine values as hexadecimal strings with no prefix, such as "00ff".',
  },
  hex: {
    title: "A reply has a value that is not hexadecimal",
    fix: "Use only the digits 0-9 and a-f, with no sign, $ or 0x, and two digits for each memory byte.",
  },
  register: {
    title: "A reply names an unknown register",
    fix: "Use the protocol's names, in lower case. B0-B7 are r8-r15, and SP is nsp or esp.",
  },
  width: {
    title: "A reply has a value that is too wide",
    fix: "Mask each value to its width: 40 bits for d0-d15, 1 for l0-l15, 16 for a word, 32 for the rest.",
  },
  error: {
    title: "The adapter answers with an error",
    fix: 'Mend the cause that it names, or answer "unsupported" for what is not built yet.',
  },
  crlf: {
    title: "Lines end in CRLF",
    fix: "The harness accepts that, but the protocol has LF alone: open standard output in binary mode.",
  },
  bom: {
    title: "The output has a byte-order mark",
    fix: "The harness accepts that, but JSON does not: write UTF-8 without a mark.",
  },
  flood: {
    title: "The adapter floods standard error",
    fix: "Log less. The harness keeps only some of it, and writing it slows the run.",
  },
  badLine: {
    title: "The adapter does not answer a line that it cannot parse",
    fix: 'Answer it with {"id":null,"error":"why"}, and go on.',
  },
  lingers: {
    title: "The adapter does not exit at end of input",
    fix: "Exit when standard input closes. The harness has to kill it.",
  },
  unreadable: {
    title: "The disassembly cannot be read",
    fix: "Mend the part that is named, or print it in one of the styles of docs/your-tools.md.",
  },
  toolCrash: {
    title: "The tool dies on a case",
    fix: "Mend the cause, or have the tool report what it cannot do and go on.",
  },
  toolHang: { title: "The tool does not end", fix: "If it is only slow, or slow to start, raise --timeout." },
  toolOutput: {
    title: "The tool's output cannot be read",
    fix: "Compare it with the shapes in docs/your-tools.md.",
  },
} as const;

export type Mistake = keyof typeof MISTAKES;

/** Why a request got no usable reply. The detail may quote the adapter. */
export class Fault {
  constructor(
    readonly mistake: Mistake,
    readonly detail: string,
    /** The end of what the adapter wrote besides replies. */
    readonly log = "",
  ) {}
}

/** A missed deadline, whatever its cause. */
export class Silence extends Fault {}

/** An adapter with which no run can begin. */
export class AdapterError extends InputError {
  constructor(readonly fault: Fault) {
    const { title, fix } = MISTAKES[fault.mistake];
    const log = fault.log && `\nIts log ends:\n${fault.log.replace(/^/gm, "  | ")}`;
    super(`${title}: ${fault.detail}\n${fix}${log}`);
  }
}

const QUOTE_LENGTH = 160;

/** A short piece of what an adapter sent. */
export function quoted(value: unknown): string {
  const shown = typeof value === "string" ? value.slice(0, QUOTE_LENGTH + 1) : value;
  // Only the top of a value is shown: it may nest without end, or come from a module and be no JSON at all.
  const text =
    typeof shown === "string"
      ? JSON.stringify(shown)
      : typeof shown === "object" && shown
        ? Array.isArray(shown)
          ? "a list"
          : "an object"
        : String(shown);
  return text.length > QUOTE_LENGTH ? `${text.slice(0, QUOTE_LENGTH)}…` : text;
}
