import type { Op } from "../generator/contract/protocol.js";
import { formFeature } from "../generator/coverage/goals.js";
import { spec } from "../spec/spec.js";
import { type Glob, globOf, isLiteral } from "../support/glob.js";
import { InputError, plainPunctuation, readText } from "../support/input.js";

export const BASELINE_FORMAT = 1;
export const BASELINE_HEADER = `# sc140 baseline, format ${BASELINE_FORMAT}`;

const slugOf = (feature: string): string =>
  feature
    .toLowerCase()
    .replace(/[#"{}*?]/g, "")
    .replace(/[\s/]+/g, "-");

/** Names all random cases that have some features. An id would hold for one seed only. */
export const entryForFeatures = (op: Op, features: readonly string[]): string =>
  ["fuzz", op, ...features.map(slugOf)].join("/");

/** The cases that are known to fail: one id or glob on each line, with `#` for comments. */
export class Baseline {
  private readonly ids = new Map<string, string>();
  private readonly globs: Glob[] = [];
  private readonly byFeatures = new Map<Op, [entry: string, slugs: string[]][]>();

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

  /** The entries that bear on random cases, each with the features that it stands for. */
  private featuresListed(op: Op): [entry: string, slugs: string[]][] {
    const suite = op === "execute" ? "semantics" : "encoding";
    const folders = new Map<string, string>();
    const listed: [string, string[]][] = [];
    for (const [id, entry] of this.ids) {
      const [first, second, ...rest] = id.split("/");
      if (first === "fuzz" && second === op) listed.push([entry, rest]);
      else if (op === "execute" || rest.at(-1)?.startsWith(op)) folders.set(id.slice(0, id.lastIndexOf("/")), entry);
    }
    for (const form of spec.forms) {
      const entry = folders.get(`${suite}/${form.id}`) ?? this.entryFor(`${suite}/${form.id}/${op}-1`);
      if (entry) listed.push([entry, [slugOf(formFeature(form))]]);
    }
    return listed;
  }

  /** For a random case that went wrong: an entry for features that it has, or for a case of a form that it holds. */
  entryForRandom(op: Op, features: readonly string[]): string | undefined {
    const listed = this.byFeatures.get(op) ?? this.featuresListed(op);
    this.byFeatures.set(op, listed);
    const own = new Set(features.map(slugOf));
    return listed.find(([, slugs]) => slugs.every((slug) => own.has(slug)))?.[0];
  }
}
