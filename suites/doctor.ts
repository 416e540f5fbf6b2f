import { type Case, type CaseGroup, isOp, type Suite } from "../generator/contract/case.js";
import { type Hello, OPS, type Op } from "../generator/contract/protocol.js";
import { unsupportedBy } from "../generator/coverage/offers.js";
import { DEFAULT_SEED } from "../generator/drafting/random.js";
import { selectGroups } from "../generator/select.js";
import { connect, type Target } from "./adapters/connect.js";
import type { Connection, ConnectionOptions } from "./adapters/connection.js";
import { AdapterError, Fault, type Mistake, quoted } from "./adapters/fault.js";
import { parseReply } from "./adapters/replies.js";
import { Supervisor } from "./adapters/supervisor.js";
import { UNREADABLE } from "./judge/encoding.js";
import type { Outcome, Verdict } from "./judge/verdict.js";
import { runCases, tryCase } from "./runner.js";
import { Tool } from "./tools/tool.js";

/** What a look at an adapter found. It is about the protocol: a wrong result is no mistake here. */
export interface Diagnosis {
  readonly hello: Hello | undefined;
  /** Whether it is a tool as it is, which speaks no protocol. */
  readonly isTool?: boolean;
  /** At most one for each kind of mistake. */
  readonly faults: readonly Fault[];
  readonly outcomes: readonly { readonly op: Op; readonly outcome: Outcome }[];
}

/** A run goes on in spite of these. */
export const TOLERATED: readonly Mistake[] = ["noise", "crlf", "bom", "flood", "lingers", "badLine"];

/** Common instructions, which an adapter is likely to have first, and a store for the memory in a reply. */
const SAMPLED = [
  "ADD Da,Db,Dn",
  "TFR",
  "MPY Da,Db,Dn",
  "ADDA #u5,Rx",
  "MOVE.W #s16,C4",
  "MOVE.L DR,(EA)",
  "BRA <label",
  "NOP",
  "G.G.3",
];
/** Sets of several instructions show a disassembler's style. */
const SAMPLED_SETS = ["serial-grouping", "conditional-subgroups"];
const SUITE_FOR: Readonly<Record<Op, Suite>> = {
  decode: "encoding",
  encode: "encoding",
  execute: "semantics",
  check: "rules",
};
const SAMPLES_OF_EACH = 12;
const FLOOD_CHARACTERS = 1000;
const ENOUGH_FAULTS = 2;

/** Cases are made only until there are enough. */
function samplesIn(group: CaseGroup, op: Op, hello: Hello): Case[] {
  const samples: Case[] = [];
  for (const each of group.cases(DEFAULT_SEED)) {
    const isFair = isOp(each, "execute") || each.standing === "firm";
    if (each.request.op === op && isFair && !unsupportedBy(hello, each.request)) samples.push(each);
    if (samples.length === SAMPLES_OF_EACH) break;
  }
  return samples;
}

/** First one case of each operation, and then the others. */
function samplesFor(hello: Hello): Case[][] {
  const groups = selectGroups({ filter: hello.ops.includes("decode") ? [...SAMPLED, ...SAMPLED_SETS] : SAMPLED });
  const byOp = OPS.filter((op) => hello.ops.includes(op)).map((op) =>
    groups.filter(({ suite }) => suite === SUITE_FOR[op]).flatMap((group) => samplesIn(group, op, hello)),
  );
  return [byOp.flatMap((samples) => samples.slice(0, 1)), byOp.flat()];
}

/** The habits that only the process shows. */
async function habitsOf(supervisor: Supervisor, requests: number): Promise<Fault[]> {
  const exchange = supervisor.current;
  if (!exchange) return [];
  const { child } = exchange;
  const faults = [...child.quirks].map((quirk) => new Fault(quirk, "seen on its standard output"));
  if (child.loggedCharacters > FLOOD_CHARACTERS * (requests + 1)) {
    faults.push(new Fault("flood", `it wrote ${child.loggedCharacters} characters there for ${requests} requests`));
  }
  const { exited, lines } = await exchange.closeWith("this line is not JSON");
  if (!lines.some((line) => "error" in parseReply(line, null)))
    faults.push(new Fault("badLine", `it sent ${lines[0] === undefined ? "nothing" : quoted(lines[0])}`));
  if (!exited) faults.push(new Fault("lingers", "it was still running after its input was closed"));
  return faults;
}

async function examine(connection: Connection): Promise<Diagnosis> {
  const { hello } = connection;
  const faults: Fault[] = [];
  const outcomes: { op: Op; outcome: Outcome }[] = [];
  const unreadable: Fault[] = [];
  const enough = new AbortController();
  const note = ({ request, source }: Case, { outcome, mistake, reason, log, differences = [] }: Verdict): void => {
    outcomes.push({ op: request.op, outcome });
    const [text, part] = differences;
    if (part?.field === UNREADABLE)
      unreadable.push(new Fault("unreadable", `in ${quoted(text?.actual)}, ${part.actual}`));
    if (mistake) faults.push(new Fault(mistake, `for ${request.op} of ${quoted(source)}, ${reason}`, log));
    if (faults.filter((fault) => fault.mistake === mistake).length >= ENOUGH_FAULTS) enough.abort();
  };
  const [single = [], many = []] = samplesFor(hello);
  if (single.length === 0)
    faults.push(new Fault("shape", "its hello names no operation, or no byte order, that has cases"));
  // Alone, a request shows a missing flush. Many at once show whether replies keep their order.
  for (const testCase of single) if (faults.length === 0) note(testCase, await tryCase(connection, testCase));
  if (faults.length === 0) await runCases([connection], many, note, enough.signal);
  if (connection instanceof Supervisor && !enough.signal.aborted)
    faults.push(...(await habitsOf(connection, outcomes.length)));
  faults.push(...unreadable);
  return {
    hello,
    outcomes,
    faults: faults.filter((fault, index) => faults.findIndex(({ mistake }) => mistake === fault.mistake) === index),
  };
}

export async function diagnose(target: Target, options: ConnectionOptions): Promise<Diagnosis> {
  let connection: Connection;
  try {
    connection = await connect(target, options);
  } catch (error) {
    if (error instanceof AdapterError) return { hello: undefined, faults: [error.fault], outcomes: [] };
    throw error;
  }
  try {
    return { ...(await examine(connection)), ...(target instanceof Tool && { isTool: true }) };
  } finally {
    await connection.close();
  }
}
