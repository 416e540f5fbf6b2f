import { createRequire } from "node:module";

const manifest = createRequire(import.meta.url)("sc140-conformance/package.json") as { name: string; version: string };

export const PACKAGE_NAME = manifest.name;
/** With the seed, it decides the cases. */
export const SUITE_VERSION = manifest.version;
