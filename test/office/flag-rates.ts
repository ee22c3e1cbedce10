import { paceOf } from '../../lib/office/pace.ts';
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
  const random = seededRandom(77);
  const rates = { ahead: 0, behind: 0, usual: 0, 'too-new': 0 };
  for (let i = 0; i < departures; i++) {
    const clients = drawClients(market, random, trueDemand).filter(
      ({ hoursBefore }) => hoursBefore <= opened && hoursBefore > judged,
    );
    const { loads, sales } = runDeparture(market, dynamicStrategy(pricer), clients);
    const pace = paceOf(market, {
      sold: sales.map(({ client, price }) => ({ ...client.relation, ...client, price })),
      fullest: Math.max(...loads) / market.seats,
      capacity: market.seats,
      demandFactor: 1,
      hoursBefore: judged,
      watched: [{ fromHours: opened, toHours: 0 }],
    });
    rates[pace] += 1 / departures;
  }
  return { ...rates, flagged: rates.ahead + rates.behind };
}
