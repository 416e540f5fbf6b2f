import { MS_PER_SECOND } from "../suites/adapters/connection.js";
import { formatCount } from "../support/text.js";

const ROUNDS = 3;

/** Items a second. `work` gives the number of items that it did. */
export async function rateOf(work: () => number | Promise<number>): Promise<number> {
  const started = performance.now();
  const count = await work();
  return (count * MS_PER_SECOND) / (performance.now() - started);
}

/** The best of a few rounds, as other work on the machine only ever slows one down. */
export async function bestRateOf(work: () => number | Promise<number>): Promise<number> {
  const rates: number[] = [];
  while (rates.length < ROUNDS) rates.push(await rateOf(work));
  return Math.max(...rates);
}

export const perSecond = (rate: number): string => formatCount(Math.round(rate));
export const mebibytes = (bytes: number): string => `${Math.round(bytes / 2 ** 20)} MiB`;
export const millions = (rate: number): string => (rate / 1e6).toFixed(1);
