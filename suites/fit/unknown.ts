import type { Case, Mask } from "../../generator/contract/case.js";
import type { InterruptField } from "../../generator/contract/protocol.js";
import { dependenceOn, modesOf } from "../../generator/oracle/modes.js";
import { type Premises, predictRequest, Unusable, type Watcher } from "../../generator/oracle/oracle.js";
import type { Standings } from "../../generator/oracle/standings.js";
import { Uncertainty } from "../../generator/oracle/uncertainty.js";
import type { Core } from "../../reference/core/core.js";
import { T } from "../../reference/core/flags.js";
import type { DecodedSet } from "../../reference/encoding/decode.js";
import { runsWhen } from "../../reference/encoding/instruction.js";
import type { Ignored } from "./ignored.js";

// Ignored state is open before every set, so the oracle leaves open whatever is computed from it.

/** What decides whether a request is taken, and where it leads. */
const stateBehind = ({ nmi }: InterruptField): string[] => [
  ...(nmi ? ["NMID"] : ["I0", "I1", "I2", "DI"]),
  "vba",
  "esp",
];

class Forgetter implements Watcher {
  private open: Uncertainty | undefined;
  /** What the current set computes from its modes, and how many of its instructions are still to run. */
  private dependent: Uncertainty | undefined;
  private waiting = 0;

  constructor(private readonly ignored: Ignored) {}

  /** The oracle would leave open all that reads a mode, though most results are the same in any. */
  beforeSet(set: DecodedSet, core: Core, { open }: Pick<Standings, "open">): void {
    this.open = open;
    const running = set.members.filter(({ condition }) => runsWhen(condition, core.registers.sr.has(T)));
    const modes = open.everything ? [] : modesOf(running, open);
    this.dependent = modes.length > 0 ? dependenceOn(modes, core) : undefined;
    this.waiting = running.length;
    for (const { register, mask, name } of modes) if (this.ignored.touches(name)) open.remove(register, mask);
  }

  /** A frame that is pushed after the set has the ignored modes again. */
  ran(): void {
    if (--this.waiting === 0 && this.open) this.ignored.addTo(this.open);
  }

  exceptionEntered(): void {
    if (this.open && this.open.of("vba") + this.open.of("esp") !== 0) this.open.everything = true;
  }

  afterSet(_: Core, { open }: Pick<Standings, "open">): void {
    this.ignored.addTo(open);
    if (this.dependent) addAll(open, this.dependent);
  }
}

function addAll(into: Uncertainty, { everything, registers, bytes }: Uncertainty): void {
  into.everything ||= everything;
  for (const [name, bits] of registers) into.add(name, bits);
  for (const [address, bits] of bytes) into.bytes.set(address, (into.bytes.get(address) ?? 0) | bits);
}

/** With these, a prediction's `open` has the ignored state and all that is computed from it. */
export const premisesFor = (ignored: Ignored): Premises => ({ open: ignored.mask, watcher: new Forgetter(ignored) });

const EVERYTHING: Mask = { everything: true, points: [] };

/** What a case leaves open for an implementation that ignores some state. */
export function openFor({ request, open }: Case<"execute">, ignored: Ignored): Mask {
  if (request.interrupts?.flatMap(stateBehind).some((name) => ignored.touches(name))) return EVERYTHING;
  const prediction = predictRequest(request, premisesFor(ignored));
  // A saved case may be one that the oracle cannot follow. Only the ignored state itself is then left out.
  const unknown = prediction instanceof Unusable ? ignored.mask : prediction.open;
  const all = new Uncertainty(false, open);
  addAll(all, new Uncertainty(false, unknown));
  return all.toMask() ?? ignored.mask;
}

export const RESTS_ON_IGNORED = "its course depends on ignored state";
