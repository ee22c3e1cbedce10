// A route that sells a departure a day at its own prices, and learns every night from those alone. Departures open
// a whole booking period ahead, so many are on sale at once, each under whichever revision is current.
import { HOUR_MS } from '../../../lib/learning/fit/history.ts';
import { learn } from '../../../lib/learning/nightly/learn.ts';
import { emptyVehicle } from '../../../lib/pricing/occupancy.ts';
import { solve } from '../../../lib/pricing/solve.ts';
import { Market } from '../../../lib/route/market.ts';
import { drawClients } from '../../../lib/simulation/clients.ts';
import { DAY_MS, FIRST_DEPARTURE, historyOf, observe } from '../fit/synthetic.ts';

/** Yields the route after each night, with the number of departures that have left. */
export async function* closedLoop(truth, firstGuess, departures, random) {
  const [market, guess] = [new Market(truth), new Market(firstGuess)];
  const from = FIRST_DEPARTURE - market.demand.horizonHours * HOUR_MS;
  const runs = Array.from({ length: departures }, (_, day) => ({
    departure: { departsAt: FIRST_DEPARTURE + day * DAY_MS, demandFactor: 1 },
    clients: drawClients(market, random),
    vehicle: emptyVehicle(guess),
  }));
  const observations = [];
  let state = { route: firstGuess, learnedThrough: 0 };
  let pricer = await solve(firstGuess);

  for (let until = from + DAY_MS, left = 0; left < departures; until += DAY_MS) {
    for (const { departure, clients, vehicle } of runs) {
      while (clients.length > 0 && departure.departsAt - clients[0].hoursBefore * HOUR_MS < until) {
        const client = clients.shift();
        const relation = pricer.market.relations[client.relation.index];
        const offer = pricer.offerOn(vehicle, relation, client.seats, { hoursBefore: client.hoursBefore });
        const observation = observe(guess, departure, client, offer.available ? offer.price : undefined);
        if (observation.accepted) vehicle.sell(relation, client.seats);
        observations.push(observation);
      }
    }
    const history = historyOf(observations, { from, until, departures: runs.map(({ departure }) => departure) });
    const learned = learn({ guess, current: state.route, history, learnedThrough: state.learnedThrough });
    if (learned) [state, pricer] = [learned, await solve(learned.route)];
    left = runs.filter(({ departure }) => departure.departsAt <= until).length;
    yield { left, route: state.route, pricer, quotes: observations.length };
  }
}
