import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { crc32 } from "node:zlib";
import envPaths from "env-paths";
import { PACKAGE_NAME, SUITE_VERSION } from "../../support/package.js";

/** An adapter with limits uses two: one for its seed, and one with those cases fitted. */
const KEPT_FOLDERS = 4;
const FOLDER_NAME = /^cases-[\da-f]{40}$/;
const CHECKSUM_BYTES = 4;
const ROOT = fileURLToPath(new URL("../..", import.meta.url));
/** All that a case depends on: the code, the tables and the bundle. */
const CODE_FOLDERS = ["support", "spec", "reference", "generator", "suites", "cli"];
/** Types, and the compiled forms of the bundle. */
const IS_DERIVED = /\.d\.ts$|\.(bundle|data)\./;

const digestOf = (...parts: (string | Uint8Array)[]): Buffer =>
  parts.reduce((hash, part) => hash.update(`${part.length} `).update(part), createHash("sha1")).digest();

/** It finds accidents, and need not withstand an attack: whoever can write the cache can write the package. */
function checksumOf(key: string, group: string, pack: Uint8Array): Buffer {
  const checksum = Buffer.alloc(CHECKSUM_BYTES);
  checksum.writeUInt32BE(crc32(pack, crc32(`${key} ${group} ${pack.length}`)));
  return checksum;
}

function filesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory()
      ? filesIn(join(folder, entry.name))
      : IS_DERIVED.test(entry.name)
        ? []
        : [join(folder, entry.name)],
  );
}

/** There is none if a file has changed since this process began, as it may then be running other code. */
function digestOfCode(): Buffer | undefined {
  const files = CODE_FOLDERS.flatMap((folder) => filesIn(join(ROOT, folder)).sort());
  const digest = digestOf(...files.map((path) => readFileSync(path)));
  return files.some((path) => statSync(path).ctimeMs > performance.timeOrigin) ? undefined : digest;
}

let codeDigest: Buffer | undefined;

/** A cache only ever saves time, so whatever goes wrong with it is the same as not having it. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** The packs of one build, seed and fitting, a file for each group. Each file begins with a checksum of its place and its pack. */
export class CaseCache {
  private readonly folder: string;
  private isReady = false;

  constructor(
    private readonly home: string,
    private readonly key: string,
  ) {
    this.folder = join(home, `cases-${key}`);
    attempt(() => utimesSync(this.folder, new Date(), new Date()));
  }

  /** There is none if SC140_CACHE is "off". Otherwise that may name its folder. `given` is all else that its cases depend on. */
  static for(given: string): CaseCache | undefined {
    if (process.env.SC140_CACHE === "off") return undefined;
    return attempt(() => {
      codeDigest ??= digestOfCode();
      const home = process.env.SC140_CACHE || envPaths(PACKAGE_NAME, { suffix: "" }).cache;
      return codeDigest && new CaseCache(home, digestOf(SUITE_VERSION, given, codeDigest).toString("hex"));
    });
  }

  has(group: string): boolean {
    return attempt(() => statSync(this.pathOf(group), { throwIfNoEntry: false })?.isFile()) ?? false;
  }

  read(group: string): Buffer | undefined {
    const file = this.has(group) ? attempt(() => readFileSync(this.pathOf(group))) : undefined;
    const pack = file?.subarray(CHECKSUM_BYTES);
    return file && pack && checksumOf(this.key, group, pack).equals(file.subarray(0, CHECKSUM_BYTES))
      ? pack
      : undefined;
  }

  /** Other runs see all of a file, or none of it. */
  write(group: string, pack: Uint8Array): void {
    const partial = join(this.folder, `${randomUUID()}.tmp`);
    attempt(() => {
      try {
        if (!this.isReady) this.makeRoom();
        writeFileSync(partial, Buffer.concat([checksumOf(this.key, group, pack), pack]));
        renameSync(partial, this.pathOf(group));
      } catch {
        rmSync(partial, { force: true });
      }
    });
  }

  private pathOf(group: string): string {
    return join(this.folder, digestOf(group).toString("hex"));
  }

  private makeRoom(): void {
    this.isReady = true;
    mkdirSync(this.folder, { recursive: true });
    const others = readdirSync(this.home)
      .filter((name) => FOLDER_NAME.test(name))
      .map((name) => join(this.home, name))
      .filter((path) => path !== this.folder)
      .sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
    for (const path of others.slice(KEPT_FOLDERS - 1)) rmSync(path, { recursive: true, force: true });
  }
}
