import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { z } from "zod";
import { CASE_FORMAT, type Case, caseSchemas } from "../generator/contract/case.js";
import { OPS } from "../generator/contract/protocol.js";
import { InputError, identityOf, plainPunctuation, readText } from "../support/input.js";
import { linesOf } from "./jsonl.js";
import { checkJudgeable } from "./judge/judgeable.js";
import { type InquiryRecord, RESULTS_FORMAT, type ResultRecord, recordSchemas } from "./results.js";

// Reads the files that users keep: results and cases.

export const RESULTS_FILE = "results.jsonl";

type Json = Record<string, unknown>;
const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;

/** The objects of a JSON Lines file. A file that an editor has pretty-printed holds one, or a list. */
function* objectsOf(path: string, tidy = (text: string): string => text): Generator<{ value: Json; where: string }> {
  let [first, holdsResults] = [true, false];
  for (const { text, number, ended } of linesOf(path)) {
    const whole = first && /^(\{$|\[)/.test(text);
    const where = whole ? path : `${path}:${number}`;
    const json = tidy(whole ? readText(path) : text);
    let parsed: unknown;
    try {
      parsed = JSON.parse(json);
    } catch (error) {
      // A kill or a full disk cuts the last line short. The missing end line then marks the run as incomplete.
      if (!ended && holdsResults) return;
      throw new InputError(`${where}: not valid JSON: ${(error as Error).message.replace(/\s+/g, " ")}`);
    }
    for (const value of whole ? [parsed].flat() : [parsed]) {
      if (typeof value !== "object" || value === null) throw new InputError(`${where}: expected a JSON object`);
      holdsResults ||= (value as Json).type === "run";
      yield { value: value as Json, where };
    }
    if (whole) return;
    first = false;
  }
}

/** Of a union, the choice that comes nearest says best what is wrong. */
function complaintOf(issues: readonly z.core.$ZodIssue[], outer: readonly PropertyKey[] = []): string {
  const [issue] = issues;
  const path = [...outer, ...(issue?.path ?? [])];
  const [nearest] = issue?.code === "invalid_union" ? issue.errors.toSorted((a, b) => a.length - b.length) : [];
  return nearest ? complaintOf(nearest, path) : `${path.join(".")}: ${issue?.message}`;
}

function checked<T>(schema: z.ZodType<T>, value: Json, where: string): T {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  throw new InputError(`${where}: ${complaintOf(parsed.error.issues)}`);
}

function checkFormat({ format }: Json, newest: number, where: string): void {
  if (typeof format === "number" && format > newest)
    throw new InputError(`${where}: format ${format} needs a newer sc140`);
}

/** A folder stands for its own results file or, without one, for all JSON Lines files under it. */
export function filesIn(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true });
  if (entries.some(({ name }) => name === RESULTS_FILE)) return [join(folder, RESULTS_FILE)];
  return entries
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      return entry.isDirectory() ? filesIn(path) : path.endsWith(".jsonl") ? [path] : [];
    })
    .sort();
}

const caseFilesAt = (path: string): string[] => (isFolder(path) ? filesIn(path) : [path]);

export function* readResults(path: string): Generator<ResultRecord> {
  let begun = false;
  for (const { value, where } of objectsOf(path)) {
    if (begun === (value.type === "run"))
      throw new InputError(`${where}: a results file has one line of type "run", its first`);
    begun = true;
    checkFormat(value, RESULTS_FORMAT, where);
    // A later release may add types of line. A damaged line must not pass for one, as it may hold a failure.
    if (typeof value.type !== "string" || !/^[a-z]+$/.test(value.type))
      throw new InputError(`${where}: type: expected one of ${Object.keys(recordSchemas).join(", ")}`);
    if (!Object.hasOwn(recordSchemas, value.type)) continue;
    yield checked<ResultRecord>(recordSchemas[value.type as ResultRecord["type"]], value, where);
  }
  if (!begun) throw new InputError(`${path}: the file is empty`);
}

function caseIn(value: Json, where: string): Case {
  checkFormat(value, CASE_FORMAT, where);
  const op = OPS.find((each) => each === (value.request as Json | undefined)?.op);
  if (!op) throw new InputError(`${where}: expected a case, with a request whose op is one of ${OPS.join(", ")}`);
  const testCase = checked<Case>(caseSchemas[op], value, where);
  try {
    checkJudgeable(testCase);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${where}: ${error.message}`) : error;
  }
  return testCase;
}

/** The cases in a file of cases, in a results file, or in the files that a folder stands for. */
export function* readCases(path: string): Generator<Case> {
  for (const file of caseFilesAt(path)) {
    for (const { value, where } of objectsOf(file, plainPunctuation)) {
      if (value.type === undefined || value.request) yield caseIn(value, where);
      else if (value.case) yield caseIn(value.case as Json, where);
    }
  }
}

/** The last inquiry into each case, from the results among some files. */
export function readInquiries(path: string): Map<string, InquiryRecord> {
  const inquiries = new Map<string, InquiryRecord>();
  for (const file of caseFilesAt(path)) {
    for (const { value, where } of objectsOf(file, plainPunctuation)) {
      if (value.type !== "inquiry") continue;
      const inquiry = checked(recordSchemas.inquiry, value, where);
      for (const each of [inquiry.shrunk?.testCase, ...(inquiry.after ?? [])]) if (each) caseIn(each, where);
      inquiries.set(inquiry.id, inquiry);
    }
  }
  return inquiries;
}

/** Results written into `out` must not replace the cases that are being read. */
export function refuseToOverwriteCases(cases: string, out: string): void {
  const replaced = identityOf(join(out, RESULTS_FILE));
  const input = replaced && caseFilesAt(cases).find((path) => identityOf(path) === replaced);
  if (input) throw new InputError(`--out would overwrite ${input}, which holds the cases`);
}

/** The results among some saved cases, as far as they can be read. They only help to group findings. */
export function* resultsIn(cases: string): Generator<ResultRecord> {
  for (const path of caseFilesAt(cases).filter((each) => statSync(each).isFile())) {
    try {
      yield* readResults(path);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
}
