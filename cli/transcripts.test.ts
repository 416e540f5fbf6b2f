import { expect, test } from "vitest";
import { followTranscripts } from "./fixtures/transcript.js";

test.each(["docs/tools.md", "docs/rules.md", "docs/interrupts.md"])(
  "the commands of %s print what it shows",
  (page) => {
    const { shown, printed } = followTranscripts(page);
    expect(shown).not.toEqual([]);
    expect(printed).toEqual(shown);
  },
);
