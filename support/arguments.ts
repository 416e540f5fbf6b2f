import { inspect } from "node:util";
import type { z } from "zod";
import { InputError } from "./input.js";

const SHOWN = { depth: 0, maxArrayLength: 4, maxStringLength: 60, breakLength: Number.POSITIVE_INFINITY };

/** For what a caller of the library passes, which no compiler need have seen. The error names the part that is wrong. */
export function checkArgument(name: string, value: unknown, schema: z.ZodType): void {
  const issue = schema.safeParse(value).error?.issues[0];
  if (!issue) return;
  const wrong = issue.path.reduce((part, key) => (part as Record<PropertyKey, unknown>)[key], value);
  const place = issue.path.map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`)).join("");
  throw new InputError(`${name}${place} is ${inspect(wrong, SHOWN)}: ${issue.message.replace(/^Invalid \w+: /, "")}`);
}
