import { eonceFlawOf } from "../../generator/contract/lines.js";
import { type Hello, OPS, PROTOCOL_VERSION, type Request, replySchemas } from "../../generator/contract/protocol.js";
import type { ByteWriter } from "../../support/byte-writer.js";
import type { Skimmer } from "../../support/skimmer.js";
import type { Placer } from "../fit/unfit.js";
import { AdapterError, Fault, quoted } from "./fault.js";

/** A request that was not put to the adapter, as it had failed too often or the run was stopped. */
export class Withheld {
  constructor(readonly reason: string) {}
}

/** The adapter's reply, which nobody has checked yet, or why there is none. */
export type Response = object | Fault | Withheld;

export const HELLO = { op: "hello", protocol: PROTOCOL_VERSION } as const;

/** Stands for a reply that its packed request expects. */
export const AS_EXPECTED: object = Object.freeze({});

/** What goes to an adapter's process. */
export type Sent = Request | typeof HELLO;

/** A request whose text is ready. */
export interface PackedRequest {
  /** The request without its code and state. */
  readonly outline: Request;
  readonly request: Request;
  /** Writes its JSON, without the first brace. */
  writeTo(out: ByteWriter): void;
  /** Whether a line is plainly the right reply. */
  expects(line: Skimmer, id: number, hello: Hello): boolean;
}

export interface Asked {
  /** Only an outline, if it is packed. */
  readonly request: Sent;
  readonly packed?: PackedRequest;
}

/** A request that waits for its response. */
export interface Job extends Asked {
  readonly request: Request;
  readonly family: string | undefined;
  readonly settle: (response: Response) => void;
}

/** An adapter that has said hello. */
export interface Connection {
  readonly hello: Hello;
  /** Why it takes no more requests, once that is so. */
  readonly gaveUp: string | undefined;
  /** How many requests are worth having in flight. */
  readonly window: number;
  /** How many to make before the event loop turns, which is when they go out and replies come in. */
  readonly batch: number;
  /** Its own way to move a case into its memory, if it has one. */
  readonly place?: Placer;
  /** Requests of one `group` and operation are a family. They are alike, so a crash on several says what the rest would do. */
  ask(request: Request, group?: string): Promise<Response>;
  /** The same, for a connection that has a use for the text. A promise would cost too much. It may give `AS_EXPECTED`. */
  askPacked?(packed: PackedRequest, group: string | undefined, settle: (response: Response) => void): void;
  /** Says that requests will keep coming until the result is called, so that a batch can wait to be full. */
  expectMore?(): () => void;
  close(): Promise<void>;
}

export interface ConnectionOptions {
  /** The deadline for each reply, in seconds. A case of many steps gets more: see `secondsFor`. */
  readonly timeout?: number;
  /** How many crashes and hangs a run puts up with. Without it, the limit depends on what they cost. */
  readonly maxRestarts?: number;
  /** Ends the wait for every reply, that to hello included. */
  readonly signal?: AbortSignal;
  /** Gets each line of an adapter's standard output that is no reply. */
  readonly onPrint?: (line: string) => void;
  /** Gets an adapter's standard error, once it has said hello. */
  readonly echo?: NodeJS.WritableStream;
}

export const DEFAULT_TIMEOUT = 10;
export const MS_PER_SECOND = 1000;

/** The speed that a simulator needs at the default timeout. A longer timeout lowers it in proportion. */
export const LEAST_STEPS_PER_SECOND = 10_000;

/** The deadline for work of so many steps, which is the timeout and some whole seconds more. */
export const secondsFor = (steps: number, timeout: number): number =>
  timeout + Math.floor((steps * Math.max(timeout, DEFAULT_TIMEOUT)) / DEFAULT_TIMEOUT / LEAST_STEPS_PER_SECOND);

export const stepsOf = (request: Sent): number =>
  request.op === "execute" ? request.steps : request.op === "check" ? (request.run?.steps ?? 0) : 0;

export const STOPPED = "the run was stopped";

/** One form may work for one operation and crash for another. */
export const familyOf = ({ op }: Request, group: string | undefined): string | undefined => group && `${op} ${group}`;

const LONGEST_NAME = 200;

export function checkHello(reply: object): Hello {
  const { protocol, error, unsupported } = reply as Record<string, unknown>;
  const refuse = (...fault: ConstructorParameters<typeof Fault>): never => {
    throw new AdapterError(new Fault(...fault));
  };
  if ((error ?? unsupported) !== undefined) refuse("error", `it answers hello with ${quoted(error ?? unsupported)}`);
  if (protocol !== PROTOCOL_VERSION)
    refuse("version", `its hello has protocol ${quoted(protocol)}, and the harness speaks ${PROTOCOL_VERSION}`);
  const parsed = replySchemas.hello.safeParse(reply);
  if (!parsed.success)
    return refuse(
      "shape",
      parsed.error.issues.map(({ path, message }) => `hello.${path.join(".")}: ${message}`)[0] ?? "",
    );
  const flaw = eonceFlawOf(parsed.data);
  if (flaw) refuse("shape", `hello.eonce: ${flaw}`);
  const { name, version, ops } = parsed.data;
  return {
    ...parsed.data,
    name: name.slice(0, LONGEST_NAME),
    version: version.slice(0, LONGEST_NAME),
    ops: OPS.filter((op) => ops.includes(op)),
  };
}

export { unsupportedBy } from "../../generator/coverage/offers.js";
