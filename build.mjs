// Compiles the sources into dist/, puts the tables, templates, kernels and JSON Schemas beside them, and bundles the command.
import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { bundleCommand } from "./bundle.mjs";
import { bindConstants } from "./constants.mjs";

const FOLDERS = ["support", "spec", "reference", "generator", "suites", "reports", "session", "cli"];
const NOT_AN_ASSET = /\.ts$|[\\/]fixtures$/;

const typescript = createRequire(import.meta.url).resolve("typescript/package.json");
const compiler = join(dirname(typescript), JSON.parse(readFileSync(typescript, "utf8")).bin.tsc);

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, [compiler, "-p", "tsconfig.build.json"], { stdio: "inherit" });
for (const folder of FOLDERS) {
  cpSync(folder, join("dist", folder), { recursive: true, filter: (path) => !NOT_AN_ASSET.test(path) });
}
// The types name Node's, which a user's compiler loads only when it is told to.
for (const { types } of Object.values(JSON.parse(readFileSync("package.json", "utf8")).exports)) {
  if (types) writeFileSync(types, `/// <reference types="node" />\n${readFileSync(types, "utf8")}`);
}

bindConstants();
const { writeSchemas } = await import("./dist/reports/schemas.js");
writeSchemas("dist/schemas");
await bundleCommand();
chmodSync("dist/cli/main.js", 0o755);
