import { spec } from "../../spec/spec.js";
import type { Hello, Op, Request } from "../contract/protocol.js";
import type { Bin } from "./bin.js";

/** Something that an implementation may do without. Its hello says whether it does. */
export interface Offer {
  /** For people, after "not offered". */
  readonly name: string;
  /** The operation that it is a part of. */
  readonly op: Op;
  /** Why a case is skipped without it. */
  readonly reason: string;
  isIn(hello: Hello): boolean;
  /** These are asked only of requests and bins of its operation. */
  isAskedBy(request: Request): boolean;
  has(bin: Bin): boolean;
}

const role = (name: string, op: Op): Offer => ({
  name,
  op,
  reason: `the adapter has no ${op} operation`,
  isIn: ({ ops }) => ops.includes(op),
  isAskedBy: () => true,
  has: () => true,
});

const byteOrder = (order: "big" | "little"): Offer => ({
  name: `${order}-endian mode`,
  op: "execute",
  reason: `the adapter has no ${order}-endian mode`,
  isIn: ({ endian = ["big"] }) => endian.includes(order),
  isAskedBy: (request) => "endian" in request && request.endian === order,
  has: ({ name }) => name === `${order}-endian`,
});

export const ROLES: readonly Offer[] = [
  role("disassembler", "decode"),
  role("assembler", "encode"),
  role("simulator", "execute"),
  role("rule checker", "check"),
];

const OFFERS: readonly Offer[] = [
  ...ROLES,
  byteOrder("big"),
  byteOrder("little"),
  {
    name: "interrupts",
    op: "execute",
    reason: "the adapter takes no interrupts",
    isIn: ({ interrupts }) => interrupts === true,
    isAskedBy: (request) => "interrupts" in request && request.interrupts !== undefined,
    has: ({ kind }) => kind === "interrupt",
  },
  {
    name: "debug unit",
    op: "execute",
    reason: "the adapter has no debug unit",
    isIn: ({ eonce }) => eonce !== undefined,
    isAskedBy: (request) => "eonce" in request && request.eonce !== undefined,
    has: ({ kind }) => kind === "debug unit",
  },
  {
    name: "rule checks at run time",
    op: "check",
    reason: "the adapter checks no rules at run time",
    isIn: ({ dynamic }) => dynamic === true,
    isAskedBy: (request) => "run" in request && request.run !== undefined,
    // The loop marks' own rules are dynamic in the manual, but their cases need no run.
    has: ({ owner }) =>
      !owner.startsWith("LPMARK") && spec.rules.some(({ id, kind }) => id === owner && kind === "dynamic"),
  },
];

const lacks = new WeakMap<Hello, readonly Offer[]>();

/** What a hello does not offer. The parts of a missing role are not named again. */
export function lackedBy(hello: Hello): readonly Offer[] {
  let lacked = lacks.get(hello);
  if (!lacked) {
    lacked = OFFERS.filter((offer) => !offer.isIn(hello) && (ROLES.includes(offer) || hello.ops.includes(offer.op)));
    lacks.set(hello, lacked);
  }
  return lacked;
}

export const opOf = ({ kind, name }: Bin): Op =>
  kind === "rule" ? "check" : name.endsWith("decoded") ? "decode" : name.endsWith("encoded") ? "encode" : "execute";

export const isOffered = (bin: Bin, hello: Hello): boolean =>
  !lackedBy(hello).some((offer) => offer.op === opOf(bin) && offer.has(bin));

/** Why an implementation cannot take a request, by what its hello says. */
export const unsupportedBy = (hello: Hello, request: Request): string | undefined =>
  lackedBy(hello).find((offer) => offer.op === request.op && offer.isAskedBy(request))?.reason;
