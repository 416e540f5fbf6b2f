import { createHash } from "node:crypto";
import {
  appendFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { z } from "zod";
import { InputError, readText, reasonOf } from "../../support/input.js";
import { PACKAGE_NAME } from "../../support/package.js";

export type Content = string | Uint8Array | Iterable<string>;

const CHUNK_CHARACTERS = 2 ** 18;
/** A manifest is only text in a folder, so nothing that it names may lie outside. */
const OWN_PATH = /^(\w[\w.-]*\/)?\w[\w.-]*$/;
const earlierSchema = z.object({
  package: z.literal(PACKAGE_NAME),
  files: z.array(z.object({ path: z.string().regex(OWN_PATH), sha256: z.string() })),
});

function* chunksOf(content: Content): Generator<string | Uint8Array> {
  if (typeof content === "string" || content instanceof Uint8Array) return yield content;
  let chunk = "";
  for (const text of content) {
    chunk += text;
    if (chunk.length < CHUNK_CHARACTERS) continue;
    yield chunk;
    chunk = "";
  }
  yield chunk;
}

const notOurs = (path: string): InputError =>
  new InputError(`${path} is in the way: no export wrote it, or it was changed since. Move it, or export elsewhere`);

function readEarlier(manifest: string): Map<string, string> {
  if (!existsSync(manifest)) return new Map();
  try {
    const { files } = earlierSchema.parse(JSON.parse(readText(manifest)));
    return new Map(files.map(({ path, sha256 }) => [path, sha256]));
  } catch {
    throw notOurs(manifest);
  }
}

/**
 * The folder of an export. It replaces or removes only what an earlier manifest lists and nobody has changed.
 * Files are staged until `commit`, so an export that fails leaves the earlier one whole.
 */
export class Folder {
  private readonly earlier: ReadonlyMap<string, string>;
  private readonly staging: string;
  private readonly staged = new Map<string, string>();

  constructor(
    private readonly root: string,
    private readonly manifest: string,
  ) {
    try {
      mkdirSync(root, { recursive: true });
      this.earlier = readEarlier(join(root, manifest));
      this.staging = mkdtempSync(join(root, ".sc140-"));
    } catch (error) {
      throw error instanceof InputError ? error : new InputError(`cannot write in ${root}: ${reasonOf(error)}`);
    }
  }

  /** Gives the file's SHA-256. */
  write(path: string, content: Content): string {
    const file = join(this.staging, String(this.staged.size));
    const hash = createHash("sha256");
    for (const chunk of chunksOf(content)) {
      appendFileSync(file, chunk);
      hash.update(chunk);
    }
    const sha256 = hash.digest("hex");
    const present = this.hashAt(path);
    if (present !== undefined && present !== sha256 && present !== this.earlier.get(path))
      throw notOurs(join(this.root, path));
    this.staged.set(path, file);
    return sha256;
  }

  /** Writes a file that is the user's to edit, unless it is there. */
  offer(path: string, content: string): void {
    if (this.hashAt(path) === undefined) this.write(path, content);
  }

  /** Puts the files in place. Gives those of the earlier export that it removed, and those too changed for that. */
  commit(manifest: string): { removed: string[]; kept: string[] } {
    const stale = [...this.earlier.keys()].filter((path) => !this.staged.has(path) && this.hashAt(path) !== undefined);
    const removed = stale.filter((path) => this.hashAt(path) === this.earlier.get(path));
    for (const path of this.staged.keys()) mkdirSync(dirname(join(this.root, path)), { recursive: true });
    for (const [path, file] of this.staged) renameSync(file, join(this.root, path));
    for (const path of removed) rmSync(join(this.root, path));
    writeFileSync(join(this.root, this.manifest), manifest);
    return { removed, kept: stale.filter((path) => !removed.includes(path)) };
  }

  close(): void {
    rmSync(this.staging, { recursive: true, force: true });
  }

  /** Nothing if there is no such file. A folder or a link has a hash that matches none. */
  private hashAt(path: string): string | undefined {
    const file = join(this.root, path);
    const stats = lstatSync(file, { throwIfNoEntry: false });
    return stats && (stats.isFile() ? createHash("sha256").update(readFileSync(file)).digest("hex") : "");
  }
}
