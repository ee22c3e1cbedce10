// The model as it is defined, with no shortcuts: every reachable state, every price on the grid, all in float64.
// It shares no code with lib/pricing.

export function probabilityAt(points, price: number) {
  if (price <= points[0].price) return points[0].probability;
  const i = points.findIndex((point) => price <= point.price + 1e-9);
  if (i < 0) return 0;
  const [left, right] = [points[i - 1], points[i]];
  return Math.max(
    0,
    left.probability + ((right.probability - left.probability) * (price - left.price)) / (right.price - left.price),
  );
}

/** [price, probability] for each allowed price. */
export function priceGrid({ acceptance, minPrice = 0, maxPrice = Number.POSITIVE_INFINITY }, step: number) {
  return Array.from({ length: Math.floor(acceptance.at(-1).price / step) + 2 }, (_, i) => i * step)
    .filter((price) => price >= minPrice - 1e-9 && price <= maxPrice + 1e-9)
    .map((price) => [price, probabilityAt(acceptance, price)]);
}

export function bestGain(grid: number[][], cost: number) {
  let best = 0;
  for (const point of grid) best = Math.max(best, point[1] * (point[0] - cost));
  return best;
}

function seatMachine(route, capacity: number) {
  const position = (id) => route.stops.findIndex((stop) => stop.id === id);
  const legs = route.stops.slice(1).map((_, leg) => leg);
  const segmentOf = (leg) => route.occupancy.cuts?.filter((cut) => position(cut) <= leg).length ?? leg;
  const { fixed = 0, dispatch = 0, legs: legCosts } = route.vehicle.cost ?? {};
  const legCost = (load, leg) => legCosts?.[leg][load] ?? legCosts?.[leg].at(-1) ?? 0;
  return {
    initial: { used: false, loads: legs.map(() => 0) },
    cost: ({ used, loads }) => fixed + (used ? dispatch : 0) + loads.map(legCost).reduce((a, b) => a + b),
    next({ loads }, { from, to }, seats) {
      const touched = legs.slice(position(from), position(to)).map(segmentOf);
      const after = loads.map((load, leg) => load + (touched.includes(segmentOf(leg)) ? seats : 0));
      return after.every((load) => load <= capacity) ? { used: true, loads: after } : undefined;
    },
  };
}

function writtenMachine({ occupancy: { initial, states } }) {
  const next = (state, relation, seats) =>
    seats === 0 || state === undefined ? state : next(states[state].next?.[relation.type], relation, seats - 1);
  return { initial, cost: (state) => states[state].cost ?? 0, next };
}

/** The route's relations as a client who asks then meets them: with their periods, and willingness in their prices. */
export function relationsThen(route, hoursBefore: number) {
  const points = (route.willingness ?? [{ hoursBefore: 0, factor: 1 }]).toSorted(
    (a, b) => a.hoursBefore - b.hoursBefore,
  );
  const later = points.findLast((point) => point.hoursBefore <= hoursBefore) ?? points[0];
  const earlier = points.find((point) => point.hoursBefore > hoursBefore) ?? later;
  const along = earlier === later ? 0 : (hoursBefore - later.hoursBefore) / (earlier.hoursBefore - later.hoursBefore);
  const willingness = later.factor + along * (earlier.factor - later.factor);
  return route.relations.map((relation) => {
    const begun = (relation.periods ?? []).filter((period) => period.hoursBefore >= hoursBefore);
    const then = { ...relation, ...begun.sort((a, b) => a.hoursBefore - b.hoursBefore)[0] };
    return { ...then, acceptance: then.acceptance.map((point) => ({ ...point, price: point.price * willingness })) };
  });
}

export function bruteForce(route, capacity = route.vehicle.seats) {
  const machine = route.occupancy.kind === 'automaton' ? writtenMachine(route) : seatMachine(route, capacity);
  const parties = Object.entries(route.partySizes ?? { 1: 1 }).map(([seats, weight]) => [Number(seats), weight]);
  const partyWeights = parties.reduce((sum, [, weight]) => sum + weight, 0);
  const clientsOf = (relations) => {
    const popularity = relations.reduce((sum, relation) => sum + relation.popularity, 0);
    return relations.map((relation) => ({
      share: relation.popularity / popularity,
      grid: priceGrid(relation, route.pricing.priceStep),
      extra: relation.costPerSeat ?? 0,
    }));
  };
  const always = clientsOf(route.relations);

  /** Each with the tickets that first led to it. */
  const states = [{ state: machine.initial, sold: [] }];
  const numbers = new Map([[JSON.stringify(machine.initial), 0]]);
  const moves = [];
  for (const [from, { state, sold }] of states.entries()) {
    for (const [i, relation] of route.relations.entries()) {
      for (const [seats, weight] of [...parties, [3, 0]]) {
        const next = machine.next(state, relation, seats);
        if (next === undefined) continue;
        const ticket = { from: relation.from, to: relation.to, seats };
        const key = JSON.stringify(next);
        if (!numbers.has(key)) numbers.set(key, states.push({ state: next, sold: [...sold, ticket] }) - 1);
        moves.push({ from, to: numbers.get(key), ticket, seats, relation: i, partyShare: weight / partyWeights });
      }
    }
  }

  const slope = (values, clients = always) => {
    const gains = values.map(() => 0);
    for (const { from, to, seats, relation, partyShare } of moves) {
      const { share, grid, extra } = clients[relation];
      if (share * partyShare === 0) continue;
      gains[from] += share * partyShare * seats * bestGain(grid, (values[from] - values[to]) / seats + extra);
    }
    return gains;
  };
  const plus = (values, step, gains) => values.map((value, i) => value + step * gains[i]);
  const rows = [states.map(({ state }) => -machine.cost(state))];

  function S(k: number) {
    while (rows.length <= k) rows.push(plus(rows.at(-1), 1, slope(rows.at(-1))));
    return rows[k];
  }

  /** By the midpoint rule, in steps far shorter than the solver's. */
  function V(clients: number) {
    const steps = Math.ceil(clients * 25);
    const step = clients / steps;
    let values = rows[0];
    for (let i = 0; i < steps; i++) values = plus(values, step, slope(plus(values, step / 2, slope(values))));
    return values;
  }

  /** V at each whole hour up to 100, in a market that changes, for a route with `evenDemand` and periods at whole hours. */
  function byHour(demandFactor: number) {
    const perHour = demandFactor * route.demand[0].perHour;
    const steps = Math.ceil(perHour * 8) + 1;
    const hours = [rows[0]];
    for (let hour = 0; hour < 100; hour++) {
      let values = hours[hour];
      for (let i = 0; i < steps; i++) {
        const clients = clientsOf(relationsThen(route, hour + (i + 0.5) / steps));
        values = plus(
          values,
          perHour / steps,
          slope(plus(values, perHour / steps / 2, slope(values, clients)), clients),
        );
      }
      hours.push(values);
    }
    return hours;
  }

  function overPoisson(mean: number) {
    let values = rows[0].map(() => 0);
    for (let k = 0, weight = Math.exp(-mean); k < mean + 8 * Math.sqrt(mean) + 8; weight *= mean / ++k) {
      values = plus(values, weight, S(k));
    }
    return values;
  }

  return { states, moves, S, V, byHour, overPoisson };
}
