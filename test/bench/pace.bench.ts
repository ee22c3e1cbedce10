// How often the console flags a departure, and what its forecast costs.
import { readFileSync } from 'node:fs';
import { expectedSales } from '../../lib/office/booking-curve.ts';
import { solve } from '../../lib/pricing/solve.ts';
import { flagRates } from '../office/flag-rates.ts';
import { printTarget } from './target.ts';

const DEPARTURES = { shuttle: 1000, van: 1000, minibus: 500, coach: 200, train: 50 };

const percent = (share) => `${Math.round(100 * share)}%`;

const rows = {};
let mostFlagged = 0;
for (const [name, departures] of Object.entries(DEPARTURES)) {
  const pricer = await solve(JSON.parse(readFileSync(`examples/routes/${name}.json`, 'utf8')));
  const forecastMs = () => {
    const started = performance.now();
    expectedSales(pricer, { capacity: pricer.market.seats, demandFactor: 1, hoursBefore: 24 });
    return Number((performance.now() - started).toFixed(2));
  };
  const times = { 'first forecast, ms': forecastMs(), 'later, ms': forecastMs() };
  const flagged = 1 - flagRates(pricer, 1, departures).usual;
  mostFlagged = Math.max(mostFlagged, flagged);
  rows[name] = {
    ...times,
    'as planned: flagged': percent(flagged),
    'half: behind': percent(flagRates(pricer, 0.5, departures).behind),
    'twice: ahead': percent(flagRates(pricer, 2, departures).ahead),
  };
}
console.log('Pace, once half of the clients have come.');
console.table(rows);
printTarget(`Most flagged when demand is as planned: ${percent(mostFlagged)}`, 'under 5%', mostFlagged < 0.05);
