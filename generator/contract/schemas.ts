import { z } from "zod";
import { jsonText } from "../../support/json.js";
import { PACKAGE_NAME } from "../../support/package.js";
import { caseSchema } from "./case.js";
import { OPS, replySchemas, requestSchemas } from "./protocol.js";

const id = z.int().nonnegative().describe("A reply has the id of its request");

const withId = (schema: z.ZodObject | z.ZodUnion<readonly z.ZodObject[]>): z.ZodType =>
  "options" in schema ? z.union(schema.options.map(withId)) : z.object({ id, ...schema.shape });

const unreadable = z.object({ id: z.null(), error: z.string() }).describe("The answer to a line that is no request");
const refusal = withId(replySchemas.refusal);
const MESSAGES = ["hello", ...OPS] as const;

/**
 * What is published as JSON Schema, by file name. All fields of an execute reply are optional, so any object with an
 * id passes for a reply. The schema for one operation is the sharper test.
 */
export const SCHEMAS: Readonly<Record<string, z.ZodType>> = {
  case: caseSchema,
  request: z.union(MESSAGES.map((op) => withId(requestSchemas[op]))),
  reply: z.union([...MESSAGES.map((op) => withId(replySchemas[op])), refusal, unreadable]),
  ...Object.fromEntries(
    MESSAGES.flatMap((op) => [
      [`${op}-request`, withId(requestSchemas[op])],
      [`${op}-reply`, z.union([withId(replySchemas[op]), refusal])],
    ]),
  ),
};

/** It describes what a reader takes, so it allows the fields that a later version may add. */
export function jsonSchemaText(name: string, schema: z.ZodType): string {
  const { $schema, ...rest } = z.toJSONSchema(schema, { io: "input" });
  return jsonText({ $schema, title: `${PACKAGE_NAME} ${name}`, ...rest });
}
