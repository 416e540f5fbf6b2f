import { InputError } from "../../support/input.js";
import { AssemblyError } from "../assembler/diagnostics.js";
import type { AssembleOptions, Program } from "../assembler/program.js";
import { Labels } from "../elf/labels.js";
import type { Observer } from "../host/execute.js";
import { type Image, readImage, tryAssembleFile } from "../host/load.js";
import { attachChecker, checkImage, type PathChecker } from "./check.js";
import type { Place } from "./item.js";
import { locatorOf } from "./source.js";
import type { Violation } from "./violation.js";

/** Gives the violations in code without text their file, and a label for their address. */
function labelled(violations: readonly Violation[], file: string, image: Image): Violation[] {
  let labels: Labels | undefined;
  const label = <P extends Place>(place: P): P => {
    if (place.line > 0 || place.address === undefined) return place;
    labels ??= Labels.of(image);
    return { ...place, file, where: labels.describe(place.address) };
  };
  return violations.map((violation) => ({ ...label(violation), other: violation.other && label(violation.other) }));
}

/** Checks an assembly source or an ELF file without running it. */
export function checkFile(path: string, options: AssembleOptions = {}): Violation[] {
  const image = readImage(path, { ...options, tolerant: true });
  return labelled(checkImage(image), path, image);
}

/** Why a file was not checked: an error in its source, or with line 0 a fault of the whole file. */
export interface Obstacle {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endColumn: number;
  readonly message: string;
}

function obstaclesOf(path: string, error: InputError): Obstacle[] {
  if (!(error instanceof AssemblyError))
    return [{ file: path, line: 0, column: 0, endColumn: 0, message: error.message }];
  return error.diagnostics.map(({ file, line, column, source, message }) => {
    const word = /^[^\s,;]*/.exec(source.slice(column - 1))![0];
    return { file, line, column, endColumn: column + word.length, message };
  });
}

/** A file that cannot be checked does not hide what the others break. */
export function checkFiles(
  paths: readonly string[],
  options: AssembleOptions,
): { violations: Violation[]; refusals: InputError[]; obstacles: Obstacle[] } {
  const refusals: InputError[] = [];
  const obstacles: Obstacle[] = [];
  const violations = paths.flatMap((path) => {
    try {
      return checkFile(path, options);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push(error);
      obstacles.push(...obstaclesOf(path, error));
      return [];
    }
  });
  return { violations, refusals, obstacles };
}

/** Checks a source after `tryAssembleFile`. A second, tolerant try lets a set with no encoding be refused by its rule too. */
export function checkAttempt(
  attempt: Program | AssemblyError,
  path: string,
  options: AssembleOptions,
  bytes: Uint8Array,
): Violation[] {
  const program =
    attempt instanceof AssemblyError ? tryAssembleFile(path, { ...options, tolerant: true }, bytes) : attempt;
  return program instanceof AssemblyError ? [] : checkImage(program);
}

/** An observer for `execute` that checks the run of an image, read from `file`. */
export function runChecker(file: string, image: Image): Observer & { violations(): Violation[] } {
  let path: PathChecker | undefined;
  return {
    before(_, core) {
      path ??= attachChecker(core, "sets" in image ? locatorOf(image) : undefined);
    },
    violations: () => labelled(path?.violations() ?? [], file, image),
  };
}
