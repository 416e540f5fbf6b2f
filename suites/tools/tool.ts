import type { Breakdowns } from "../adapters/breakdowns.js";
import type { Connection, ConnectionOptions } from "../adapters/connection.js";

/** An implementation that is no adapter, with the way to put requests to it. If it cannot be used, `connect` throws. */
export class Tool {
  constructor(readonly connect: (options: ConnectionOptions, breakdowns: Breakdowns) => Promise<Connection>) {}
}
