import { paceOf } from '../../../lib/sales/insight/pace.ts';
import { expectedSales } from '../../../lib/simulation/booking-curve.ts';
import { drawClients } from '../../../lib/simulation/clients.ts';
import { dynamicStrategy, runDeparture } from '../../../lib/simulation/departure.ts';
import { seededRandom } from '../../../lib/simulation/random.ts';

/** The share of departures with each pace once half of the clients have come, if demand is `trueDemand` times the plan. */
export function flagRates(pricer, trueDemand, departures) {
  const { market } = pricer;
  const hoursBefore = market.demand.hoursWhenLeft(market.demand.total / 2);
  const expected = expectedSales(pricer, { capacity: market.seats, demandFactor: 1, hoursBefore });
  const random = seededRandom(77);
  const rates = { ahead: 0, behind: 0, usual: 0 };
  for (let i = 0; i < departures; i++) {
    const clients = drawClients(market, random, trueDemand).filter((client) => client.hoursBefore > hoursBefore);
    const { loads } = runDeparture(market, dynamicStrategy(pricer), clients);
    const sold = loads.reduce((sum, load) => sum + load);
    rates[paceOf(sold, expected, market.seats * market.legs)] += 1 / departures;
  }
  return rates;
}
