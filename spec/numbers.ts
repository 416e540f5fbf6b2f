import { z } from "zod";

/** A cell that is decimal, or hexadecimal after `$`, which keeps a spreadsheet from reading it as a number. */
export const numberCell = z
  .string()
  .regex(/^(\d+|\$[\da-f]+)$/i, "expected a number such as 64 or $40")
  .transform((text) => Number(text.replace("$", "0x")));
