import { expect, test } from "vitest";
import { isOp } from "../contract/case.js";
import { selectGroups } from "../select.js";
import { inLittleEndian } from "./turn.js";

test.each(["MOVE.L (EA),DR", "MOVE.2W (EA),Da:Db", "MOVE.B (ea),DR", "RTS", "ADD #u5,Dn"])(
  "%s gives the same registers in little-endian mode",
  (form) => {
    const cases = selectGroups({ suites: ["semantics"], filter: [form] })
      .flatMap((group) => [...group.cases(1)].slice(0, 60))
      .filter((each) => isOp(each, "execute") && each.request.endian === "big");
    expect(cases.length).toBeGreaterThan(10);
    for (const testCase of cases) {
      const turned = inLittleEndian(testCase);
      expect(turned?.request.endian).toBe("little");
      expect({ ...turned?.expected.registers, emr: 0 }).toEqual({ ...testCase.expected.registers, emr: 0 });
      expect(turned?.bins.join()).not.toContain("big-endian");
    }
  },
);
