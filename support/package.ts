import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const require = createRequire(import.meta.url);
const MANIFEST = require.resolve("sc140-conformance/package.json");
const manifest = require(MANIFEST) as { name: string; version: string };

export const PACKAGE_NAME = manifest.name;
/** With the seed, it decides the cases. */
export const SUITE_VERSION = manifest.version;

/** The path of a file that ships beside the code, in a checkout or an installed package. */
export const packageFile = (path: string): string => join(dirname(MANIFEST), path);
