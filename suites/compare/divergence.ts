import { z } from "zod";
import { verdictSchema } from "../judge/verdict.js";

const setSchema = z.object({
  step: z.int().describe("Its place among the sets that ran, counted from 1"),
  address: z.string(),
  text: z.string(),
});

export const divergenceSchema = z.object({
  set: setSchema.describe("The first set that goes wrong"),
  span: z
    .array(setSchema)
    .describe("If it is only the likeliest: the sets that no request can part, such as a jump and its slot"),
  earlier: z.array(setSchema.extend({ gives: z.array(z.string()) })).describe("The sets that it depends on"),
  differences: verdictSchema.shape.differences.unwrap(),
  needs: z.int().describe("How many earlier sets must run in the same request. Above 0, the cause is hidden state"),
});

/** Where an implementation first parts from the reference. */
export type Divergence = z.infer<typeof divergenceSchema>;
export type NamedSet = z.infer<typeof setSchema>;
