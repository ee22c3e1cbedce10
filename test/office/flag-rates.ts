import { expectedSales } from '../../lib/office/booking-curve.ts';
import { paceSince } from '../../lib/office/pace.ts';
import { drawClients } from '../../lib/simulation/clients.ts';
import { dynamicStrategy, runDeparture } from '../../lib/simulation/departure.ts';
import { seededRandom } from '../../lib/simulation/random.ts';

/**
 * The share of departures with each pace, if demand is `trueDemand` times the plan. They go on sale when the share
 * `from` of the clients has come, and are judged at the share `until`.
 */
export function flagRates(pricer, trueDemand, departures, { from = 0, until = 0.5 } = {}) {
  const { market } = pricer;
  const [opened, judged] = [from, until].map((share) => market.demand.hoursWhenLeft(market.demand.total * (1 - share)));
  const [missed, whole] = [opened, judged].map((hoursBefore) =>
    expectedSales(pricer, { capacity: market.seats, demandFactor: 1, hoursBefore }),
  );
  const random = seededRandom(77);
  const rates = { ahead: 0, behind: 0, usual: 0 };
  for (let i = 0; i < departures; i++) {
    const clients = drawClients(market, random, trueDemand).filter(
      ({ hoursBefore }) => hoursBefore <= opened && hoursBefore > judged,
    );
    const { loads } = runDeparture(market, dynamicStrategy(pricer), clients);
    const sold = loads.reduce((sum, load) => sum + load);
    rates[paceSince(sold, missed, whole, market.seats * market.legs)] += 1 / departures;
  }
  return rates;
}
