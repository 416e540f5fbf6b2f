import type { ByteWriter } from "../support/byte-writer.js";
import { Mark } from "../support/skimmer.js";
import type { ResultRecord } from "./results.js";
import { byRow } from "./rows.js";

const NEEDS_CARE = /[^\w ./-]/;
const OPENING = Buffer.from('{"type":"case","id":"');

const partsOf = byRow(({ suite, op, subject, form, outcome, reason }) => ({
  middle: Buffer.from(`",${JSON.stringify({ suite, op, subject, form, outcome }).slice(1, -1)},"features":[`),
  closing: Buffer.from(reason === undefined ? "]}\n" : `],"reason":${JSON.stringify(reason)}}\n`),
}));

/** Writes a line as `JSON.stringify` would. Most differ from an earlier one only in their id and features. */
export function writeResultLine(record: ResultRecord, out: ByteWriter): void {
  if (
    record.type !== "case" ||
    record.case ||
    record.bins ||
    record.baseline !== undefined ||
    NEEDS_CARE.test(record.id)
  ) {
    out.text(`${JSON.stringify(record)}\n`);
    return;
  }
  const { middle, closing } = partsOf(record);
  const { id, features } = record;
  out.bytes(OPENING).text(id).bytes(middle);
  for (let index = 0; index < features.length; index++)
    (index > 0 ? out.byte(Mark.comma) : out).count(features[index] as number);
  out.bytes(closing);
}
