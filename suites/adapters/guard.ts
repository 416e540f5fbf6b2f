import { createContext, Script } from "node:vm";
import type { Request } from "../../generator/contract/protocol.js";

// Makes someone else's code fit to run in this process.

const CALL = new Script("call()");
const context = createContext();

/** Cuts off work that never returns, as it would block even Ctrl-C. Says whether the work came to its end. */
export function finishesWithin(milliseconds: number, work: () => void): boolean {
  context.call = work;
  try {
    CALL.runInContext(context, { timeout: Math.ceil(milliseconds), displayErrors: false });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    return false;
  }
}

/** The judge reads the original, so an adapter that works on its request must not reach it. */
export const copyOf = (request: Request): Request =>
  request.op === "execute"
    ? { ...request, registers: { ...request.registers }, memory: request.memory.map((block) => ({ ...block })) }
    : JSON.parse(JSON.stringify(request));
