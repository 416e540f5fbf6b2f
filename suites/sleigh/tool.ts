import { basename } from "node:path";
import { type Hello, PROTOCOL_VERSION } from "../../generator/contract/protocol.js";
import { encodeSet } from "../../reference/encoding/encode.js";
import { parseSet } from "../../reference/syntax/resolve.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { joinCommand } from "../../support/command-words.js";
import { InputError } from "../../support/input.js";
import { printableLines } from "../../support/text.js";
import type { Connection } from "../adapters/connection.js";
import { Supervisor } from "../adapters/supervisor.js";
import { runToEnd, tailOf } from "../tools/launch.js";
import { caveatsOf, PADDING, probes, setAt, styleOf } from "../tools/listed-sets.js";
import { Tool } from "../tools/tool.js";
import { codeBytes } from "../tools/words.js";
import { Bindings, type Sizes, stateCalled } from "./bindings.js";
import { type Compiled, compile } from "./compile.js";
import { type Executed, type Module, SleighConnection } from "./connection.js";
import { readMap, startingContext } from "./map.js";
import { type Bits, shortNameOf, stateNames } from "./state.js";

const LOAD_SECONDS = 120;
/** A module can only learn of a loop while it decodes. Context variables of these names start as the case says. */
const LOOP_STATE = /^(lf\d|slf|sa\d)$/;

type Loaded = Compiled & Pick<Module, "bindings" | "context">;

async function load(path: string, mapPath: string | undefined, signal?: AbortSignal): Promise<Loaded> {
  const map = readMap(mapPath);
  const compiled = await compile(path, signal);
  const states = stateNames();
  const loopNames = [...states.keys()].map(shortNameOf).filter((name) => LOOP_STATE.test(name));
  const starts: Record<string, number | string> = {
    ...Object.fromEntries(loopNames.flatMap((name) => [name, name.toUpperCase()].map((each) => [each, name]))),
    ...startingContext(path),
    ...map.context,
  };
  const ended = await runToEnd(
    [...compiled.driver, "describe", compiled.sla, ...Object.keys(starts)],
    LOAD_SECONDS,
    signal,
  );
  if (ended.status !== 0)
    throw new InputError(`pypcode cannot load ${path}: ${printableLines(ended.fault?.detail ?? tailOf(ended.stderr))}`);
  const { sizes, variables } = JSON.parse(ended.printed.toString()) as { sizes: Sizes; variables: string[] };
  const unknown = Object.keys(map.context).find((name) => !variables.includes(name));
  if (unknown !== undefined)
    throw new InputError(`the map names "${unknown}", which is no context variable of the module`);
  const startOf = (start: number | string = 0): number | Bits =>
    typeof start === "number" ? start : (states.get(stateCalled(start)[0]?.[0] ?? "") ?? 0);
  return {
    ...compiled,
    bindings: new Bindings(sizes, map.registers),
    context: variables.map((name) => [name, startOf(starts[name])]),
  };
}

/** Whether the module writes a negative value with zeros above bit 39, where its data registers are wider. */
async function extendsWithZeros(connection: SleighConnection, { bindings, endian }: Loaded): Promise<boolean> {
  const bytes = codeBytes([...encodeSet(parseSet("move.w #-1,d0", 0), 0), ...PADDING], endian).toString("hex");
  const { reply } = await connection.run({
    op: "execute",
    endian,
    steps: 1,
    registers: {},
    memory: [{ address: "0", bytes }],
  });
  return (reply as Partial<Executed>).values?.[bindings.placeOf("d0")?.register ?? ""] === "ffffffffff";
}

/** Has the module decode and run a few known sets, to learn its ways. */
async function learn(driver: Connection, loaded: Loaded): Promise<Module> {
  const trial = new SleighConnection(driver, { ...loaded, style: {}, splitsSets: true }, driver.hello);
  const sets = probes();
  const replies = await Promise.all(sets.map((words) => trial.list(words, 0)));
  const listings = replies.map((entries) => (Array.isArray(entries) ? entries : []));
  const { style, right } = styleOf((probe, words, each) => setAt(listings[probe] ?? [], 0, words, each));
  // A module that ends a set too early is wrong, and one that then shows the rest as a part of it has its own way.
  const splitsSets = right.some(
    (probe) => (listings[probe]?.[1]?.address ?? 0) < (sets[probe]?.length ?? 0) * WORD_BYTES,
  );
  loaded.bindings.isSignExtended = !(await extendsWithZeros(trial, loaded));
  return { ...loaded, style, splitsSets };
}

function helloOf(path: string, { endian, bindings, style }: Module, version: string): Hello {
  return {
    protocol: PROTOCOL_VERSION,
    name: basename(path),
    version: `(${[`${endian} endian`, `pypcode ${version}`, ...caveatsOf(style)].join("; ")})`,
    ops: ["decode", "execute"],
    endian: [endian],
    ignore: bindings.lacking,
  };
}

/** A Ghidra processor module. It is compiled once, however many connections are made. */
export function sleighTool(path: string, mapPath?: string): Tool {
  let loading: Promise<Loaded> | undefined;
  let learning: Promise<Module> | undefined;
  return new Tool(async (options, breakdowns) => {
    loading ??= load(path, mapPath, options.signal);
    const loaded = await loading;
    const { driver: python, sla, endian, commitMark, version } = loaded;
    const driver = await Supervisor.connect(
      joinCommand([...python, "serve", sla, endian, String(commitMark)]),
      options,
      breakdowns,
    );
    learning ??= learn(driver, loaded);
    const module = await learning;
    return new SleighConnection(driver, module, helloOf(path, module, version));
  });
}
