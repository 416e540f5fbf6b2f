import {
  type Hello,
  OPS,
  type Op,
  PROTOCOL_VERSION,
  type Refusal,
  type Reply,
  type Request,
  replySchemas,
} from "../../generator/contract/protocol.js";

export type Answer<O extends Op> = Reply<O> | Refusal | Promise<Reply<O> | Refusal>;

/**
 * An implementation under test that runs in the harness's own process. It has a method for each operation that it
 * supports. Requests and replies are those of the protocol, without `id`. A method must not change its request.
 */
export interface Adapter {
  readonly name: string;
  readonly version: string;
  /** The byte orders that `execute` supports. Without it, big endian only. */
  readonly endian?: readonly ("big" | "little")[];
  /** Whether `execute` counts cycles. */
  readonly cycles?: boolean;
  /** Whether `check` takes the `run` field. */
  readonly dynamic?: boolean;
  decode?(request: Request<"decode">): Answer<"decode">;
  encode?(request: Request<"encode">): Answer<"encode">;
  execute?(request: Request<"execute">): Answer<"execute">;
  check?(request: Request<"check">): Answer<"check">;
}

/**
 * What else an adapter can say in hello. These are no part of `Adapter`, as a simulator may have state of its own under
 * such names. Anything of another shape is taken for that.
 */
export interface Offers {
  /** Whether `execute` takes the `interrupts` field. */
  readonly interrupts?: boolean;
  /** Where its debug unit's registers lie, and which core it claims to be, in hexadecimal. */
  readonly eonce?: { readonly base: string; readonly scid: string };
  /** State that it does not model: registers (`d3`), register files (`Ln`) and status bits (`SR.S`). */
  readonly ignore?: readonly string[];
  /** The only addresses that it can fetch, read and write. Each address is in hexadecimal. */
  readonly memory?: readonly { readonly address: string; readonly length: number }[];
}

function offersOf({ interrupts, eonce, ignore, memory }: Offers): Pick<Hello, keyof Offers> {
  const { shape } = replySchemas.hello;
  const unlessEmpty = <T>(list: T[] | undefined): T[] | undefined => (list?.length ? list : undefined);
  return {
    interrupts: shape.interrupts.safeParse(interrupts).data,
    eonce: shape.eonce.safeParse(eonce).data,
    ignore: unlessEmpty(shape.ignore.safeParse(ignore).data),
    memory: unlessEmpty(shape.memory.safeParse(memory).data),
  };
}

export const helloOf = (adapter: Adapter): Hello => ({
  protocol: PROTOCOL_VERSION,
  name: adapter.name,
  version: adapter.version,
  ops: OPS.filter((op) => typeof adapter[op] === "function"),
  endian: [...(adapter.endian ?? ["big"])],
  cycles: adapter.cycles ?? false,
  dynamic: adapter.dynamic,
  ...offersOf(adapter as Offers),
});

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export const dispatch = (adapter: Adapter, request: Request): Answer<Op> =>
  (adapter[request.op] as ((request: Request) => Answer<Op>) | undefined)?.(request) ??
  (adapter[request.op] ? { error: `${request.op} returned nothing` } : { unsupported: `no ${request.op} operation` });
