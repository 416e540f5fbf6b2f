import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError, readText } from "../../support/input.js";
import { isObject } from "../adapters/values.js";

/** What `--sleigh-map` says of a module. */
export interface ModuleMap {
  /** The module's names by ours. Null says that the register of that name is something else. */
  readonly registers: Readonly<Record<string, string | null>>;
  /** The value that each context variable starts with: a number, or the name of the state that it follows. */
  readonly context: Readonly<Record<string, number | string>>;
}

export function readMap(path: string | undefined): ModuleMap {
  if (path === undefined) return { registers: {}, context: {} };
  const refuse = (problem: string): never => {
    throw new InputError(
      `${path}: ${problem}. A map is such as { "SR.T": "TF", "Rn": "AR{n}", "context": { "mode": 1 } }`,
    );
  };
  const text = readText(path);
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    refuse((error as Error).message);
  }
  const { context = {}, ...registers } = isObject(parsed) ? parsed : refuse("it is no JSON object");
  for (const [name, value] of Object.entries(registers))
    if (value !== null && typeof value !== "string") refuse(`"${name}" must be the name of a register, or null`);
  for (const [name, value] of Object.entries(isObject(context) ? context : refuse('"context" must be an object')))
    if (typeof value !== "string" && value !== (value as number) >>> 0)
      refuse(`context "${name}" must be a 32-bit number, or a name`);
  return { registers, context } as ModuleMap;
}

const attribute = (tag: string, name: string): string | undefined =>
  new RegExp(`\\b${name}\\s*=\\s*["']([^"']*)`).exec(tag)?.[1];
const tagsIn = (xml: string, name: string): string[] =>
  xml.replace(/<!--.*?-->/gs, "").match(new RegExp(`<${name}\\s[^>]*>`, "g")) ?? [];

/** The context that Ghidra starts with, from the .pspec that an .ldefs file gives the module, or else that of its name. */
export function startingContext(slaspec: string): Record<string, number> {
  const [folder, stem] = [dirname(slaspec), basename(slaspec, ".slaspec")];
  const language = readdirSync(folder)
    .filter((name) => name.endsWith(".ldefs"))
    .flatMap((name) => tagsIn(readText(join(folder, name)), "language"))
    .find((tag) => attribute(tag, "slafile") === `${stem}.sla`);
  const pspec = join(folder, attribute(language ?? "", "processorspec") ?? `${stem}.pspec`);
  const [sets = ""] = (existsSync(pspec) && /<context_set\b.*?<\/context_set>/s.exec(readText(pspec))) || [];
  return Object.fromEntries(
    tagsIn(sets, "set").map((tag) => [attribute(tag, "name"), Number(attribute(tag, "val")) >>> 0]),
  );
}
