import type { Core } from "../../reference/core/core.js";
import { EONCE_BYTES, type EonceWiring, wiringFlawOf } from "../../reference/core/eonce.js";
import type { Interrupt } from "../../reference/core/exceptions.js";
import { hex8, hex32, parseHex } from "../../support/hex.js";
import type { Block, EonceField, Hello, InterruptField, Request } from "./protocol.js";

// What joins a core to its chip, between the core's numbers and the protocol's text.

export type Lines = Pick<Request<"execute">, "interrupts" | "eonce">;

export const wiringOf = ({ base, scid }: EonceField): EonceWiring => ({ base: parseHex(base), scid: parseHex(scid) });
export const wiringFieldOf = ({ base, scid }: EonceWiring): EonceField => ({ base: hex32(base), scid: hex8(scid) });

export const interruptOf = ({ level, nmi, vector }: InterruptField): Interrupt => ({
  level,
  nmi,
  vector: vector === undefined ? undefined : parseHex(vector),
});

/** For a core that has just been reset. */
export function connectLines(core: Core, { interrupts = [], eonce }: Lines): void {
  for (const request of interrupts) core.sequencer.request(interruptOf(request), request.step);
  if (eonce) core.attachEonce(wiringOf(eonce));
}

export const overlapsEonce = (start: number, end: number, { base }: EonceWiring): boolean =>
  start < base + EONCE_BYTES && base < end;

export const coversEonce = (blocks: readonly Block[], wiring: EonceWiring): boolean =>
  blocks.some(({ address, bytes }) => overlapsEonce(parseHex(address), parseHex(address) + bytes.length / 2, wiring));

/** What is wrong with the debug unit that a hello describes, if anything is. */
export const eonceFlawOf = ({ eonce }: Pick<Hello, "eonce">): string | undefined =>
  eonce && wiringFlawOf(wiringOf(eonce));
