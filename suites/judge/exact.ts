import type { Case } from "../../generator/contract/case.js";
import type { Hello } from "../../generator/contract/protocol.js";

type Fields = Record<string, unknown>;

function isSame(expected: unknown, given: unknown): boolean {
  if (typeof expected !== "object" || typeof given !== "object" || !given) return expected === given;
  if (Array.isArray(expected))
    return (
      Array.isArray(given) && given.length === expected.length && expected.every((item, at) => isSame(item, given[at]))
    );
  let surplus = 0;
  for (const _ in given) surplus++;
  for (const name in expected) {
    if (!isSame((expected as Fields)[name], (given as Fields)[name])) return false;
    surplus--;
  }
  return surplus === 0 && !Array.isArray(given);
}

/** Whether a reply spells out just what a case expects, as most do. It then passes, whatever else the case holds. */
export function isAsExpected(expected: Case["expected"], response: object, { cycles }: Pick<Hello, "cycles">): boolean {
  // What a rule's case expects is no reply.
  if ("rules" in expected) return false;
  for (const name in response) if (name !== "id" && !(name in expected)) return false;
  for (const name in expected) {
    const given = (response as Fields)[name] ?? (name === "memory" ? [] : undefined);
    if ((cycles || name !== "cycles") && !isSame((expected as Fields)[name], given)) return false;
  }
  return true;
}
