import { Command, InvalidArgumentError } from "commander";

export const Exit = { ok: 0, failed: 1, unable: 2 } as const;

/** A command whose help ends in examples. */
export const command = (name: string, description: string, ...examples: [string, ...string[]]): Command =>
  new Command(name)
    .description(description)
    .addHelpText("after", `\nExample:\n${examples.map((example) => `  sc140 ${example}`).join("\n")}`);

/** Parses an option that is a whole number, in decimal or with `0x` or `$`. */
export const wholeNumber =
  (least: number, most = Number.MAX_SAFE_INTEGER) =>
  (text: string): number => {
    const value = /^(\d+|(0x|\$)[\da-f]+)$/i.test(text) ? Number(text.replace("$", "0x")) : Number.NaN;
    if (value >= least && value <= most) return value;
    const range = most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
    throw new InvalidArgumentError(`Expected a whole number ${range}.`);
  };

/** Collects the values of a flag that may be repeated. */
export const collect = (text: string, earlier: readonly string[] = []): string[] => [...earlier, text];
