import { drawClients } from '../../lib/simulation/clients.ts';
import { dynamicStrategy, runDeparture } from '../../lib/simulation/departure.ts';
import { seededRandom } from '../../lib/simulation/random.ts';
import { probabilityAt } from './brute-force.ts';

/** The mean profit over seeded departures. `market` and `demandFactor` make the clients, whatever the pricer planned. */
export function simulatedProfit(pricer, departures: number, { market = pricer.market, demandFactor = 1 } = {}) {
  const random = seededRandom(1);
  const strategy = dynamicStrategy(pricer, (demandFactor * market.demand.total) / pricer.market.demand.total);
  let sum = 0;
  for (let i = 0; i < departures; i++)
    sum += runDeparture(market, strategy, drawClients(market, random, demandFactor)).profit;
  return sum / departures;
}

/** The expected profit of a pricer's offers, with no sampling: its value in every state, integrated over the clients. */
export function exactProfit(pricer, { steps = 60, capacity = pricer.market.seats } = {}) {
  const { market } = pricer;
  const vehicleAfter = (sales) => {
    const vehicle = pricer.emptyVehicle(capacity);
    return sales.every(({ relation, seats }) => vehicle.sell(relation, seats)) ? vehicle : undefined;
  };
  const states = [{ vehicle: vehicleAfter([]), sales: [] }];
  const numbers = new Map([[states[0].vehicle.loads.join(), 0]]);
  const moves = [];
  for (const [from, state] of states.entries()) {
    for (const relation of market.relations) {
      for (const { seats, share } of market.parties) {
        const sales = [...state.sales, { relation, seats }];
        const vehicle = vehicleAfter(sales);
        if (!vehicle) continue;
        const key = vehicle.loads.join();
        if (!numbers.has(key)) numbers.set(key, states.push({ vehicle, sales }) - 1);
        moves.push({ from, to: numbers.get(key), relation, seats, share: share * relation.share });
      }
    }
  }
  const step = market.demand.total / steps;
  let values = states.map(({ vehicle }) => -vehicle.cost());
  for (let i = 0; i < steps; i++) {
    const hoursBefore = market.demand.hoursWhenLeft((i + 0.5) * step);
    const sales = moves.flatMap(({ from, to, relation, seats, share }) => {
      const { price } = pricer.offerOn(states[from].vehicle, relation, seats, { hoursBefore });
      if (price === undefined) return [];
      return {
        from,
        to,
        rate: share * probabilityAt(relation.acceptance, price),
        income: seats * (price - relation.costPerSeat),
      };
    });
    const moved = (by: number, at: number[]) => {
      const next = [...values];
      for (const { from, to, rate, income } of sales) next[from] += by * rate * (income + at[to] - at[from]);
      return next;
    };
    values = moved(step, moved(step / 2, values));
  }
  return values[0];
}
