import { fileURLToPath } from "node:url";
import { joinCommand } from "../../support/command-words.js";
import { type Limits, withLimits } from "../fit/limits.js";
import { Tool } from "../tools/tool.js";
import type { Adapter } from "./adapter.js";
import { Breakdowns } from "./breakdowns.js";
import type { Connection, ConnectionOptions } from "./connection.js";
import { DirectConnection } from "./direct.js";
import { InProcessConnection } from "./in-process.js";
import { isReference } from "./reference.js";
import { Supervisor } from "./supervisor.js";

/** An adapter's command to start, an adapter in this process, or a tool that is no adapter. */
export type Target = string | Adapter | Tool;

const MAIN = fileURLToPath(new URL(`../../cli/main.${import.meta.url.endsWith(".ts") ? "ts" : "js"}`, import.meta.url));

/** `sc140 serve`, as a command. Run from the sources, it needs the loader that this process has. */
export const referenceCommand = (...flags: string[]): string =>
  joinCommand([process.execPath, ...(MAIN.endsWith(".ts") ? ["--import", "tsx"] : []), MAIN, "serve", ...flags]);

async function open(target: Target, options: ConnectionOptions, breakdowns: Breakdowns): Promise<Connection> {
  if (typeof target === "string") return Supervisor.connect(target, options, breakdowns);
  if (target instanceof Tool) return target.connect(options, breakdowns);
  return isReference(target) ? new DirectConnection(target) : new InProcessConnection(target, options, breakdowns);
}

/** Connections to one adapter share their `breakdowns`, so that the limits hold for the run as a whole. */
export async function connect(
  target: Target,
  options: ConnectionOptions & Limits = {},
  breakdowns = new Breakdowns(options.maxRestarts),
): Promise<Connection> {
  const connection = await open(target, options, breakdowns);
  try {
    return Object.assign(connection, { hello: withLimits(connection.hello, options) });
  } catch (error) {
    await connection.close();
    throw error;
  }
}
