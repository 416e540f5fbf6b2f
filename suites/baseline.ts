import { type Glob, globOf, isLiteral } from "../support/glob.js";
import { InputError, plainPunctuation, readText } from "../support/input.js";

export const BASELINE_FORMAT = 1;
export const BASELINE_HEADER = `# sc140 baseline, format ${BASELINE_FORMAT}`;

/** The cases that are known to fail: one id or glob on each line, with `#` for comments. */
export class Baseline {
  private readonly ids = new Map<string, string>();
  private readonly globs: Glob[] = [];

  constructor(text: string, file = "the baseline") {
    const format = /^#.*baseline, format (\d+)/i.exec(text)?.[1];
    if (format && Number(format) > BASELINE_FORMAT)
      throw new InputError(`${file} has format ${format}, which needs a newer sc140`);
    for (const [index, line] of plainPunctuation(text).split("\n").entries()) {
      const entry = line.replace(/#.*/, "").trim();
      if (entry === "") continue;
      if (/[\s"{}]/.test(entry) || !/[/*]/.test(entry)) {
        throw new InputError(
          `${file}:${index + 1}: expected one case id or glob, such as semantics/mpyr/*, and found "${entry.slice(0, 60)}"`,
        );
      }
      if (isLiteral(entry)) this.ids.set(entry.toLowerCase(), entry);
      else this.globs.push(globOf(entry));
    }
  }

  static read(path: string): Baseline {
    return new Baseline(readText(path), path);
  }

  entryFor(id: string): string | undefined {
    return this.ids.get(id.toLowerCase()) ?? this.globs.find((glob) => glob.matches(id))?.text;
  }
}
