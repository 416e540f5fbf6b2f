import { operationOf } from "../../reference/core/bind.js";
import { Core } from "../../reference/core/core.js";
import type { Exception } from "../../reference/core/exceptions.js";
import { MemoryLocation } from "../../reference/core/locations.js";
import type { Vector } from "../../reference/core/sequencer.js";
import { intercept } from "../../support/intercept.js";
import type { Image } from "./image.js";
import { knownOf, Observation } from "./observation.js";

export interface Listener {
  /** While there is one, memory is made as it is touched. */
  image: Image | undefined;
  /** Receives the address of every byte written. */
  readonly written: number[];
  ran(observation: Observation): void;
  /** A loop mark was honoured. */
  passEnded(loop: number, short: boolean, tail: number, repeats: boolean): void;
  /** A call or an exception pushed PC and SR. */
  framePushed(address: number, betweenSets: boolean): void;
  /** A DALU result overflowed, whether or not that raises an exception. */
  overflowed?(): void;
  exceptionRaised(vector: Vector): void;
  /** An exception is due, and the core is about to choose. */
  beforeChoice?(): void;
  beforeEntry?(exception: Exception): void;
  exceptionEntered(vector: Vector, frame: number, exception: Exception): void;
}

const WRITE_STEPS = ["raw", "integer", "tagged", "saturated", "rounded"] as const;

function watchArithmetic({ dalu, agu }: Core, current: () => Observation): void {
  for (const step of WRITE_STEPS) {
    intercept(dalu, step, (write) => (n, x) => {
      current().exact = x;
      write(n, x);
    });
  }
  intercept(dalu, "round", (round) => (x) => {
    current().rounded = round(x);
    return round(x);
  });
  intercept(dalu, "limited", (limited) => (register) => {
    const stored = limited(register);
    current().limited.push({ value: register.value, limit: register.limit, stored });
    return stored;
  });
  intercept(agu, "add", (add) => (register, count, stride) => {
    const { pointer, value } = register;
    const to = add(register, count, stride);
    const modifier = agu.modifierOf(register);
    const base = pointer < 0 ? 0 : agu.baseOf(register);
    const modulus = pointer < 0 ? 0 : agu.modulusOf(modifier);
    current().step = { pointer, from: value, to, distance: count * stride.scale, stride, modifier, base, modulus };
    return to;
  });
}

function pushBytes(addresses: number[], address: number, width: number): void {
  for (let byte = 0; byte < width; byte++) addresses.push((address + byte) >>> 0);
}

/** A core that tells a listener what it does. Like a mutant, it wraps the reference from outside. */
export function probedCore(listener: Listener): Core {
  const core = new Core();
  const { memory, sequencer, stack, loops, binder, registers } = core;
  let current: Observation | undefined;
  let pushingFrame = false;
  const isMemory = (address: number): boolean => memory.placeOf(address) === undefined;
  let runs = 0;

  intercept(core, "reset", (reset) => (endian, values) => {
    runs++;
    reset(endian, values);
  });
  intercept(binder, "bind", (bind) => (member, set) => {
    const { run, a, b, c, d } = bind(member, set);
    const operands = [a, b, c, d].slice(0, member.instruction.operands.length);
    const known = knownOf(member.instruction, operands);
    let ranIn = -1;
    const location = operands.find((operand) => operand instanceof MemoryLocation);
    const observed = (): void => {
      const observation = new Observation(core, known, ranIn === runs);
      ranIn = runs;
      current = observation;
      run(a, b, c, d);
      observation.misaligned = location !== undefined && location.address() % location.stride.width !== 0;
      current = undefined;
      listener.ran(observation);
    };
    return operationOf(member, observed);
  });
  watchArithmetic(core, () => current!);

  intercept(core, "fetch", (fetch) => () => {
    listener.image?.beforeFetch(registers.pc);
    return fetch();
  });
  intercept(memory, "read", (read) => (address, width) => {
    if (current) {
      if (isMemory(address)) listener.image?.beforeRead(address, width);
      pushBytes(current.loaded, address, width);
    }
    return read(address, width);
  });
  intercept(memory, "write", (write) => (address, width, value) => {
    if (current || pushingFrame) {
      if (isMemory(address)) {
        listener.image?.beforeWrite(address, width);
        pushBytes(listener.written, address, width);
      }
      if (current) pushBytes(current.stored, address, width);
    }
    write(address, width, value);
  });

  intercept(sequencer, "jump", (jump) => (target, site, cost, leastCost) => {
    current!.target = target;
    jump(target, site, cost, leastCost);
  });
  intercept(sequencer, "raise", (raise) => (vector, delay) => {
    listener.exceptionRaised(vector);
    raise(vector, delay);
  });
  intercept(core.dalu, "overflow", (overflow) => () => {
    listener.overflowed?.();
    overflow();
  });
  intercept(sequencer, "arbitrate", (arbitrate) => () => {
    listener.beforeChoice?.();
    arbitrate();
  });
  intercept(sequencer, "take", (take) => (exception) => {
    const frame = registers.esp.value;
    listener.beforeEntry?.(exception);
    take(exception);
    listener.exceptionEntered(exception.vector, frame, exception);
  });
  intercept(stack, "pushFrame", (pushFrame) => (sp, returnAddress, sr) => {
    pushingFrame = true;
    pushFrame(sp, returnAddress, sr);
    pushingFrame = false;
    listener.framePushed(sp.value, current === undefined);
  });
  intercept(loops, "endOfPass", (endOfPass) => (address, loop, short, tail) => {
    const repeats = endOfPass(address, loop, short, tail);
    listener.passEnded(loop, short, tail, repeats);
    return repeats;
  });
  return core;
}
