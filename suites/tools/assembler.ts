import { createHash } from "node:crypto";
import { PROTOCOL_VERSION, type Request } from "../../generator/contract/protocol.js";
import { decodeSets } from "../../reference/encoding/decode.js";
import { stemOf } from "../../spec/form.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { spec } from "../../spec/spec.js";
import { hex16, parseHex } from "../../support/hex.js";
import { range } from "../../support/lists.js";
import { type Response, Withheld } from "../adapters/connection.js";
import { Fault } from "../adapters/fault.js";
import { encode } from "../adapters/reference.js";
import { type Habits, learn } from "./assembler-habits.js";
import { codeOf, objectionsOf, plainMessage, SOURCE_NAME } from "./assembly.js";
import { type Answered, type Attempt, BatchConnection, type BatchTool, type Prepared } from "./batches.js";
import { type Ending, faultOf, isRefusal, Launcher, tailOf } from "./launch.js";
import { Tool } from "./tool.js";
import { partsOf, wordsOf } from "./words.js";

const SOURCES_A_LAUNCH = 16_384;
const PATIENCE = 20;
/** Of the sources that must be refused, a run takes the first few, and then one in so many. */
const [FIRST_REFUSALS, REFUSAL_SAMPLE] = [4, 48];
const NOT_SAMPLED = new Withheld(
  "not sampled: a source that must be refused takes a launch of its own, so only a sample of them is run",
);
const OUT_OF_REACH = new Withheld("not run: the branch goes below address 0, and the assembler takes no ORG");

const RELATIVE_MNEMONICS = spec.forms
  .filter(({ operands }) => operands.some((slot) => slot.kind === "target" && slot.relative))
  .map(({ mnemonic }) => stemOf(mnemonic));
const RELATIVE_TARGET = new RegExp(
  `(\\b(?:${RELATIVE_MNEMONICS.join("|")})\\d?\\s+[<>]?)(-?)(\\$[\\da-f]+|\\d+)`,
  "gi",
);
const LABEL = /^(\w+):/gm;

interface Item {
  readonly source: string;
  readonly address: number;
  /** The same for sources that need the same of a tool. */
  readonly kind?: string;
}

const offsetOf = (sign: string, digits: string, address: number): number =>
  ((sign ? -1 : 1) * Number(digits.replace("$", "0x")) - address) | 0;

/** The `number`th case of a batch, with labels of its own, and with branches that give the same words at any address. */
function linesOf({ source, address }: Item, number: number, { relative }: Habits): string {
  const labels = [...source.matchAll(LABEL)].map(([, name]) => name);
  if (labels.length > 0) return source.replace(new RegExp(`\\b(${labels.join("|")})\\b`, "g"), `$1_${number}`);
  if (source.search(RELATIVE_TARGET) < 0) return source;
  return relative(
    (target) =>
      source.replace(RELATIVE_TARGET, (_, head, sign, digits) => head + target(offsetOf(sign, digits, address))),
    `here_${number}`,
  );
}

/** The places of the items, with one of each kind first: a tool that stops after some errors then names more kinds. */
function mixed(items: readonly Item[]): number[] {
  const counts = new Map<string | undefined, number>();
  const ranks = items.map(({ kind }) => counts.set(kind, (counts.get(kind) ?? 0) + 1).get(kind) ?? 0);
  return range(items.length).sort((a, b) => (ranks[a] ?? 0) - (ranks[b] ?? 0));
}

/** The code between each separator and the next. */
function piecesOf(code: Buffer, separator: Buffer): Buffer[] {
  const starts: number[] = [];
  for (let at = code.indexOf(separator); at >= 0; at = code.indexOf(separator, at + separator.length)) starts.push(at);
  return starts.slice(1).map((end, index) => code.subarray((starts[index] ?? 0) + separator.length, end));
}

class Assembler implements BatchTool<Item> {
  readonly size = SOURCES_A_LAUNCH;
  readonly patience = PATIENCE;
  readonly hello: BatchTool<Item>["hello"];
  private refusals = 0;

