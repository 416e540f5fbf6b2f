/** Why a case cannot be part of a self-checking program. */
export const REASONS = {
  "not-executed": "It tests a disassembler, an assembler or a rule checker, and runs nothing.",
  "nothing-firm": "All of its result is doubtful.",
  halts: "It ends in STOP, WAIT or DEBUG, after which nothing can check it.",
  "uses-emr": "It reads or writes EMR, which a program cannot put into a known state.",
  "needs-lines": "It needs an interrupt request or the debug unit, which only an adapter can connect.",
  "flag-taken": "Its exception needs a clear EMR flag, and an earlier case of the program has set that flag.",
  "ends-inside": "It ends at a set that it has already run, so the harness cannot take over there.",
  "address-bound": "It rests on its own addresses, and does not run the same way in the program's memory.",
  "too-long": "Its code does not fit into one program.",
  "breaks-rule": "Joined to the harness, it would break a programming rule.",
} as const;

export type Reason = keyof typeof REASONS;
