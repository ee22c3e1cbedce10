// A route that sells at its own prices, and learns every night from those alone. Departures open a whole booking period
// ahead, so many are on sale at once, each under whichever revision is current.
import { HOUR_MS } from '../../../lib/common/time.ts';
import { learn } from '../../../lib/learning/nightly/learn.ts';
import { Sales } from '../../../lib/pricing/sales.ts';
import { solve } from '../../../lib/pricing/solve.ts';
import { Market } from '../../../lib/route/market.ts';
import { trialFactor } from '../../../lib/route/trial.ts';
import { drawDeparture } from '../../../lib/simulation/clients.ts';
import { DAY_MS, historyOf, observe, startOf } from '../fit/synthetic.ts';

/** Yields the route after each night, with the number of departures that have left. */
export async function* closedLoop(truth, firstGuess, departures, random, { hasShoppers = true } = {}) {
  const [market, guess] = [new Market(truth), new Market(firstGuess)];
  const from = startOf(truth, 0) - market.demand.horizonHours * HOUR_MS;
  const runs = Array.from({ length: departures }, (_, index) => {
    const departure = { departsAt: startOf(truth, index), demandFactor: 1 };
    return { departure, clients: [...drawDeparture(market, random, departure).clients], sold: [] };
  });
  const observations = [];
  let state = { route: firstGuess, learnedThrough: 0, awaited: 0 };
  let pricer = await solve(firstGuess);

  for (let until = from + DAY_MS, left = 0; left < departures; until += DAY_MS) {
    for (const { departure, clients, sold } of runs) {
      const { departsAt } = departure;
      const sales = new Sales(pricer.market, { sold });
      while (clients.length > 0 && departsAt - clients[0].hoursBefore * HOUR_MS < until) {
        const client = clients.shift();
        const { hoursBefore, seats } = client;
        const relation = pricer.market.relations[client.relation.index];
        const shopper = hasShoppers ? `shopper ${observations.length}` : undefined;
        const trial = trialFactor(firstGuess.pricing?.trials, departsAt, shopper);
        const offer = pricer.fares(sales, { hoursBefore, departsAt, trialFactor: trial }).offer(relation, seats);
        const observation = observe(guess, departure, client, offer.available ? offer.price : undefined);
        observations.push(observation);
        if (!observation.accepted) continue;
        sold.push({ firstLeg: relation.firstLeg, endLeg: relation.endLeg, seats, price: offer.price, hoursBefore });
        sales.add(sold.at(-1));
      }
    }
    const history = historyOf(observations, { from, until, departures: runs.map(({ departure }) => departure) });
    const learned = learn({ ...state, guess, current: state.route, history });
    if (learned) [state, pricer] = [learned, await solve(learned.route)];
    left = runs.filter(({ departure }) => departure.departsAt <= until).length;
    yield { left, route: state.route, pricer, quotes: observations.length };
  }
}
