import type { Case } from "../../generator/contract/case.js";
import type { Block } from "../../generator/contract/protocol.js";
import { bytesOf, memoryField } from "../../generator/contract/state.js";
import { common, without } from "../../generator/oracle/uncertainty.js";
import { TWO_32 } from "../../reference/core/bits.js";
import type { RegisterSpec } from "../../spec/registers.js";
import { registerNamed, spec } from "../../spec/spec.js";
import { hex8, hex32, hexOf, parseHex } from "../../support/hex.js";
import { readBlocks, readCount, readHex, readObject, readRegisterName } from "../adapters/values.js";
import { leaveSameMemory, spansOf } from "./same-memory.js";
import { type Difference, type Verdict, verdictOn } from "./verdict.js";

type Executed = Case<"execute">;

const differingBits = (a: number, b: number): number =>
  (Math.floor(a / TWO_32) ^ Math.floor(b / TWO_32)) * TWO_32 + ((a ^ b) >>> 0);
const valueIn = (registers: Record<string, string> | undefined, name: string): number =>
  parseHex(registers?.[name] ?? "0");

/** Status registers differ bit by bit, and the others as a whole. */
function registerDifferences(
  { doubtful, open }: Executed,
  { name, bits, mask }: RegisterSpec,
  expected: number,
  actual: number,
): Difference[] {
  const wrong = without(differingBits(expected, actual), valueIn(open?.registers, name));
  const firm = doubtful?.everything ? 0 : without(wrong, valueIn(doubtful?.registers, name));
  const part = (field: string, partMask: number, show: (value: number) => string): Difference[] =>
    common(wrong, partMask) === 0
      ? []
      : [
          {
            field,
            expected: show(expected),
            actual: show(actual),
            standing: common(firm, partMask) ? "firm" : "doubtful",
          },
        ];
  const named = [...spec.statusBits.values()].filter(({ register }) => register === name);
  if (named.length === 0) return part(name, 2 ** bits - 1, (value) => hexOf(value, bits));
  const prefix = name.toUpperCase();
  return [
    ...named.flatMap((bit) => part(`${prefix}.${bit.name}`, bit.mask >>> 0, (value) => (value & bit.mask ? "1" : "0"))),
    ...part(`${prefix}.reserved`, ~mask >>> 0, (value) => hex32(value & ~mask)),
  ];
}

function compareRegisters(testCase: Executed, given: Record<string, unknown>): Difference[] {
  const { request, expected } = testCase;
  const differences: Difference[] = [];
  for (const name in given) {
    const register = readRegisterName(name);
    const wanted = expected.registers[name] ?? request.registers[name] ?? "0";
    if (given[name] === wanted) continue;
    const actual = readHex(given[name], name, register.bits);
    if (actual !== parseHex(wanted))
      differences.push(...registerDifferences(testCase, register, parseHex(wanted), actual));
  }
  for (const name in expected.registers) {
    if (given[name] !== undefined) continue;
    differences.push(
      ...registerDifferences(
        testCase,
        registerNamed(name),
        valueIn(expected.registers, name),
        valueIn(request.registers, name),
      ),
    );
  }
  return differences;
}

const LONGEST_STRETCH = 16;
const MOST_STRETCHES = 16;

function compareMemory({ request, expected, doubtful, open }: Executed, given: readonly Block[]): Difference[] {
  if (leaveSameMemory(() => spansOf(request.memory), spansOf(expected.memory), spansOf(given))) return [];
  const [before, wanted, actual] = [bytesOf(request.memory), bytesOf(expected.memory), bytesOf(given)];
  const [doubtfulBits, openBits] = [bytesOf(doubtful?.memory), bytesOf(open?.memory)];
  const byteIn = (bytes: Map<number, number>, address: number): number =>
    bytes.get(address) ?? before.get(address) ?? 0;
  const wrongAt = (address: number): number =>
    (byteIn(wanted, address) ^ byteIn(actual, address)) & ~(openBits.get(address) ?? 0);
  const stretches: number[][] = [];
  for (const address of Float64Array.from(new Set([...wanted.keys(), ...actual.keys()].filter(wrongAt))).sort()) {
    const last = stretches.at(-1);
    if (last?.at(-1) === address - 1 && last.length < LONGEST_STRETCH) last.push(address);
    else stretches.push([address]);
  }
  const isFirm = (address: number): boolean =>
    !doubtful?.everything && (wrongAt(address) & ~(doubtfulBits.get(address) ?? 0)) !== 0;
  return stretches
    .sort((a, b) => Number(b.some(isFirm)) - Number(a.some(isFirm)))
    .slice(0, MOST_STRETCHES)
    .map((addresses) => ({
      field: memoryField(addresses[0] ?? 0, addresses.length),
      expected: addresses.map((address) => hex8(byteIn(wanted, address))).join(""),
      actual: addresses.map((address) => hex8(byteIn(actual, address))).join(""),
      standing: addresses.some(isFirm) ? "firm" : "doubtful",
    }));
}

function compareCycles({ expected, doubtful, open }: Executed, given: unknown): Difference[] {
  if (open?.cycles || readCount(given, "cycles") === expected.cycles) return [];
  return [
    {
      field: "cycles",
      expected: String(expected.cycles),
      actual: String(given),
      standing: doubtful?.cycles ? "doubtful" : "firm",
    },
  ];
}

/** All state is compared, what must not change included. */
export const judgeExecute = (testCase: Executed, reply: Record<string, unknown>, countsCycles: boolean): Verdict =>
  verdictOn(
    compareRegisters(testCase, readObject(reply.registers ?? {}, "registers")).concat(
      compareMemory(testCase, readBlocks(reply.memory)),
      countsCycles ? compareCycles(testCase, reply.cycles) : [],
    ),
    testCase.doubtful?.points,
  );
