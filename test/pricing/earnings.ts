import { Sales } from '../../lib/pricing/sales.ts';
import { Market } from '../../lib/route/market.ts';
import { drawClients } from '../../lib/simulation/clients.ts';
import { seededRandom } from '../../lib/simulation/random.ts';
import { probabilityAt, relationsThen } from './brute-force.ts';

/**
 * What one departure earns from these clients. A seller who is `told` infers nothing from its sales; `trialFactor`
 * gives a factor on the price from the inferred demand.
 */
export function profitFrom(pricer, clients, { capacity, demandFactor = 1, told = false, trialFactor } = {}) {
  const sales = new Sales(pricer.market, { capacity, watched: told ? [] : undefined });
  let income = 0;
  for (const { relation, seats, hoursBefore, willingToPay } of clients) {
    const conditions = {
      hoursBefore,
      demandFactor,
      trialFactor: trialFactor?.(sales.demandFactor(demandFactor, hoursBefore)),
    };
    const { price } = pricer.fares(sales, conditions).offer(pricer.market.relations[relation.index], seats);
    if (!(price <= willingToPay)) continue;
    sales.add({ firstLeg: relation.firstLeg, endLeg: relation.endLeg, seats, price, hoursBefore });
    income += seats * (price - relation.costPerSeat);
  }
  return income - sales.vehicle.cost();
}

/** The mean profit over seeded departures, of a seller who knows the vehicle and the demand of `market`. */
export function simulatedProfit(pricer, departures: number, { market = pricer.market } = {}) {
  const random = seededRandom(1);
  const seller = { capacity: market.seats, demandFactor: market.demand.total / pricer.market.demand.total, told: true };
  let sum = 0;
  for (let i = 0; i < departures; i++) sum += profitFrom(pricer, drawClients(market, random), seller);
  return sum / departures;
}

/** The route as it would be written for another vehicle and demand. */
export function routeFor(route, seats: number, demandFactor: number) {
  const demand = route.demand.map((point) => ({ ...point, perHour: demandFactor * point.perHour }));
  return { ...route, vehicle: { ...route.vehicle, seats }, demand };
}

export const marketFor = (route, seats: number, demandFactor: number) =>
  new Market(routeFor(route, seats, demandFactor));

/** The expected profit of a pricer's offers, with no sampling: its value in every state, integrated over the clients. */
export function exactProfit(pricer, { steps = 60, capacity = pricer.market.seats, demandFactor = 1 } = {}) {
  const { market } = pricer;
  const after = (sold) => ({ sold, sales: new Sales(market, { capacity, sold, watched: [] }), moves: [] });
  const states = [after([])];
  const numbers = new Map([[states[0].sales.vehicle.loads.join(), 0]]);
  for (const { sold, sales, moves } of states) {
    for (const relation of market.relations) {
      const { firstLeg, endLeg } = relation;
      for (const { seats, share } of market.parties) {
        if (!sales.vehicle.fits(relation, seats)) continue;
        const key = sales.vehicle.loads.map((load, leg) => load + (leg >= firstLeg && leg < endLeg ? seats : 0)).join();
        if (!numbers.has(key)) numbers.set(key, states.push(after([...sold, { firstLeg, endLeg, seats }])) - 1);
        moves.push({ to: numbers.get(key), relation, seats, share });
      }
    }
  }
  const step = market.demand.total / steps;
  let values = states.map(({ sales }) => -sales.vehicle.cost());
  for (let i = 0; i < steps; i++) {
    const hoursBefore = market.demand.hoursWhenLeft((i + 0.5) * step);
    const now = relationsThen(market.route, hoursBefore);
    const popularity = now.reduce((sum, relation) => sum + relation.popularity, 0);
    const offers = states.map(({ sales, moves }) => {
      const fares = pricer.fares(sales, { hoursBefore, demandFactor });
      return moves.flatMap(({ to, relation, seats, share }) => {
        const { price } = fares.offer(relation, seats);
        if (price === undefined) return [];
        const { popularity: weight, acceptance } = now[relation.index];
        const rate = demandFactor * share * (weight / popularity) * probabilityAt(acceptance, price);
        return { to, rate, income: seats * (price - relation.costPerSeat) };
      });
    });
    const moved = (by: number, at: number[]) =>
      values.map((value, from) =>
        offers[from].reduce((sum, { to, rate, income }) => sum + by * rate * (income + at[to] - at[from]), value),
      );
    values = moved(step, moved(step / 2, values));
  }
  return values[0];
}
