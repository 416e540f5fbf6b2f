import { isAbsolute, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { Obstacle } from "../../reference/rules/files.js";
import type { Located, Violation } from "../../reference/rules/violation.js";
import type { Rule } from "../../spec/rules.js";
import { spec } from "../../spec/spec.js";
import { SUITE_VERSION } from "../../support/package.js";

const RULES = spec.rules.filter(({ clauses }) => clauses.length > 0);

const uriOf = (file: string): string =>
  isAbsolute(file) ? pathToFileURL(file).href : file.split(sep).map(encodeURIComponent).join("/");

/** In a SARIF message, brackets make a link and braces a placeholder. */
const plain = (text: string): { text: string } => ({ text: text.replace(/[[\]\\]/g, "\\$&").replace(/[{}]/g, "$&$&") });

const locationOf = ({ file = "", line, column, endColumn, address }: Omit<Located, "text">): object => ({
  physicalLocation: {
    artifactLocation: { uri: uriOf(file) },
    region: line > 0 ? { startLine: line, startColumn: column, endLine: line, endColumn } : undefined,
    address: line === 0 && address !== undefined ? { absoluteAddress: address } : undefined,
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

const notificationOf = (obstacle: Obstacle): object => ({
  level: "error",
  message: plain(obstacle.message),
  locations: [locationOf(obstacle)],
});

const KNOWN_BY: Partial<Record<Rule["text"], string>> = {
  partial: " A part of its text was not read, and may hold exceptions.",
  inferred: " Its text was not read: it is deduced from examples or from the vendor's code.",
};

function descriptorOf({ id, statement, page, kind, text, standing }: Rule): object {
  const source = `SC140 DSP Core Reference Manual, Rev 4.1: ${page}`;
  return {
    id,
    shortDescription: plain(statement),
    fullDescription: plain(`${statement} This is rule ${id} of the ${source}.${KNOWN_BY[text] ?? ""}`),
    help: plain(source),
    properties: { kind, standing },
  };
}

/** A SARIF 2.1.0 log, as code scanning services read it. */
export function sarifOf(violations: readonly Violation[], obstacles: readonly Obstacle[]): object {
  const run = {
    tool: { driver: { name: "sc140", version: SUITE_VERSION, rules: RULES.map(descriptorOf) } },
    invocations: [
      { executionSuccessful: obstacles.length === 0, toolExecutionNotifications: obstacles.map(notificationOf) },
    ],
    columnKind: "utf16CodeUnits",
    results: violations.map(resultOf),
  };
  return { $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] };
}
