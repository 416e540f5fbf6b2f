import { PROTOCOL_VERSION, type Request } from "../../generator/contract/protocol.js";
import { decodeSets } from "../../reference/encoding/decode.js";
import { ENDIANS, type Endian } from "../../spec/endian.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { parseHex } from "../../support/hex.js";
import { decodeText } from "../../support/input.js";
import type { Response } from "../adapters/connection.js";
import { Fault } from "../adapters/fault.js";
import { type Attempt, BatchConnection, type BatchTool } from "./batches.js";
import { type Ending, faultOf, isRefusal, Launcher, tailOf, unusable } from "./launch.js";
import { caveatsOf, firstSetOf, PADDING, type ProbeReader, probes, type Style, setAt, styleOf } from "./listed-sets.js";
import { readListing } from "./listing.js";
import { Tool } from "./tool.js";
import { codeBytes, partsOf } from "./words.js";

const SETS_A_LAUNCH = 16_384;
const PATIENCE = 20;
const ILLEGAL = "illegal words";

interface Item {
  readonly words: readonly number[];
  readonly isIllegal: boolean;
}

interface Habits {
  readonly endian: Endian;
  readonly style: Style;
}

/** Has a tool list some sets, each with padding after it. */
async function list(
  launcher: Launcher,
  sets: readonly (readonly number[])[],
  endian: Endian,
): Promise<{ ending: Ending; read: ProbeReader; hasAddresses: boolean }> {
  const file = codeBytes(
    sets.flatMap((words) => [...words, ...PADDING]),
    endian,
  );
  const ending = await launcher.run("cases.bin", file, sets.length);
  const printed = decodeText(ending.output ?? Buffer.alloc(0));
  // The last line of a tool that died may be half of one.
  const { entries, labels } = readListing(
    ending.fault ? printed.slice(0, printed.lastIndexOf("\n") + 1) : printed,
    file,
  );
  const places = new Map(entries.map(({ address }, at) => [address, at] as const).reverse());
  const starts = [0];
  for (const { length } of sets) starts.push((starts.at(-1) ?? 0) + (length + PADDING.length) * WORD_BYTES);
  const read: ProbeReader = (index, words, style) => {
    const first = places.get(starts[index] ?? -1);
    return first === undefined ? undefined : setAt(entries, first, words, { ...style, labels });
  };
  return { ending, read, hasAddresses: read(0, 1, {}) !== undefined };
}

/** Finds the byte order that the tool takes, and its style. One that dies on a probe may still list NOPs. */
async function learn(launcher: Launcher): Promise<Habits> {
  const all = probes();
  let unread: Ending | undefined;
  let fallback: Habits | undefined;
  for (const sets of [all, all.slice(0, 1)]) {
    for (const endian of ENDIANS) {
      const { ending, read, hasAddresses } = await list(launcher, sets, endian);
      const { style, right } = styleOf(read);
      if (right.length > 0) return { endian, style };
      if (hasAddresses) fallback ??= { endian, style };
      unread ??= ending;
      if (ending.fault?.mistake === "toolHang") break;
    }
  }
  // Its text may be what cannot be read, and the findings then say which part.
  if (fallback) return fallback;
  throw unusable(
    "the disassembler lists no code at address 0 for a raw binary. Each line must begin with its address",
    unread as Ending,
  );
}

function batchTool(launcher: Launcher, { endian, style }: Habits): BatchTool<Item> {
  const version = `(${[`${endian} endian`, ...caveatsOf(style)].join("; ")})`;
  return {
    hello: { protocol: PROTOCOL_VERSION, name: launcher.name, version, ops: ["decode"], endian: [endian] },
    size: SETS_A_LAUNCH,
    patience: PATIENCE,
    prepare(request) {
      const words = firstSetOf((request as Request<"decode">).words.map(parseHex));
      const { sets } = decodeSets(words, 0, 1);
      const item = { words, isIllegal: sets.length === 0 };
      // A tool that stops at illegal words does so whatever form they are near to.
      return item.isIllegal ? { item, family: ILLEGAL } : { item, parts: partsOf(sets) };
    },
    async launch(items): Promise<Attempt> {
      const { ending, read } = await list(
        launcher,
        items.map(({ words }) => words),
        endian,
      );
      const answers = new Map<number, Response>();
      for (const [at, { words }] of items.entries()) {
        const listed = read(at, words.length, style);
        if (listed) answers.set(at, listed);
      }
      const fault = faultOf(ending);
      if (items[0]?.isIllegal && answers.size === 0 && (!fault || isRefusal(ending)))
        return { failure: { illegal: true } };
      const unlisted = new Fault(
        "toolOutput",
        "its listing has no line at the address of the set",
        tailOf(ending.stderr),
      );
      return { answers, failure: fault ?? (answers.size === 0 ? unlisted : undefined) };
    },
  };
}

/** A command that prints a listing of a raw binary, which starts at address 0. */
export function disassemblerTool(command: string): Tool {
  let habits: Habits | undefined;
  return new Tool(async (options, breakdowns) => {
    const launcher = new Launcher(command, "disassembler", options);
    habits ??= await learn(launcher);
    return new BatchConnection(batchTool(launcher, habits), options, breakdowns);
  });
}
