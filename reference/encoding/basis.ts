import { type Standing, weakest } from "../../spec/evidence.js";
import { pointNamed } from "../../spec/spec.js";

/** How far a reading of some words or text can be trusted, and why no further. */
export interface Basis {
  readonly standing: Standing;
  /** The rows of points.csv that it rests on. */
  readonly points: readonly string[];
}

export const FIRM: Basis = { standing: "firm", points: [] };

export const restingOn = (basis: Basis, ...ids: readonly string[]): Basis =>
  ids.reduce(
    ({ standing, points }, id): Basis => ({
      standing: weakest(standing, pointNamed(id).standing),
      points: points.includes(id) ? points : [...points, id],
    }),
    basis,
  );

/** Adds the standing that a row of forms.csv, fields.csv or operands.csv gives to some bits. */
export const witnessed = (basis: Basis, standing: Standing): Basis =>
  standing === "firm" ? basis : restingOn(basis, "encoding-witness");
