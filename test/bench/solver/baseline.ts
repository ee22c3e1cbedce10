// What the solver is measured against: the recursion in plain float64 JavaScript, over the seats taken on each leg,
// with one search of a relation's pieces for each state, party and row. It knows no vehicle costs or price limits.
import { Market } from '../../../lib/route/market.ts';
import type { Route } from '../../../lib/route/schema.ts';

/** (lowest price in steps, highest price in steps, slope, intercept) for each linear piece. */
function piecesOf({ acceptance }: Route['relations'][number], step: number) {
  const points = [{ price: 0, probability: acceptance[0].probability }, ...acceptance];
  return Float64Array.from(
    points.slice(1).flatMap((right, i) => {
      const left = points[i];
      const slope = (right.probability - left.probability) / (right.price - left.price);
      const [lowest, highest] = [Math.ceil(left.price / step - 1e-9), Math.floor(right.price / step + 1e-9)];
      return [lowest, highest, slope, left.probability - slope * left.price];
    }),
  );
}

function searchGain(pieces: Float64Array, step: number, cost: number) {
  let best = 0;
  for (let i = 0; i < pieces.length; i += 4) {
    const slope = pieces[i + 2];
    const intercept = pieces[i + 3];
    const top = slope < 0 ? Math.floor((cost - intercept / slope) / 2 / step + 0.5) : pieces[i + 1];
    const price = step * Math.max(pieces[i], Math.min(pieces[i + 1], top));
    best = Math.max(best, (slope * price + intercept) * (price - cost));
  }
  return best;
}

/** S(empty, k) for k = 0 to `rows`, and the number of price searches that it took. */
export function baselineSolve(route: Route, rows: number) {
  const market = new Market(route);
  const step = market.priceStepMinor / 10 ** market.scale;
  const radix = market.seats + 1;
  const states = radix ** market.legs;
  const relations = market.relations.map((relation) => {
    const strides = Array.from(
      { length: relation.endLeg - relation.firstLeg },
      (_, i) => radix ** (relation.firstLeg + i),
    );
    const fullest = (state: number) => Math.max(...strides.map((stride) => Math.floor(state / stride) % radix));
    const free = Uint16Array.from({ length: states }, (_, state) => market.seats - fullest(state));
    return { share: relation.share, pieces: piecesOf(relation, step), shift: strides.reduce((a, b) => a + b), free };
  });
  let values = new Float64Array(states);
  const empty = [0];
  for (let k = 1; k <= rows; k++) {
    const next = values.slice();
    for (const { share, pieces, shift, free } of relations) {
      for (const party of market.parties)
        addGains(values, next, free, pieces, step, shift, party.seats, share * party.share);
    }
    values = next;
    empty.push(values[0]);
  }
  const fitting = relations.flatMap(({ free }) =>
    market.parties.map(({ seats }) => free.filter((n) => n >= seats).length),
  );
  return { empty, searches: rows * fitting.reduce((a, b) => a + b) };
}

function addGains(values, next, free, pieces, step, shift, seats, share) {
  for (let state = 0; state < values.length; state++) {
    if (free[state] < seats) continue;
    next[state] += share * seats * searchGain(pieces, step, (values[state] - values[state + seats * shift]) / seats);
  }
}
