// Chooses which rows to keep. Each new knot is tried as far off as the last one suggests, and is kept only if the cubic
// through it matches rows solved on the way in every state. So smooth tables keep few rows, and kinked ones all they need.
import type { Precision } from './precision.ts';
import type { Recursion } from './recursion.ts';
import { type Row, Table } from './table.ts';

const SAMPLES = 3;
/** Leaves room in 32 bits for the difference of two values. */
const MOST_QUANTA = 2 ** 30;

function quantise(recursion: Recursion, initial: Float64Array, quantum: number): Row {
  const { values, clients } = recursion;
  const quanta = new Int32Array(values.length);
  const perQuantum = 1 / quantum;
  for (let state = 0; state < values.length; state++) {
    // The gain is never below 0, so truncating after adding a half rounds it.
    const gain = (values[state] - initial[state]) * perQuantum + 0.5;
    if (gain > MOST_QUANTA) return quantise(recursion, initial, (2 * quantum * gain) / MOST_QUANTA);
    quanta[state] = gain;
  }
  return { clients, quantum, values: quanta };
}

/** Runs the recursion up to `reach` clients. It yields after each step, so that its caller can pause or report. */
export function* tabulate(recursion: Recursion, reach: number, precision: Precision): Generator<void, Table> {
  const initial = recursion.values.slice();
  const atLastKnot = initial.slice();
  const samples = Array.from({ length: SAMPLES }, () => new Float64Array(initial.length));
  const rows = [quantise(recursion, initial, precision.quantum)];
  let gap = 1;
  while (recursion.clients < reach || rows.length < 4) {
    const last = rows[rows.length - 1];
    const steps = rows.length < 4 ? 1 : Math.floor(gap);
    // The last stretch may end early, so its samples are spread over the steps that it will really take.
    const planned = Math.max(1, Math.min(steps, Math.ceil((reach - last.clients) / recursion.stepSize)));
    const sampledAt: number[] = [];
    for (let step = 1; step <= planned; step++) {
      recursion.advance();
      if (step < planned && step >= ((sampledAt.length + 1) * planned) / (SAMPLES + 1)) {
        samples[sampledAt.length].set(recursion.values);
        sampledAt.push(recursion.clients);
      }
      yield;
    }
    const row = quantise(recursion, initial, last.quantum);
    const trial = new Table([...rows.slice(-3), row]);
    const error = Math.max(0, ...sampledAt.map((clients, i) => trial.at(clients).largestError(samples[i], initial)));
    const tolerance = Math.max(precision.tolerance, 3.5 * row.quantum);
    // A cubic's error grows with the fourth power of the gap.
    const fitting = 0.9 * (tolerance / error) ** 0.25;
    if (error > tolerance) {
      recursion.values.set(atLastKnot);
      recursion.clients = last.clients;
      gap = Math.max(1, planned * Math.max(0.3, fitting));
    } else {
      rows.push(row);
      atLastKnot.set(recursion.values);
      gap = Math.max(1, gap * Math.min(planned > 1 ? 1.4 : 1.15, fitting));
    }
  }
  return new Table(rows);
}
