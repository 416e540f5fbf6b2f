import { isAbsolute, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { Place } from "../../reference/rules/item.js";
import type { Violation } from "../../reference/rules/violation.js";
import { spec } from "../../spec/spec.js";
import { SUITE_VERSION } from "../../support/package.js";

const RULES = spec.rules.filter(({ clauses }) => clauses.length > 0);

const uriOf = (file: string): string =>
  isAbsolute(file) ? pathToFileURL(file).href : file.split(sep).map(encodeURIComponent).join("/");

/** In a SARIF message, brackets make a link and braces a placeholder. */
const plain = (text: string): { text: string } => ({ text: text.replace(/[[\]\\]/g, "\\$&").replace(/[{}]/g, "$&$&") });

const locationOf = ({ file = "", line, column, address }: Place): object => ({
  physicalLocation: {
    artifactLocation: { uri: uriOf(file) },
    ...(line > 0 ? { region: { startLine: line, startColumn: column } } : { address: { absoluteAddress: address } }),
  },
});

function resultOf(violation: Violation): object {
  const { rule, severity, message, fix, page, other } = violation;
  return {
    ruleId: rule,
    ruleIndex: RULES.findIndex(({ id }) => id === rule),
    level: severity,
    message: plain(`${message}. Fix: ${fix}. Manual: ${page}.`),
    locations: [locationOf(violation)],
    relatedLocations: other && [{ id: 0, ...locationOf(other), message: plain(other.text) }],
  };
}

/** A SARIF 2.1.0 log, as code scanning services read it. */
export function sarifOf(violations: readonly Violation[]): object {
  const rules = RULES.map(({ id, statement, page, kind, standing }) => ({
    id,
    shortDescription: { text: statement },
    help: { text: `SC140 DSP Core Reference Manual, Rev 4.1: ${page}` },
    properties: { kind, standing },
  }));
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{ tool: { driver: { name: "sc140", version: SUITE_VERSION, rules } }, results: violations.map(resultOf) }],
  };
}
