import { type Hello, PROTOCOL_VERSION } from "../../generator/contract/protocol.js";
import { DEFAULT_SEED } from "../../generator/drafting/random.js";
import { machineOf, Offset, PROGRAM_BYTES } from "../../generator/export/selfcheck/state.js";
import { VECTORS_UNIT } from "../../generator/placement/layout.js";
import { ENDIANS, type Endian } from "../../spec/endian.js";
import { InputError } from "../../support/input.js";
import type { ConnectionOptions } from "../adapters/connection.js";
import { ignoredOf } from "../fit/ignored.js";
import { type Limits, spaceOf } from "../fit/limits.js";
import { Launcher } from "../tools/launch.js";
import { Tool } from "../tools/tool.js";
import { Bench, type Starter } from "./bench.js";
import { SimulatorConnection } from "./connection.js";
import { type Channel, channelOf } from "./probe.js";

const KIB = 1024;
/** The harness, and room for some cases. */
const LEAST_PROGRAM_BYTES = Offset.cases + 5 * KIB;

/** The lowest place that holds a whole program, or else the largest. */
function roomIn({ memory }: Limits): { origin: number; size: number } {
  const rooms = spaceOf(memory)?.stretches.map(({ start, end }) => {
    const origin = Math.ceil(start / VECTORS_UNIT) * VECTORS_UNIT;
    return { origin, size: Math.min(end - origin, PROGRAM_BYTES) };
  }) ?? [{ origin: 0, size: PROGRAM_BYTES }];
  const best = rooms.reduce((a, b) => (b.size > a.size ? b : a));
  if (best.size >= LEAST_PROGRAM_BYTES) return best;
  throw new InputError(
    `--simulator needs ${LEAST_PROGRAM_BYTES / KIB} KiB of --memory in one piece, from a multiple of ${VECTORS_UNIT / KIB} KiB`,
  );
}

/** A simulator that runs ELF files, by the way to start it. */
export function simulatorOf(launcherOf: (options: ConnectionOptions) => Starter): Tool {
  // A run may connect several times, and each probe is a launch.
  const channels = new Map<Endian, Channel | InputError>();
  return new Tool(async (options: ConnectionOptions & Limits, breakdowns) => {
    const launcher = launcherOf(options);
    const { origin, size } = roomIn(options);
    const hidden = (name: string): number => ignoredOf(options.ignore)?.of(name) ?? 0;
    const benches = new Map<Bench, Channel>();
    for (const endian of ENDIANS) {
      const bench = new Bench(launcher, machineOf(DEFAULT_SEED, endian, origin, { size, hidden }));
      const channel = channels.get(endian) ?? (await channelOf(bench));
      channels.set(endian, channel);
      if (!(channel instanceof InputError)) benches.set(bench, channel);
    }
    if (benches.size === 0) throw channels.get("big");
    const endian = Array.from(benches.keys(), ({ machine }) => machine.endian);
    const hello: Hello = { protocol: PROTOCOL_VERSION, name: launcher.name, version: "", ops: ["execute"], endian };
    return new SimulatorConnection(hello, benches, options, breakdowns);
  });
}

/** `{}` stands for the file in its command. */
export const simulatorTool = (command: string): Tool =>
  simulatorOf((options) => new Launcher(command, "simulator", options));
