import { describe, expect, test } from "vitest";
import { cross, range } from "../../support/lists.js";
import { bytesOf } from "../contract/state.js";
import { BLANK } from "../drafting/backgrounds.js";
import { Draft } from "../drafting/draft.js";
import { Random } from "../drafting/random.js";
import { addKernel, KERNELS, OUTPUT } from "./kernels.js";

// Each kernel's algorithm, written without the SC140 in mind. Fractions are 16-bit integers over 2^15.

const SIZE = 32;
const ONE = 2 ** 15;
const int16 = (x) => (x << 16) >> 16;
const clamp = (x, limit) => Math.min(Math.max(x, -limit), limit - 1);
const pairsOf = (list, length = 2) => range(list.length / length).map((k) => list.slice(k * length, (k + 1) * length));
const roundHalfEven = (x) => (x % 1 === 0.5 || x % 1 === -0.5 ? 2 * Math.round(x / 2) : Math.round(x));

function fir({ input, table }) {
  const sum = (n) => table.reduce((total, coefficient, k) => total + coefficient * (input[n - k] ?? 0), 0);
  return input.map((_, n) => clamp(roundHalfEven(sum(n) / ONE), ONE) + 0);
}

/** Every step saturates to 32 bits, so the order of the additions counts. */
function biquad({ input, table: [b0, b1, b2, a1, a2] }) {
  const add = (...terms) => terms.reduce((total, term) => clamp(total + term, 2 ** 31), 0);
  let [x1, x2, y1, y2] = [0, 0, 0, 0];
  return input.map((x) => {
    const half = add(add(2 * b1 * x1, 2 * b0 * x, 2 * b2 * x2), -add(2 * a1 * y1, 2 * a2 * y2));
    const y = clamp(Math.round(add(half, half) / 2 ** 16), ONE) + 0;
    [x1, x2, y1, y2] = [x, x1, y, y1];
    return y;
  });
}

/** Recursive, so that it needs no bit reversal. Each level halves its results. */
function fft({ input, table }) {
  const twiddles = pairsOf(table);
  const transform = (points) => {
    if (points.length === 1) return points;
    const [even, odd] = [0, 1].map((parity) => transform(points.filter((_, n) => n % 2 === parity)));
    const wing = (sign) =>
      even.map(([re, im], k) => {
        const [[x, y], [cos, sin]] = [odd[k], twiddles[(k * SIZE) / points.length]];
        return [re + (sign * (x * cos - y * sin)) / ONE, im + (sign * (x * sin + y * cos)) / ONE].map((part) =>
          Math.floor(part / 2),
        );
      });
    return [...wing(1), ...wing(-1)];
  };
  return transform(pairsOf(input)).flat();
}

/** On a tie the path from the second candidate survives. Stores put each pair of words in reverse. */
function viterbi({ input }) {
  return pairsOf(input, 5).flatMap((longs) =>
    [0, 16].flatMap((shift) => {
      const [upper, lower, upperPath, lowerPath, branch] = longs.map((long) => int16(long >> shift));
      const select = (sign, decision) => {
        const [fromUpper, fromLower] = [int16(upper + sign * branch), int16(lower - sign * branch)];
        return [Math.max(fromUpper, fromLower), int16(2 * (fromUpper > fromLower ? upperPath : lowerPath) + decision)];
      };
      const [[metric0, path0], [metric1, path1]] = [select(1, 0), select(-1, 1)];
      return [metric1, metric0, path1, path0];
    }),
  );
}

const multiply = ({ input }) =>
  pairsOf(input).flatMap(([a, b]) =>
    [32n, 0n].map((shift) => Number(BigInt.asIntN(32, (2n * BigInt(a) * BigInt(b)) >> shift))),
  );

const divide = ({ input }) => pairsOf(input).map(([dividend, divisor]) => Math.floor((dividend * ONE) / divisor));

const ALGORITHMS = { fir, biquad, fft, viterbi, multiply, divide };

/** What the case expects in the output buffer, as big-endian numbers. */
function outputOf(kernel, given) {
  const draft = new Draft(BLANK, "big");
  addKernel(draft, kernel, given);
  const { expected } = draft.toCase({ id: kernel.name, suite: "programs", subject: "", page: "" });
  const bytes = Buffer.from(
    [...bytesOf(expected.memory)].flatMap(([address, byte]) => (address >= OUTPUT ? [byte] : [])),
  );
  const width = kernel.name === "multiply" ? 4 : 2;
  return range(bytes.length / width).map((index) => bytes.readIntBE(index * width, width));
}

describe.each(KERNELS)("$name", (kernel) => {
  test.each(range(10))("gives what the plain algorithm gives, for input %i", (seed) => {
    const given = kernel.inputOf(SIZE, new Random(seed, kernel.name));
    expect(outputOf(kernel, given)).toEqual(ALGORITHMS[kernel.name](given));
  });
});

test("the FFT comes within its truncation of the Fourier transform", () => {
  const kernel = KERNELS.find(({ name }) => name === "fft");
  const given = kernel.inputOf(SIZE, new Random(1, "fourier"));
  const exact = cross(range(SIZE), [0, -Math.PI / 2]).map(([k, phase]) =>
    pairsOf(given.input).reduce((sum, [re, im], n) => {
      const angle = (-2 * Math.PI * k * n) / SIZE + phase;
      return sum + (re * Math.cos(angle) - im * Math.sin(angle)) / SIZE;
    }, 0),
  );
  const errors = outputOf(kernel, given).map((value, index) => Math.abs(value - exact[index]));
  expect(Math.max(...errors)).toBeLessThan(Math.log2(SIZE));
});
