import { expect, test } from "vitest";
import { Random } from "../../drafting/random.js";
import { Cast } from "./cast.js";

const dataAmong = ({ variables }) => variables.filter((name) => name.startsWith("d"));

test("random instructions write just the data registers that a cast has, however many those are", () => {
  const [narrow, crowded] = ["a", "b"].map((name) => new Cast(new Random(1, name)));
  narrow.narrow(2);
  crowded.crowd();
  expect([narrow.data.length, crowded.data.length]).toEqual([2, 14]);
  expect([dataAmong(narrow), dataAmong(crowded)]).toEqual([narrow.data, crowded.data]);
});
