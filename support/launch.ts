import type { ChildProcess, ChildProcessWithoutNullStreams, SpawnOptions } from "node:child_process";
import { once } from "node:events";
import spawn from "cross-spawn";
import type { Command } from "./command-words.js";

const HAS_GROUPS = process.platform !== "win32";

/** Each line lists the groups that live. The last read fails when our end of the pipe closes, however we ended. */
const WATCHDOG = 'while read -r line; do groups=$line; done; [ -z "$groups" ] || kill -s KILL -- $groups';

const living = new Set<Launched>();
let watchdog: ChildProcess | undefined;

function tellWatchdog(): void {
  if (!HAS_GROUPS) return;
  if (!watchdog) {
    watchdog = spawn("/bin/sh", ["-c", WATCHDOG], { stdio: ["pipe", "ignore", "ignore"], detached: true });
    watchdog.on("error", () => {}).stdin?.on("error", () => {});
  }
  watchdog.stdin?.write(`${[...living].map(({ process }) => `-${process.pid}`).join(" ")}\n`);
  if (living.size > 0) return;
  watchdog.stdin?.end();
  watchdog = undefined;
}

process.on("exit", () => {
  for (const launched of living) launched.kill();
});

/** A process with pipes for its three streams. What it starts ends with it, and it ends with this process. */
export class Launched {
  constructor(readonly process: ChildProcessWithoutNullStreams) {
    living.add(this);
    tellWatchdog();
    // It need not read its input.
    process.stdin.on("error", () => {});
    process.on("exit", () => this.kill());
  }

  /** Ends it and all that it started. Output that is on its way still arrives. */
  kill(): void {
    if (!living.delete(this)) return;
    const { pid = Number.NaN, exitCode } = this.process;
    try {
      if (HAS_GROUPS) process.kill(-pid, "SIGKILL");
      else if (exitCode === null) spawn.sync("taskkill", ["/pid", `${pid}`, "/t", "/f"], { windowsHide: true });
    } catch {
      // It is gone already.
    }
    tellWatchdog();
  }
}

/**
 * Starts a command without a shell, or on Windows with one where it is a script such as `npx`. It rejects with the
 * system's error if the command does not start. Only a missing program on Windows comes later, as an `error` event.
 */
export async function launch(
  [file, ...args]: Command,
  options: Pick<SpawnOptions, "cwd" | "env"> = {},
): Promise<Launched> {
  // In a group of its own, it can be killed with all that it started, and Ctrl-C reaches the harness alone.
  const child = spawn(file, args, { ...options, detached: HAS_GROUPS, windowsHide: true });
  if (child.pid === undefined) throw (await once(child, "error"))[0];
  return new Launched(child as ChildProcessWithoutNullStreams);
}
