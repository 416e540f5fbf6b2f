import { caseSchema } from "../contract/case.js";
import { jsonSchemaText } from "../contract/schemas.js";
import { casesIn } from "./chapters.js";
import type { Exporter } from "./exporter.js";

export const jsonlExporter: Exporter = {
  begin: (output) => output.file("case.schema.json", jsonSchemaText("case", caseSchema)),
  chapter(chapter, output) {
    const lines = Array.from(casesIn(chapter), (testCase) => `${JSON.stringify(testCase)}\n`);
    if (lines.length > 0) output.file(`${chapter.path}.jsonl`, lines, lines.length);
  },
};
