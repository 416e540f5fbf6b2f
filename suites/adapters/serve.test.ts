import { PassThrough, Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { selectGroups } from "../../generator/select.js";
import { MAX_LINE_CHARACTERS } from "./child.js";
import { referenceAdapter } from "./reference.js";
import { serve } from "./serve.js";

const DECODE = '{"id":9,"op":"decode","address":"0","words":["90C0"],"later":true}';
const DECODED = { id: 9, length: 1, text: "nop" };

async function repliesTo(pieces, adapter = referenceAdapter()) {
  const output = new PassThrough();
  const input = Readable.from(
    pieces.map((piece) => Buffer.from(piece)),
    { objectMode: false },
  );
  const [all] = await Promise.all([text(output), serve(adapter, input, output).then(() => output.end())]);
  return all
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
}

const execute = (fields) => JSON.stringify({ id: 1, op: "execute", endian: "big", steps: 1, ...fields });

test.each([
  ["not JSON", null, /JSON/],
  ['{"id":1,"op":"dec', null, /JSON/],
  ["[1]", null, /a JSON object/],
  ["null", null, /a JSON object/],
  ['{"id":1}', 1, /has no op/],
  ['{"id":1,"op":"decode"}', 1, /words is missing/],
  ['{"id":1,"op":"decode","address":"0","words":["12345"]}', 1, /only 16 bits/],
  ['{"id":1,"op":"encode","address":0,"source":" nop"}', 1, /not a hexadecimal string/],
  ['{"id":1,"op":"check","source":" nop","run":7}', 1, /run is 7/],
  [execute({ endian: "middle" }), 1, /endian is "middle"/],
  [execute({ steps: -1 }), 1, /not a count/],
  [execute({ registers: { sp: "0" } }), 1, /no register "sp"/],
  [execute({ memory: [{ address: "0", bytes: "90c" }] }), 1, /bytes is "90c"/],
])("%s gets an error, and the next line its answer", async (line, id, message) => {
  expect(await repliesTo([`${line}\n${DECODE}\n`])).toEqual([{ id, error: expect.stringMatching(message) }, DECODED]);
});

test("so does an endless line", async () => {
  const half = "x".repeat(MAX_LINE_CHARACTERS / 2 + 1);
  expect(await repliesTo([half, half, half, `\n${DECODE}\n`])).toEqual([
    { id: null, error: expect.any(String) },
    DECODED,
  ]);
});

test.each(["trace", "constructor", "name"])("the operation %s is unsupported", async (op) => {
  expect(await repliesTo([JSON.stringify({ id: 1, op })])).toEqual([{ id: 1, unsupported: expect.any(String) }]);
});

test("a mark, CRLF, blank lines, split lines and a missing last newline do no harm", async () => {
  const pieces = [`\ufeff${DECODE}\r\n\r\n${DECODE.slice(0, 20)}`, `${DECODE.slice(20)}\n`, DECODE];
  expect(await repliesTo(pieces)).toEqual([DECODED, DECODED, DECODED]);
});

test("promises are answered in order, and a rejected one with an error", async () => {
  const answers = [
    () => new Promise((settle) => setImmediate(settle, { illegal: true })),
    () => Promise.reject(new Error("no")),
  ];
  const adapter = { name: "later", version: "1", decode: () => answers.shift()() };
  expect(await repliesTo([`${DECODE}\n${DECODE}\n`], adapter)).toEqual([
    { id: 9, illegal: true },
    { id: 9, error: "no" },
  ]);
});

test("a method that replaces the reference's while it is served gets plain registers", async () => {
  const [{ request }] = selectGroups({ suites: ["semantics"], filter: ["PUSH"] })[0].cases(1);
  const adapter = referenceAdapter();
  const replies = repliesTo([JSON.stringify({ id: 1, ...request })], adapter);
  adapter.execute = ({ registers }) => ({ registers: { ...registers } });
  expect(await replies).toEqual([{ id: 1, registers: request.registers }]);
});