  constructor(
    private readonly launcher: Launcher,
    private readonly habits: Habits,
  ) {
    const version = `(${habits.endian} endian; sources that must be refused are sampled)`;
    this.hello = { protocol: PROTOCOL_VERSION, name: launcher.name, version, ops: ["encode"], endian: [habits.endian] };
  }

  prepare(asked: Request): Prepared<Item> | Answered {
    const request = asked as Request<"encode">;
    const item = { source: request.source, address: parseHex(request.address) };
    const goesBack = ([, , sign = "", digits = ""]: RegExpMatchArray): boolean =>
      offsetOf(sign, digits, item.address) < 0;
    if (!this.habits.reachesBack && [...item.source.matchAll(RELATIVE_TARGET)].some(goesBack))
      return { response: OUT_OF_REACH };
    const reply = encode(request);
    if ("words" in reply) {
      const parts = partsOf(decodeSets(reply.words.map(parseHex), item.address).sets);
      return { item: { ...item, kind: parts.join() }, parts };
    }
    // By its text, so that a replay takes what the run took.
    const isSampled = createHash("sha1").update(item.source).digest().readUInt32BE() % REFUSAL_SAMPLE === 0;
    return { response: this.refusals++ < FIRST_REFUSALS || isSampled ? this.alone(item) : NOT_SAMPLED };
  }

  private async alone(item: Item): Promise<Response> {
    const { answers, culprits, failure } = await this.launch([item]);
    return (culprits?.get(0) ?? answers?.get(0) ?? failure) as Response;
  }

  async launch(items: readonly Item[]): Promise<Attempt> {
    const { origin, separator, linePattern } = this.habits;
    const lines: string[] = [];
    const owners: (number | undefined)[] = [];
    const add = (text: string, owner?: number): void => {
      for (const line of text.split("\n")) owners[lines.push(line)] = owner;
    };
    add(`${origin}\n${separator}`);
    const order = mixed(items);
    for (const at of order) {
      add(linesOf(items[at] as Item, at, this.habits), at);
      add(separator);
    }
    const ending = await this.launcher.run(SOURCE_NAME, `${lines.join("\n")}\n`, items.length);
    const culprits = new Map<number, Response>();
    for (const [line, rejected] of ending.status === 0 || isRefusal(ending) ? objectionsOf(ending, linePattern) : []) {
      const owner = owners[line];
      if (owner !== undefined && !culprits.has(owner)) culprits.set(owner, { rejected });
    }
    return { culprits, ...this.outcomeOf(ending, order) };
  }

  private outcomeOf(ending: Ending, order: readonly number[]): Attempt {
    const said = plainMessage(tailOf(ending.stderr) || tailOf(ending.stdout));
    if (isRefusal(ending)) return { failure: { rejected: said || `it exited with status ${ending.status}` } };
    const fault = faultOf(ending);
    if (fault) return { failure: fault };
    const code = codeOf(ending);
    if (!ending.output?.length) return { failure: { rejected: said || "it wrote no code" } };
    if (typeof code === "string") return { failure: new Fault("toolOutput", code, said) };
    const pieces = piecesOf(code, this.habits.separatorBytes);
    if (pieces.length !== order.length)
      return {
        failure: new Fault("toolOutput", "the code of the lines before and after the case is lost or changed", said),
      };
    const answerTo = (piece: Buffer): Response =>
      piece.length % WORD_BYTES !== 0
        ? new Fault("toolOutput", `its code is not whole words: ${piece.toString("hex")}`)
        : piece.length === 0
          ? { rejected: "it wrote no code" }
          : { words: wordsOf(piece, this.habits.endian).map(hex16) };
    return { answers: new Map(pieces.map((piece, at) => [order[at] ?? 0, answerTo(piece)])) };
  }
}

/** A command that turns a source into a raw binary or an ELF file. */
export function assemblerTool(command: string): Tool {
  let habits: Habits | undefined;
  return new Tool(async (options, breakdowns) => {
    const launcher = new Launcher(command, "assembler", options);
    habits ??= await learn(launcher);
    return new BatchConnection(new Assembler(launcher, habits), options, breakdowns);
  });
}
