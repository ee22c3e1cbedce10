// Chooses which rows to keep. Each new knot is tried as far off as the last one suggests, and is kept only if the cubic
// through it matches rows solved on the way in every state. So smooth tables keep few rows, and kinked ones all they need.
import { Kernel, type Term } from './kernel.ts';
import type { Model } from './model.ts';
import type { Precision } from './precision.ts';
import { type Course, Recursion } from './recursion.ts';
import type { Row } from './table.ts';

interface Solved {
  clients: number;
  readonly values: Float64Array;
}

const SAMPLES = 3;
/** Leaves room in 32 bits for the difference of two values. */
const MOST_QUANTA = 2 ** 30;

/** The most that a sample differs from the cubic through four knots. */
function errorOf(kernel: Kernel, knots: readonly Solved[], { clients, values }: Solved): number {
  const terms = knots.map((knot): Term => {
    const others = knots.filter((other) => other !== knot);
    return [
      others.reduce((weight, at) => (weight * (clients - at.clients)) / (knot.clients - at.clients), -1),
      knot.values,
    ];
  });
  return kernel.largest(values, ...terms);
}

/** Runs the recursion up to `reach` clients. It yields their number after each step, so that its caller can pause. */
export function* tabulate(
  model: Model,
  course: Course,
  reach: number,
  precision: Precision,
): Generator<number, { rows: Row[]; bends: number[] }> {
  const kernel = new Kernel(model, precision.cellBits, Recursion.ROWS + 5 + SAMPLES);
  const recursion = new Recursion(kernel, model.initial, course);
  const initial = kernel.row(model.initial);
  const solved = (): Solved => ({ clients: 0, values: kernel.row(initial) });
  const knots = Array.from({ length: 4 }, solved);
  const samples = Array.from({ length: SAMPLES }, solved);
  const rows: Row[] = [];
  const bends: number[] = [];
  const note = (into: Solved): void => {
    into.clients = recursion.clients;
    into.values.set(recursion.values);
  };
  const keep = ({ clients, values }: Solved): void => {
    const least = rows.at(-1)?.quantum ?? precision.quantum;
    const quantumFor = (largest: number): number =>
      largest > least * MOST_QUANTA ? (2 * largest) / MOST_QUANTA : least;
    rows.push({ clients, ...kernel.quantise(values, initial, quantumFor) });
  };

  keep(knots[3]);
  let gap = 1;
  for (const [period, { upTo }] of course.booking.periods.entries()) {
    const end = Math.min(reach, course.factor * upTo);
    if (period > 0 && recursion.clients < end) bends.push(rows.length - 1);
    // A period's first cubic needs three new knots, and each later cubic one.
    let fresh = 3;
    knots.push(...knots.splice(0, fresh));
    while (recursion.clients < end) {
      const last = knots[3 - fresh];
      const { step } = recursion;
      let sampled = 0;
      for (let knot = 4 - fresh; knot < 4; knot++) {
        const from = recursion.clients;
        const limit = knot < 3 ? from + (end - from) / (4 - knot) : end;
        const length = limit - from < 1.2 * gap ? limit - from : gap;
        for (let taken = 0; ; ) {
          recursion.advance(period, limit);
          yield recursion.clients;
          const gone = recursion.clients - from;
          if (recursion.clients === limit || (length === gap && gone + recursion.step / 2 > gap)) break;
          if (taken * fresh >= SAMPLES || gone + recursion.step / 2 < (length * (taken + 1)) / (SAMPLES / fresh + 1))
            continue;
          note(samples[sampled++]);
          taken++;
        }
        note(knots[knot]);
      }
      const error = Math.max(0, ...samples.slice(0, sampled).map((sample) => errorOf(kernel, knots, sample)));
      const tolerance = Math.max(precision.tolerance, 2 * rows[rows.length - 1].quantum);
      const length = (recursion.clients - last.clients) / fresh;
      // A cubic's error grows with the fourth power of the gap.
      const fitting = 0.9 * (tolerance / error) ** 0.25;
      if (error > tolerance) {
        recursion.rewind(last.values, last.clients, step);
        gap = Math.min(gap, length) * Math.min(0.8, Math.max(0.3, fitting));
      } else {
        for (const knot of knots.slice(-fresh)) keep(knot);
        gap =
          sampled > 0
            ? Math.min(gap * precision.gapGrowth, length * fitting)
            : Math.max(gap, length) * Math.sqrt(precision.gapGrowth);
        fresh = 1;
        if (recursion.clients < end) knots.push(...knots.splice(0, fresh));
      }
    }
  }
  return { rows, bends };
}
