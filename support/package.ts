import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const MANIFEST = "package.json";
/** The compiled code lies one folder deeper than its source. */
const ROOT = ["..", "../.."]
  .map((path) => fileURLToPath(new URL(path, import.meta.url)))
  .find((folder) => existsSync(join(folder, MANIFEST))) as string;

/** The path of a file that ships beside the code, in a checkout or an installed package. */
export const packageFile = (path: string): string => join(ROOT, path);

const manifest: { name: string; version: string } = JSON.parse(readFileSync(packageFile(MANIFEST), "utf8"));

export const PACKAGE_NAME = manifest.name;
/** With the seed, it decides the cases. */
export const SUITE_VERSION = manifest.version;
