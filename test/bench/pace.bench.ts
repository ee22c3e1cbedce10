// How often the console flags a departure, and what its forecast costs.
import { readFileSync } from 'node:fs';
import { solve } from '../../lib/pricing/solve.ts';
import { expectedSales } from '../../lib/simulation/booking-curve.ts';
import { flagRates } from '../sales/insight/flag-rates.ts';

const DEPARTURES = { shuttle: 1000, van: 1000, minibus: 500, coach: 200, train: 50 };

const percent = (share) => `${Math.round(100 * share)}%`;

const rows = {};
for (const [name, departures] of Object.entries(DEPARTURES)) {
  const pricer = await solve(JSON.parse(readFileSync(`examples/routes/${name}.json`, 'utf8')));
  const forecastMs = () => {
    const started = performance.now();
    expectedSales(pricer, { capacity: pricer.market.seats, demandFactor: 1, hoursBefore: 24 });
    return Number((performance.now() - started).toFixed(2));
  };
  rows[name] = {
    'first forecast, ms': forecastMs(),
    'later, ms': forecastMs(),
    'as planned: flagged': percent(1 - flagRates(pricer, 1, departures).usual),
    'half: behind': percent(flagRates(pricer, 0.5, departures).behind),
    'twice: ahead': percent(flagRates(pricer, 2, departures).ahead),
  };
}
console.log('Pace, once half of the clients have come. Target: under 5% flagged when demand is as planned.');
console.table(rows);
