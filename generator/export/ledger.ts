import { sumBy } from "../../support/lists.js";
import type { Output } from "./exporter.js";
import type { Content, Folder } from "./folder.js";
import { REASONS, type Reason } from "./selfcheck/omission.js";

interface ExportedFile {
  readonly path: string;
  readonly sha256: string;
  readonly cases: number;
  /** For a program: the id of case 1, of case 2 and so on. */
  readonly ids?: readonly string[];
}

/** What an export holds, and what it could not hold. */
export interface Contents {
  readonly cases: number;
  readonly files: readonly ExportedFile[];
  readonly omitted: readonly { readonly reason: Reason; readonly why: string; readonly ids: readonly string[] }[];
}

/** Passes files on to a folder, and notes them for the manifest. */
export class Ledger implements Output {
  private readonly files: ExportedFile[] = [];
  private readonly omitted = new Map(Object.keys(REASONS).map((reason) => [reason as Reason, [] as string[]]));

  constructor(private readonly folder: Folder) {}

  file(path: string, content: Content, cases: number | readonly string[] = 0): void {
    const held = typeof cases === "number" ? { cases } : { cases: cases.length, ids: cases };
    this.files.push({ path, sha256: this.folder.write(path, content), ...held });
  }

  offer(path: string, content: string): void {
    this.folder.offer(path, content);
  }

  omit(id: string, reason: Reason): void {
    this.omitted.get(reason)!.push(id);
  }

  contents(): Contents {
    return {
      cases: sumBy(this.files, ({ cases }) => cases),
      files: this.files,
      omitted: [...this.omitted].flatMap(([reason, ids]) =>
        ids.length > 0 ? [{ reason, why: REASONS[reason], ids }] : [],
      ),
    };
  }
}
