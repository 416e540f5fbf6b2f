import type { Request } from "../../generator/contract/protocol.js";
import { predictRequest } from "../../generator/oracle/oracle.js";
import { Course } from "../../generator/placement/trace.js";
import { WORD_BYTES } from "../../spec/pattern.js";

/**
 * The addresses of the words that a case runs, and those of them that begin no set. A step is a set, and p-code does
 * not show where one ends.
 */
export function courseOf(request: Request<"execute">): { words: Set<number>; inner: number[] } {
  const course = new Course();
  predictRequest(request, { watcher: course });
  const words = [...course.sets.values()].flatMap((set) =>
    set.words.map((_, at) => (set.address + at * WORD_BYTES) >>> 0),
  );
  return { words: new Set(words), inner: words.filter((address) => !course.sets.has(address)) };
}
