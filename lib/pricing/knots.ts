// Chooses which rows to keep. A row becomes a knot once the cubic through the next one would miss, in some state, a row
// solved on the way. So smooth tables keep few rows, and kinked ones all they need.
import { Kernel, type Term } from './kernel.ts';
import type { Model } from './model.ts';
import type { Partner } from './partner.ts';
import type { Precision } from './precision.ts';
import { type Course, Recursion } from './recursion.ts';
import type { Row } from './table.ts';

interface Solved {
  readonly clients: number;
  readonly values: Float64Array;
}

/** Of the rows since the last knot, so many are at hand to judge the next by. */
const SAMPLES = 4;
/** A cubic magnifies rounding if its knots are spaced very unevenly. */
const MOST_GAP_GROWTH = 3.1;
/** Leaves room in 32 bits for the difference of two values. */
const MOST_QUANTA = 2 ** 30;

/** The most that a sample differs from the cubic through four knots. */
function errorOf(kernel: Kernel, knots: readonly Solved[], { clients, values }: Solved): number {
  const terms = knots.map((knot): Term => {
    let weight = -1;
    for (const other of knots) if (other !== knot) weight *= (clients - other.clients) / (knot.clients - other.clients);
    return [weight, knot.values];
  });
  return kernel.largest(values, ...terms);
}

/** The place of the sample whose neighbours are closest together. The latest is never the one. */
function mostCrowded(from: number, samples: readonly Solved[]): number {
  const rooms = samples.slice(1).map((next, i) => next.clients - (samples[i - 1]?.clients ?? from));
  return rooms.indexOf(Math.min(...rooms));
}

/**
 * Runs the recursion up to `reach` clients, and gives each knot to `keep`, whose values last only for that call. It yields
 * the number of clients after each step, so that its caller can pause, and returns the knots at which a period ends.
 */
export function* tabulate(
  model: Model,
  course: Course,
  reach: number,
  precision: Precision,
  keep: (row: Row) => void,
  partner?: Partner,
): Generator<number, number[]> {
  const spareRows = 3 + SAMPLES + 1;
  const kernel = new Kernel(model, precision.cellBits, Recursion.ROWS + 1 + spareRows, partner);
  const recursion = new Recursion(kernel, model.initial, course);
  const initial = kernel.row(model.initial);
  const spare = Array.from({ length: spareRows }, () => kernel.row());
  const bends: number[] = [];
  /** The last three of this period. */
  const knots: Solved[] = [];
  const samples: Solved[] = [];
  let kept = 0;
  let quantum = precision.quantum;

  const forget = (solved: Solved[]): number => spare.push(...solved.map(({ values }) => values));
  const sample = (): void => {
    const values = spare.pop() as Float64Array;
    values.set(recursion.values);
    samples.push({ clients: recursion.clients, values });
    if (samples.length > SAMPLES) forget(samples.splice(mostCrowded(knots[2].clients, samples), 1));
  };
  const keepLatest = (): void => {
    const knot = samples.pop() as Solved;
    forget(samples.splice(0));
    if (knots.push(knot) > 3) forget(knots.splice(0, 1));
    const values = kernel.quantise(knot.values, initial, (largest) => {
      if (largest > quantum * MOST_QUANTA) quantum = (2 * largest) / MOST_QUANTA;
      return quantum;
    });
    keep({ clients: knot.clients, quantum, values });
    kept++;
  };
  const servesAsKnot = ({ clients, values }: Solved): boolean => {
    const gap = knots[2].clients - knots[1].clients;
    if (clients - knots[2].clients > MOST_GAP_GROWTH * gap) return false;
    const cubic = [...knots, { clients, values }];
    return samples.every((on) => errorOf(kernel, cubic, on) <= Math.max(precision.tolerance, 2 * quantum));
  };

  sample();
  keepLatest();
  for (const [period, { upTo }] of course.booking.periods.entries()) {
    const end = Math.min(reach, course.factor * upTo);
    if (period > 0) bends.push(kept - 1);
    // A period's first cubic can't be judged, so it runs through single steps.
    for (let left = 3; left > 0; left--) {
      recursion.advance(period, left > 1 ? recursion.clients + (end - recursion.clients) / left : end);
      sample();
      keepLatest();
    }
    while (recursion.clients < end) {
      yield recursion.clients;
      recursion.advance(period, end);
      if (samples.length > 0 && !servesAsKnot(recursion)) keepLatest();
      sample();
    }
    if (samples.length > 0) keepLatest();
  }
  return bends;
}
