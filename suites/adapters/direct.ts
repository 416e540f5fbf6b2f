import type { Hello, Request } from "../../generator/contract/protocol.js";
import { type Adapter, dispatch, helloOf, messageOf } from "./adapter.js";
import { type Connection, checkHello, type Response } from "./connection.js";

/** For the reference, which needs none of the guards of `InProcessConnection`. Their batches cost a third of the time. */
export class DirectConnection implements Connection {
  readonly hello: Hello;
  readonly gaveUp = undefined;
  readonly window = 8;
  readonly batch = 1024;

  constructor(private readonly adapter: Adapter) {
    this.hello = checkHello(helloOf(adapter));
  }

  async ask(request: Request): Promise<Response> {
    try {
      return dispatch(this.adapter, request);
    } catch (error) {
      return { error: messageOf(error) };
    }
  }

  async close(): Promise<void> {}
}
