import type { Hello, Registers, Reply, Request } from "../../generator/contract/protocol.js";
import { blocksOf, bytesOf } from "../../generator/contract/state.js";
import type { Endian } from "../../spec/endian.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { ADDRESS_SPACE } from "../../spec/registers.js";
import { spec } from "../../spec/spec.js";
import { hex32, parseHex } from "../../support/hex.js";
import { formatCount } from "../../support/text.js";
import { type Connection, type Response, Withheld } from "../adapters/connection.js";
import { firstSetOf, PADDING, type Style, setAt } from "../tools/listed-sets.js";
import type { Entry } from "../tools/listing.js";
import { codeBytes } from "../tools/words.js";
import type { Bindings } from "./bindings.js";
import { courseOf } from "./course.js";
import { type Bits, bitsIn } from "./state.js";

/** P-code runs at some ten thousand sets a second. */
const MOST_STEPS = 20_000;
const TOO_LONG = new Withheld(
  `not run: the case has more than ${formatCount(MOST_STEPS)} steps, which is too long for p-code`,
);

/** What is known of a module before any case. */
export interface Module {
  readonly endian: Endian;
  readonly bindings: Bindings;
  /** The value that each context variable starts with, or the state that it follows. */
  readonly context: readonly (readonly [name: string, number | Bits])[];
  readonly style: Style;
  /** Whether a set is several of its instructions. */
  readonly splitsSets: boolean;
}

interface Listed {
  readonly lines: [address: number, text: string][];
  readonly end: number;
}

export interface Executed {
  /** Why it could not go on from `end`, if it could not. */
  readonly stuck?: string;
  readonly end: number;
  readonly values: Registers;
  readonly stores: [address: number, bytes: string][];
}

/** Puts the protocol's requests to driver.py, in the terms of the module. */
export class SleighConnection implements Connection {
  readonly window: number;
  readonly batch: number;

  constructor(
    private readonly driver: Connection,
    private readonly module: Module,
    readonly hello: Hello,
  ) {
    this.window = driver.window;
    this.batch = driver.batch;
  }

  get gaveUp(): string | undefined {
    return this.driver.gaveUp;
  }

  close(): Promise<void> {
    return this.driver.close();
  }

  async ask(request: Request, group?: string): Promise<Response> {
    if (request.op === "execute") return this.execute(request, group);
    const { address, words: given } = request as Request<"decode">;
    const words = firstSetOf(given.map(parseHex));
    const entries = await this.list(words, parseHex(address), group);
    return Array.isArray(entries) ? (setAt(entries, 0, words.length, this.module.style) ?? { illegal: true }) : entries;
  }

  /** The module's instructions for one set, and an entry for what follows them. */
  async list(words: readonly number[], start: number, group?: string): Promise<Entry[] | Response> {
    const { endian, splitsSets } = this.module;
    const memory = [{ address: hex32(start), bytes: codeBytes([...words, ...PADDING], endian).toString("hex") }];
    const span = splitsSets ? words.length * WORD_BYTES : 0;
    const reply = await this.send(
      { op: "decode", memory, start, span, word: WORD_BYTES, context: this.contextFor({}) },
      group,
    );
    if (!("lines" in reply)) return reply;
    const { lines, end } = reply as Listed;
    return [...lines, [end, "nop"] as const].map(([address, text]) => ({ address, text }));
  }

  /** Gives the module's own registers, as they were loaded and as they changed. */
  async run(
    request: Request<"execute">,
    group?: string,
  ): Promise<{ registers: Registers; loaded: Registers; reply: Response }> {
    const { bindings, splitsSets } = this.module;
    const { steps, memory } = request;
    const bem = spec.statusBits.get("BEM")?.mask ?? 0;
    const emr = (parseHex(request.registers.emr ?? "0") & ~bem) | (request.endian === "big" ? bem : 0);
    const registers: Registers = { ...request.registers, emr: hex32(emr) };
    const loaded = bindings.load(registers);
    const asked = {
      op: "execute",
      steps,
      memory,
      values: loaded,
      start: parseHex(registers.pc ?? "0"),
      counter: bindings.placeOf("pc")?.register,
      addresses: ADDRESS_SPACE,
      inner: splitsSets ? courseOf(request).inner : [],
      context: this.contextFor(registers),
    };
    return { registers, loaded, reply: await this.send(asked, group) };
  }

  private async execute(request: Request<"execute">, group?: string): Promise<Reply<"execute"> | Response> {
    if (request.steps > MOST_STEPS) return TOO_LONG;
    const { registers, loaded, reply } = await this.run(request, group);
    if (!("stores" in reply)) return reply;
    const { stuck, end, values, stores } = reply as Executed;
    // A module that has gone astray is wrong, whatever it meets there.
    if (stuck !== undefined && (end === parseHex(registers.pc ?? "0") || courseOf(request).words.has(end)))
      return { unsupported: stuck };
    const stored = bytesOf(stores.map(([address, bytes]) => ({ address: hex32(address), bytes })));
    return {
      registers: { ...this.module.bindings.store(registers, loaded, values), pc: hex32(end) },
      memory: blocksOf([...stored.keys()], (address) => stored.get(address) ?? 0),
    };
  }

  private contextFor(registers: Registers): Record<string, number> {
    const numberFor = (start: number | Bits): number =>
      typeof start === "number"
        ? start
        : Number(BigInt.asUintN(32, bitsIn(BigInt(`0x${registers[start.register] ?? 0}`), start)));
    return Object.fromEntries(this.module.context.map(([name, start]) => [name, numberFor(start)]));
  }

  /** The supervisor passes on any fields, and reads only `op` and `steps`. */
  private send(request: { op: string } & Record<string, unknown>, group?: string): Promise<Response> {
    return this.driver.ask(request as unknown as Request, group);
  }
}
