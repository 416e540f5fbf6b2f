import { isDeepStrictEqual } from "node:util";
import { replySchemas } from "../../generator/contract/protocol.js";
import type { Asked, Sent } from "./connection.js";
import { Fault, quoted } from "./fault.js";

// Simulators print. This tells the replies from the rest of what comes on an adapter's standard output.

export type Message = Record<string, unknown>;

const fieldsOf = (schema: (typeof replySchemas)[keyof typeof replySchemas]): string[] =>
  ("options" in schema ? [...schema.options] : [schema]).flatMap(({ shape }) => Object.keys(shape));

const REPLY_FIELDS = new Map(
  Object.entries(replySchemas).map(([op, schema]) => [op, new Set([schema, replySchemas.refusal].flatMap(fieldsOf))]),
);

function parsed(text: string): Message | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Where the brace opens that the line's last character closes. */
function openingBrace(line: string): number {
  let [depth, inString] = [0, false];
  for (let at = line.length - 1; at >= 0; at--) {
    const character = line[at];
    // Read backwards, a quote after a backslash can be one that opens a string only in what is no JSON.
    if (character === '"') inString = !inString || line[at - 1] === "\\";
    else if (!inString && character === "}") depth++;
    else if (!inString && character === "{" && --depth === 0) return at;
  }
  return -1;
}

/** The JSON object that ends a line, and what a print without a newline left before it. */
export function messageIn(line: string): { message: Message; before: string } | undefined {
  if (!line.endsWith("}")) return undefined;
  const whole = line.startsWith("{") && parsed(line);
  if (whole) return { message: whole, before: "" };
  const start = openingBrace(line);
  const message = start > 0 && parsed(line.slice(start));
  return message ? { message, before: line.slice(0, start) } : undefined;
}

function hasReplyField(message: Message, { op }: Sent): boolean {
  const fields = REPLY_FIELDS.get(op);
  for (const name in message) if (fields?.has(name)) return true;
  return false;
}

/** Whether a message can be nothing but a reply. A log may have a request's id too, or be the whole request. */
export const isSurelyReply = (message: Message, { request, packed }: Asked): boolean =>
  hasReplyField(message, request)
    ? message.op === undefined || !isDeepStrictEqual(message, { id: message.id, ...(packed?.request ?? request) })
    : Object.keys(message).length === 1;

/** Whether a line may be an attempt at a reply. Any other is plainly a log. */
export function looksLikeReply(line: string, request: Sent): boolean {
  const message = messageIn(line)?.message;
  return message ? "id" in message || hasReplyField(message, request) : /^\{.*\bid\b/s.test(line);
}

/** The reply in a line, if it is a JSON object with the right id. */
export function parseReply(line: string, id: number | null): object | Fault {
  const message = messageIn(line)?.message;
  if (!message) return new Fault("json", `it sent ${quoted(line)}`);
  if (message.id === id) return message;
  const given = message.id === undefined ? "none" : quoted(message.id);
  return new Fault("id", `expected id ${id}, and it sent ${given} in ${quoted(line)}`);
}
