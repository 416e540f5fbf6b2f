import type { Case } from "../../generator/contract/case.js";
import type { Block, Request } from "../../generator/contract/protocol.js";
import { common, without as withoutBits } from "../../generator/oracle/uncertainty.js";
import { MODIFIER_BITS } from "../../reference/core/agu.js";
import { BEM, LOOP_FLAGS, SLF } from "../../reference/core/flags.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { registerNamed, spec } from "../../spec/spec.js";
import { hex32, hexOf, parseHex } from "../../support/hex.js";
import { range } from "../../support/lists.js";
import { BYTE_BITS } from "../../support/sizes.js";
import { remakeOnPath, type Traced } from "./remake.js";
import type { Parts } from "./search.js";

/** Some bits of a register, which become zeros. */
interface Bits {
  readonly name: string;
  readonly mask: number;
}
type StatePart = Bits | "little endian";

const fieldsOf = (width: number, count: number): number[] =>
  range(count).map((at) => (2 ** width - 1) * 2 ** (at * width));
const LOW_BYTES = fieldsOf(BYTE_BITS, 3);

/** The top byte goes with the extension, so that a value keeps its sign or loses it whole. */
function masksOf(name: string): number[] {
  const { bits } = registerNamed(name);
  if (name === "mctl") return fieldsOf(MODIFIER_BITS, bits / MODIFIER_BITS);
  return bits > BYTE_BITS ? [...LOW_BYTES, 2 ** bits - 2 ** (LOW_BYTES.length * BYTE_BITS)] : [1];
}

const swapped = (block: Block): Block =>
  parseHex(block.address) % WORD_BYTES === 0 && block.bytes.length % (2 * WORD_BYTES) === 0
    ? { ...block, bytes: Buffer.from(block.bytes, "hex").swap16().toString("hex") }
    : block;

function requestWithout(request: Request<"execute">, gone: ReadonlySet<StatePart>): Request<"execute"> {
  const registers = Object.fromEntries(Object.entries(request.registers).filter(([, value]) => parseHex(value) !== 0));
  const clear = ({ name, mask }: Bits): void => {
    const rest = withoutBits(parseHex(registers[name] ?? "0"), mask);
    if (rest === 0) delete registers[name];
    else registers[name] = hexOf(rest, registerNamed(name).bits);
  };
  for (const part of gone) if (part !== "little endian") clear(part);
  if ((parseHex(registers.sr ?? "0") & LOOP_FLAGS) === 0) clear({ name: "sr", mask: SLF >>> 0 });
  if (!gone.has("little endian")) return { ...request, registers };
  registers.emr = hex32(parseHex(registers.emr ?? "0") | BEM);
  return { ...request, endian: "big", registers, memory: request.memory.map(swapped) };
}

/** An address of zero would look like a mistake in the case. */
const holdsAddress = (name: string, { features }: Case<"execute">): boolean =>
  /^(pc|[ne]sp|vba|sa\d)$/.test(name) ||
  (name.startsWith("r") && features.some((each) => each.endsWith(" addressing")));

/** The modes and values that a case starts from. */
export function stateParts(traced: Traced): Parts<"execute", StatePart> {
  const { testCase } = traced;
  const { request, inputs } = testCase;
  const isSet = ({ name, mask }: Bits): boolean => common(parseHex(request.registers[name] ?? "0"), mask) !== 0;
  const flags = [...spec.statusBits.values()].filter(({ name }) => name !== "BEM");
  const flagsThat = (areRead: boolean): Bits[] =>
    flags
      .filter(({ name }) => inputs.includes(name) === areRead)
      .map(({ register, mask }) => ({ name: register, mask: mask >>> 0 }))
      .filter(isSet);
  const names = Object.keys(request.registers).filter((name) => name !== "pc" && name !== "sr" && name !== "emr");
  const unread = names.filter((name) => !inputs.includes(name));
  return {
    groups: [
      request.endian === "little" ? ["little endian"] : [],
      unread.map((name) => ({ name, mask: 2 ** registerNamed(name).bits - 1 })).filter(isSet),
      flagsThat(false),
      flagsThat(true),
      // All values at once come first: a fault that needs two of them equal survives no other way.
      names
        .filter((name) => inputs.includes(name) && !holdsAddress(name, testCase))
        .flatMap((name) => masksOf(name).map((mask) => ({ name, mask })))
        .filter(isSet),
    ],
    without: (gone) => remakeOnPath(traced, requestWithout(request, gone)),
  };
}

/** What a case that has lost all needless state still holds, though its code does not read it. */
export function unreadIn({ request, inputs }: Case<"execute">): string[] {
  const startOf = (name: string): number => parseHex(request.registers[name] ?? "0");
  const flags = [...spec.statusBits.values()].filter(
    ({ name, register, mask }) => name !== "BEM" && startOf(register) & mask,
  );
  const registers = Object.keys(request.registers).filter((name) => !/^(pc|sr|emr)$/.test(name) && startOf(name) !== 0);
  return [...registers, ...flags.map(({ name }) => name)].filter((name) => !inputs.includes(name));
}
