import { isDataRegister, isHighName } from "../../../reference/encoding/names.js";
import type { Scene } from "../drafting/scene.js";

// A wrong value must not be overwritten unseen. Where there is room it goes into a log, in which a doubtful neighbour
// spoils nothing. In a hot loop it goes into a checksum.

/** The long that stands for a register's extension and tag: those of its pair. */
export function extensionOf(register: string): string {
  const even = Number(register.slice(1)) & ~1;
  return `d${even}.e:d${even + 1}.e`;
}

/** The move of a high register's extension has a doubtful encoding. */
export const hasExtensionMove = (name: string): boolean => isDataRegister(name) && !isHighName(name);

const isDirect = (operand: string): boolean => /^[dr]\d+$/.test(operand);

/** Takes a register, a pair of extensions, or a memory operand. It changes no flag. */
export function log({ cast: { log, spare }, listing }: Scene, operand: string): void {
  // Extensions go only to memory, and not through a pointer.
  if (operand.endsWith(".e")) listing.add(`move.l ${operand},(sp+0)`);
  if (!isDirect(operand)) listing.add(`move.l ${operand.endsWith(".e") ? "(sp+0)" : operand},${spare}`);
  listing.add(`move.l ${isDirect(operand) ? operand : spare},(${log})+`);
}

/** EOR never saturates. Its running value is summed in the log's last long, or an error in two passes would cancel. */
export function checksum(scene: Scene): void {
  const { data, checksum, log, numbers } = scene.cast;
  const [running, sum] = numbers;
  for (const name of data) scene.add(`eor ${name},${checksum}`);
  scene.add(
    `move.l ${checksum},${running}`,
    `move.l (${log}),${sum}`,
    `adda ${running},${sum}`,
    `move.l ${sum},(${log})`,
  );
}
