import { once } from "node:events";
import type { Readable, Writable } from "node:stream";
import { OPS, type Request } from "../../generator/contract/protocol.js";
import { type Adapter, dispatch, helloOf, messageOf } from "./adapter.js";
import { MAX_LINE_CHARACTERS } from "./child.js";
import { quoted } from "./fault.js";
import { isReference } from "./reference.js";
import { parseRequest } from "./requests.js";
import { isObject } from "./values.js";

/** A slow adapter's replies must not wait for all the requests that came with theirs. */
const FLUSH_MS = 50;

function replyLine(id: unknown, reply: unknown): string {
  if (!isObject(reply)) throw new Error(`the reply is ${quoted(reply)}, not an object`);
  return `${JSON.stringify({ id: id ?? null, ...reply })}\n`;
}

function answer(adapter: Adapter, line: string): string | Promise<string> {
  let id: unknown;
  const failed = (error: unknown): string => replyLine(id, { error: messageOf(error) });
  try {
    const request: unknown = parseRequest(line, isReference(adapter));
    if (!isObject(request)) throw new Error("a request is a JSON object");
    const { id: given, op } = request as { id?: unknown; op?: unknown };
    id = typeof given === "object" ? null : given;
    if (op === "hello") return replyLine(id, helloOf(adapter));
    if (typeof op !== "string") throw new Error("the request has no op");
    if (!OPS.some((known) => known === op))
      return replyLine(id, { unsupported: `no operation is named ${quoted(op)}` });
    const reply = dispatch(adapter, request as Request);
    return reply instanceof Promise ? reply.then((value) => replyLine(id, value)).catch(failed) : replyLine(id, reply);
  } catch (error) {
    return failed(error);
  }
}

/** Puts an adapter behind the protocol, until its input ends. */
export async function serve(
  adapter: Adapter,
  input: Readable = process.stdin,
  output: Writable = process.stdout,
): Promise<void> {
  const answerAll = async (lines: readonly string[]): Promise<void> => {
    let [replies, due] = ["", performance.now() + FLUSH_MS];
    for (const line of lines) {
      const reply = line.trim() === "" ? "" : answer(adapter, line.trim());
      replies += typeof reply === "string" ? reply : await reply;
      if (performance.now() < due) continue;
      output.write(replies);
      [replies, due] = ["", performance.now() + FLUSH_MS];
    }
    if (!output.write(replies)) await once(output, "drain");
  };
  let partial = "";
  for await (const text of input.setEncoding("utf8")) {
    const lines = (text as string).split("\n");
    // The rest of an endless line is dropped, and what was kept of it gets an error.
    lines[0] = partial.length > MAX_LINE_CHARACTERS ? partial : partial + lines[0];
    partial = lines.pop() ?? "";
    await answerAll(lines);
  }
  await answerAll([partial]);
}
