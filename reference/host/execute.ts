import { dollarHex } from "../../support/hex.js";
import { InputError } from "../../support/input.js";
import type { Core } from "../core/core.js";
import type { EonceWiring } from "../core/eonce.js";
import { IllegalSetError } from "../core/schedule.js";
import { SC140_FLAGS } from "../elf/format.js";
import { Labels } from "../elf/labels.js";
import type { DecodedSet } from "../encoding/decode.js";
import { CALL_STUB, serveCall } from "./calls.js";
import { Files } from "./files.js";
import { type Image, load } from "./load.js";
import { Sandbox } from "./sandbox.js";
import { processStreams, type Streams } from "./streams.js";

/** Watches a run set by set. An error that it throws ends the run. */
export interface Observer {
  /** The core has its state from before the set. */
  before?(set: DecodedSet, core: Core): void;
  /** The core has its state from after the set, and PC is that of the next one to run. */
  after?(set: DecodedSet, core: Core): void;
}

export interface ExecuteOptions {
  /** The program reaches only files under this folder. By default `folder`. */
  readonly root?: string;
  /** Where relative names start. By default the current folder. */
  readonly folder?: string;
  readonly maxSteps?: number;
  /** Without it, the core has no debug unit in memory. */
  readonly eonce?: EonceWiring;
  readonly streams?: Streams;
  readonly observers?: readonly Observer[];
  /** Gets what the user should know though the program goes on, such as a refused path. Each text comes once. */
  readonly warn?: (message: string) => void;
}

export interface Outcome {
  /** The core as the run left it, with its counts. */
  readonly core: Core;
  /** What the program passed to `exit`, or 0. */
  readonly status: number;
  /** Why the program did not come to its end, if it did not. */
  readonly failure: string | undefined;
}

/** About ten seconds of running. */
export const DEFAULT_MAX_STEPS = 200_000_000;
/** D0 holds the exit status on entry to this function, and no longer at the STOP. */
const EXIT = "_exit";
const MAX_WARNINGS = 100;

function checkRunnable(image: Image): void {
  if ("isObject" in image && image.isObject)
    throw new InputError("this is an object file. Only a linked executable can run");
  if ("sets" in image ? image.sets.length === 0 && image.data.length === 0 : image.segments.length === 0) {
    throw new InputError("the program has no code");
  }
}

function runObserved(core: Core, steps: number, observers: readonly Observer[]): void {
  while (core.sets < steps && !core.halted) {
    const { decoded } = core.fetch();
    if (decoded) for (const observer of observers) observer.before?.(decoded, core);
    core.run(1);
    if (decoded) for (const observer of observers) observer.after?.(decoded, core);
  }
}

function explainIllegal({ address, reason }: IllegalSetError, image: Image): string {
  const where = Labels.of(image).describe(address);
  if (!image.segments.some((segment) => address >= segment.address && address < segment.address + segment.size)) {
    return `the program ran to ${where}, where nothing was loaded. A program ends with STOP`;
  }
  const foreign =
    "flags" in image && image.flags !== SC140_FLAGS
      ? `. The file may be for a later core: its e_flags are ${dollarHex(image.flags)}, and an SC140's are ${dollarHex(SC140_FLAGS)}`
      : "";
  return `no valid execution set at ${where}: ${reason}${foreign}`;
}

/** A program at reset, on a core that serves the run-time library's host calls. Whoever runs the core closes it. */
export class Execution {
  readonly core: Core;
  /** What the program passed to `exit`, or 0. */
  status = 0;
  private readonly files: Files;

  constructor(
    readonly image: Image,
    options: ExecuteOptions = {},
  ) {
    const { folder = process.cwd(), root = folder } = options;
    checkRunnable(image);
    const warnings = new Set<string>();
    const warn = (message: string): void => {
      if (warnings.size < MAX_WARNINGS && !warnings.has(message)) options.warn?.(message);
      if (warnings.size < MAX_WARNINGS) warnings.add(message);
    };
    const sandbox = new Sandbox(root, folder);
    const files = new Files(sandbox, options.streams ?? processStreams, (name) =>
      warn(`refused the program "${name}", which is outside ${sandbox.root}. --root sets that folder`),
    );
    const core = load(image);
    [this.core, this.files] = [core, files];
    if (options.eonce) {
      core.attachEonce(options.eonce).onUnmodelled = (register) =>
        warn(`what the program wrote to the EOnCE's ${register} has no effect. Only counting clocks is modelled`);
    }
    const hook = (symbol: string, action: () => void): void => {
      const address = image.symbols.get(symbol);
      if (address !== undefined) core.onReach(address, action);
    };
    hook(CALL_STUB, () => serveCall(core, files, (number) => warn(`host call ${number} is not known, and failed`)));
    hook(EXIT, () => {
      this.status = core.registers.dataNamed("d0").value | 0;
    });
    if ("symbolTable" in image && image.symbolTable.length === 0) {
      warn("the file has no symbols, so neither its host calls nor its exit status can be found");
    }
  }

  private get here(): string {
    return Labels.of(this.image).describe(this.core.registers.pc >>> 0);
  }

  /** The failure of a program that has used up its steps. */
  get overrun(): string {
    return `the program is still running at ${this.here} after ${this.core.sets} sets. --max-steps sets that limit`;
  }

  /** The failure that an error of the core stands for. Any other error is thrown again. */
  explain(error: unknown): string {
    if (!(error instanceof InputError)) throw error;
    return error instanceof IllegalSetError ? explainIllegal(error, this.image) : `${error.message}, at ${this.here}`;
  }

  close(): void {
    this.files.closeAll();
  }
}

/** Runs a program from reset until it halts. */
export function execute(image: Image, options: ExecuteOptions = {}): Outcome {
  const { maxSteps = DEFAULT_MAX_STEPS, observers = [] } = options;
  const execution = new Execution(image, options);
  const { core } = execution;
  let failure: string | undefined;
  try {
    if (observers.length > 0) runObserved(core, maxSteps, observers);
    else core.run(maxSteps);
    if (!core.halted) failure = execution.overrun;
  } catch (error) {
    failure = execution.explain(error);
  } finally {
    execution.close();
  }
  return { core, status: execution.status, failure };
}
