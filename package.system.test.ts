import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { ROOT, scratch } from "./cli/fixtures/sc140.js";

const { devDependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const TOOLS = ["vitest", "typescript"].map((name) => `${name}@${devDependencies[name]}`);
/** Without what npm and vitest tell their own children. */
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_)|VITEST)/.test(name)));

function run(cwd, ...[command, ...args]) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: "utf8" });
  expect(status, `${command} ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** The files of the working tree, unbuilt, as a new clone would have them. */
function copyOfSources() {
  const folder = scratch();
  const listed = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], { cwd: ROOT });
  for (const path of String(listed).split("\0").filter(Boolean)) cpSync(join(ROOT, path), join(folder, path));
  return folder;
}

const SOURCES = {
  "its tarball"() {
    const folder = scratch();
    const copy = copyOfSources();
    run(copy, "npm", "ci", "--prefer-offline", "--ignore-scripts");
    run(copy, "npm", "pack", "--pack-destination", folder);
    return join(folder, readdirSync(folder)[0]);
  },
  "a git URL"() {
    const copy = copyOfSources();
    run(copy, "git", "init");
    run(copy, "git", "add", ".");
    run(copy, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", "Sources");
    return `git+${pathToFileURL(copy)}`;
  },
};

test.each(Object.keys(SOURCES))("the package works when it is installed from %s", (name) => {
  const project = scratch();
  writeFileSync(join(project, "package.json"), '{ "type": "module", "private": true }');
  run(project, "npm", "install", "--prefer-offline", SOURCES[name](), ...TOOLS);
  run(project, "npm", "ci", "--prefer-offline");
  const npx = (...args) => run(project, "npx", "--no", "--", ...args);

  expect(npx("sc140", "run", "--filter", "ASRA", "--filter", "kernel fir", "--filter", "G.G.4")).toContain("PASSED");
  expect(readFileSync(join(project, "sc140-out/index.html"), "utf8")).toContain("ASRA");

  npx("sc140", "example", "python", "mysim.py");
  expect(npx("sc140", "doctor", "--adapter", "python3 mysim.py")).toContain("follows the protocol");

  npx("sc140", "generate", "--format", "vitest", "--filter", "ASRA", "--out", "test/sc140");
  expect(npx("vitest", "run", "--root", "test/sc140")).toMatch(/Tests.*\d+ passed/);

  // The library's page and the TypeScript example must compile against the published types, and run.
  const page = readFileSync(join(ROOT, "docs/library.md"), "utf8");
  mkdirSync(join(project, "src"));
  for (const [index, [, code]] of [...page.matchAll(/```ts\n(.*?)```/gs)].entries())
    writeFileSync(join(project, `src/${index}.ts`), code);
  npx("sc140", "example", "typescript", "src/adapter.ts");
  const compilerOptions = {
    strict: true,
    module: "nodenext",
    target: "es2023",
    rootDir: "src",
    outDir: "out",
  };
  writeFileSync(join(project, "tsconfig.json"), JSON.stringify({ compilerOptions, include: ["src"] }));
  npx("tsc");
  expect(["0", "1"].map((index) => run(project, "node", `out/${index}.js`))).toEqual(["20000000\n", "passed\n"]);
  expect(npx("sc140", "run", "--adapter-module", "src/adapter.ts", "--filter", "CMPEQ")).toContain("PASSED");
});
