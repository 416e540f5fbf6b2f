import { type SpawnSyncOptions, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { MS_PER_SECOND } from "../suites/adapters/connection.js";
import type { Command } from "../support/command-words.js";
import { range } from "../support/lists.js";
import { packageFile } from "../support/package.js";

// Whole processes by the clock, as a user has them.

export const MAIN = packageFile("dist/cli/main.js");

/** A folder that goes when the benchmark ends. */
export function scratch(): string {
  const folder = mkdtempSync(join(tmpdir(), "sc140-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  return folder;
}

export function secondsOf([file, ...args]: Command, options: SpawnSyncOptions = {}, wantedStatus = 0): number {
  const started = performance.now();
  const { status, error } = spawnSync(file, args, { stdio: ["ignore", "ignore", "inherit"], ...options });
  if (status !== wantedStatus) throw error ?? new Error(`${file} ${args.join(" ")} exited with ${status}`);
  return (performance.now() - started) / MS_PER_SECOND;
}

/** The median seconds of each kind of work. They take turns, so that a busy moment falls on all alike. */
export function mediansOf(works: Record<string, () => number>, rounds: number): [string, number][] {
  const times = range(rounds).map(() => Object.values(works).map((work) => work()));
  const medianAt = (index: number): number =>
    times.map((round) => round[index] ?? 0).sort((a, b) => a - b)[Math.floor(rounds / 2)] ?? 0;
  return Object.keys(works).map((name, index) => [name, medianAt(index)]);
}

/** Rows of seconds, and how many times the first row's each is. */
export const ratioRows = (times: readonly [string, number][]): string[][] =>
  times.map(([name, seconds]) => [name, seconds.toFixed(3), (seconds / (times[0]?.[1] ?? 0)).toFixed(2)]);
