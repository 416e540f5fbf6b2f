import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { jsonSchemaText, SCHEMAS } from "../generator/contract/schemas.js";
import { recordSchema } from "../suites/results.js";
import { storedSummarySchema } from "./analysis/summary.js";

/** Writes the JSON Schemas of the protocol and the files. The build calls it. */
export function writeSchemas(folder: string): void {
  mkdirSync(folder, { recursive: true });
  for (const [name, schema] of Object.entries({ ...SCHEMAS, result: recordSchema, summary: storedSummarySchema }))
    writeFileSync(join(folder, `${name}.json`), jsonSchemaText(name, schema));
}
