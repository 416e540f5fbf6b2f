import type { Case } from "../../generator/contract/case.js";
import type { Block } from "../../generator/contract/protocol.js";
import { parseHex } from "../../support/hex.js";
import type { Response } from "../adapters/connection.js";
import { BadMessage, readBlocks } from "../adapters/values.js";

/** The bytes of `given` after some changes. Nothing, if a change does not lie within one of its blocks. */
function changed(given: readonly Block[], changes: readonly Block[]): Buffer[] | undefined {
  const starts = given.map(({ address }) => parseHex(address));
  const buffers = given.map(({ bytes }) => Buffer.from(bytes, "hex"));
  let place = 0;
  for (const { address, bytes } of changes) {
    const start = parseHex(address);
    if (start < starts[place]!) place = 0;
    while (place + 1 < starts.length && starts[place + 1]! <= start) place++;
    const [buffer, offset] = [buffers[place], start - starts[place]!];
    if (!buffer || offset < 0 || offset + bytes.length / 2 > buffer.length) return undefined;
    buffer.write(bytes, offset, "hex");
  }
  return buffers;
}

/**
 * A reply whose memory comes to what is expected, with that written as the case has it. The judge sees that at a glance,
 * and otherwise goes byte by byte, which takes longer than running a stretch does. Any other response stays as it is.
 */
export function withSameMemory(
  { request, expected }: Pick<Case<"execute">, "request" | "expected">,
  response: Response,
): Response {
  if (!("memory" in response)) return response;
  try {
    const [right, actual] = [
      changed(request.memory, expected.memory),
      changed(request.memory, readBlocks(response.memory)),
    ];
    const isSame = actual && right?.every((buffer, place) => buffer.equals(actual[place]!));
    return isSame ? { ...response, memory: expected.memory } : response;
  } catch (error) {
    if (error instanceof BadMessage) return response;
    throw error;
  }
}
