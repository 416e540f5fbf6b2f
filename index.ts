// The library. Its types name less than the objects hold: only what they name is promised to later releases.
import type { Readable, Writable } from "node:stream";
import { type Case, suitesWithoutHello } from "./generator/contract/case.js";
import { DEFAULT_SEED } from "./generator/drafting/random.js";
import { type Generated, type GenerateOptions, generate as generateFiles } from "./generator/export/index.js";
import { type Selection, selectGroups } from "./generator/select.js";
import { addressArgument, sourceArgument, sourceOptionsArgument, wordsArgument } from "./reference/arguments.js";
import { assemble as assembleProgram } from "./reference/assembler/assemble.js";
import { decodeSet } from "./reference/encoding/decode.js";
import { MAX_SET_WORDS } from "./reference/encoding/instruction.js";
import type { Loadable } from "./reference/machine.js";
import { checkSource } from "./reference/rules/check.js";
import { printDecoded } from "./reference/syntax/print.js";
import type { Summary } from "./reports/analysis/summary.js";
import {
  adapterArgument,
  commandArgument,
  generateArgument,
  runArgument,
  selectionArgument,
} from "./session/arguments.js";
import { runSession, type SessionOptions } from "./session/run.js";
import type { Endian } from "./spec/endian.js";
import type { Cited } from "./spec/evidence.js";
import type { Form } from "./spec/form.js";
import { WORD_BYTES } from "./spec/pattern.js";
import type { Point } from "./spec/points.js";
import type { Rule } from "./spec/rules.js";
import { spec as tables } from "./spec/spec.js";
import type { Adapter, Offers } from "./suites/adapters/adapter.js";
import { serve as serveAdapter } from "./suites/adapters/serve.js";
import { Baseline } from "./suites/baseline.js";
import { flagsOf, type Limits } from "./suites/fit/limits.js";
import { type SuiteOptions, suitesJob } from "./suites/jobs.js";
import { checkArgument } from "./support/arguments.js";

export type { Case } from "./generator/contract/case.js";
export type { Block, Refusal, Reply, Request } from "./generator/contract/protocol.js";
export type { Generated, GenerateOptions } from "./generator/export/index.js";
export type { Interrupt } from "./reference/core/exceptions.js";
export { Machine as Core, type MachineOptions as CoreOptions } from "./reference/machine.js";
export type { StoredSummary as Summary } from "./reports/analysis/summary.js";
export type { Adapter, Offers } from "./suites/adapters/adapter.js";
export { referenceAdapter } from "./suites/adapters/reference.js";
export { InputError } from "./support/input.js";

type Listed = Pick<Form, "id" | "name" | "mnemonic" | "group" | "standing" | keyof Cited> & {
  readonly pattern: { readonly text: string; readonly words: number };
};

export interface Spec {
  readonly forms: readonly (Listed & Pick<Form, "type" | "cycles">)[];
  readonly aliases: readonly (Listed & { readonly form: Listed })[];
  readonly registers: readonly { readonly name: string; readonly bits: number }[];
  readonly rules: readonly Pick<Rule, "id" | "kind" | "statement" | keyof Cited>[];
  readonly points: ReadonlyMap<string, Pick<Point, "id" | "standing" | "statement" | keyof Cited>>;
}

/** The manual as data. */
export const spec: Spec = tables;

export interface SourceOptions {
  /** Where the code starts, unless it says ORG. By default 0. */
  readonly address?: number;
  readonly endian?: Endian;
  /** The source's path, for messages. INCLUDE works only with it. */
  readonly file?: string;
}

const onSource =
  <Result>(use: (source: string, options?: SourceOptions) => Result) =>
  (source: string, options: SourceOptions = {}): Result => {
    checkArgument("source", source, sourceArgument);
    // In `sources.map(assemble)` the second argument is an index.
    if (typeof options === "number") return use(source);
    checkArgument("options", options, sourceOptionsArgument);
    return use(source, options);
  };

export interface Program extends Loadable {
  readonly symbols: ReadonlyMap<string, number>;
  readonly sets: readonly { readonly address: number; readonly words: readonly number[]; readonly line: number }[];
}

/** Throws an `InputError` that lists all errors. It checks no programming rule: `check` does. */
export const assemble: (source: string, options?: SourceOptions) => Program = onSource(assembleProgram);

export interface DisassembledSet {
  readonly address: number;
  readonly words: readonly number[];
  /** Undefined for a word that begins no valid set. */
  readonly text: string | undefined;
}

export function disassemble(words: readonly number[], address = 0): DisassembledSet[] {
  checkArgument("words", words, wordsArgument);
  checkArgument("address", address, addressArgument);
  const sets: DisassembledSet[] = [];
  for (let at = 0; at < words.length; at += sets.at(-1)?.words.length ?? 1) {
    const start = (address + at * WORD_BYTES) >>> 0;
    const set = decodeSet(words.slice(at, at + MAX_SET_WORDS), start);
    const own =
      set.illegal === undefined
        ? { words: set.words, text: printDecoded(set) }
        : { words: words.slice(at, at + 1), text: undefined };
    sets.push({ address: start, ...own });
  }
  return sets;
}

export interface Violation {
  readonly rule: string;
  /** A warning rests on an inferred rule. */
  readonly severity: "error" | "warning";
  readonly line: number;
  readonly message: string;
  readonly fix: string;
  readonly page: string;
}

/** The programming rules that a source breaks. It accepts undefined symbols. */
export const check: (source: string, options?: SourceOptions) => Violation[] = onSource(checkSource);

/** The cases of the suites, made one at a time. Those of `interrupts` and `eonce` come only if they are named. */
export function* cases(selection: Selection & { readonly seed?: number } = {}): Generator<Case> {
  checkArgument("selection", selection, selectionArgument);
  const { seed = DEFAULT_SEED, filter } = selection;
  for (const group of selectGroups({ suites: suitesWithoutHello(selection), filter })) yield* group.cases(seed);
}

/** Does what `sc140 generate` does. */
export function generate(options: GenerateOptions): Generated {
  checkArgument("options", options, generateArgument);
  return generateFiles(options);
}

/** Puts an adapter behind the protocol, until its input ends. */
export async function serve(adapter: Adapter | (Adapter & Offers), input?: Readable, output?: Writable): Promise<void> {
  checkArgument("adapter", adapter, adapterArgument);
  return serveAdapter(adapter, input, output);
}

export interface RunOptions
  extends SuiteOptions,
    Limits,
    Pick<SessionOptions, "jobs" | "strict" | "out" | "signal" | "timeout" | "maxRestarts"> {
  /** A command to start as a child process, or an adapter in this process. */
  readonly adapter: string | Adapter | (Adapter & Offers);
  /** The path of a file of known failures. */
  readonly baseline?: string;
}

/** Does what `sc140 run` does, without printing. */
export async function run(options: RunOptions): Promise<Summary> {
  checkArgument("options", options, runArgument);
  const { adapter, baseline } = options;
  if (typeof adapter === "string") checkArgument("options", options, commandArgument);
  else checkArgument("options.adapter", adapter, adapterArgument);
  return runSession(suitesJob(options), {
    ...options,
    adapterFlags: [...(typeof adapter === "string" ? ["--adapter", adapter] : []), ...flagsOf(options)],
    baseline: baseline === undefined ? undefined : Baseline.read(baseline),
  });
}
