import { expect, test } from 'vitest';
import { solve } from '../../lib/pricing/solve.ts';
import { htmlReport } from '../../lib/simulation/report/page.tsx';
import { textReport } from '../../lib/simulation/report/text.ts';
import { simulate } from '../../lib/simulation/simulate.ts';
import { usualStrategy } from '../../lib/simulation/usual.ts';
import { gainOverUsualFares } from '../../lib/simulation/usual-gain.ts';
import { smallMarket, uniformUpTo } from './routes.ts';

const acceptance = uniformUpTo(100);

/** With seats to spare, a client brings 25 at the best price of 50, and 16 at a fare of 20. */
const pricerWith = (relations, fields = {}) =>
  solve(smallMarket({ stops: 'ABC', seats: 40, clients: 10, relations, ...fields }).route);

/** A clock on which each look takes so long. */
function ticking(stepMs: number) {
  let time = 0;
  return () => (time += stepMs);
}

test('a usual fare is charged as it is printed, and a trip without one gets the dynamic price', async () => {
  const pricer = await pricerWith(
    { AB: { acceptance, usualFare: 20.5 }, BC: { acceptance } },
    { pricing: { priceStep: 2 } },
  );
  const seller = usualStrategy(pricer)();
  const fares = pricer.market.relations.map((relation) => seller.price({ relation, seats: 1, hoursBefore: 9 }, []));
  expect(fares).toEqual([20.5, 50]);
});

test('a route with usual fares is compared with them in every report', async () => {
  const pricer = await pricerWith({ AB: { acceptance, usualFare: 20 } });
  const simulation = simulate(pricer, { seed: 1, departures: 2000, robustness: false });
  const { profit, standardError } = simulation.strategies.usual;
  expect(Math.abs(profit - 160)).toBeLessThan(3.5 * standardError);
  expect(textReport(simulation)).toMatch(/^usual .* \+5\d\.\d%/m);
  expect(htmlReport(simulation)).toContain('Against usual fares');
});

test('the estimated gain over usual fares holds the true one in its interval', async () => {
  const estimate = await gainOverUsualFares(await pricerWith({ AB: { acceptance, usualFare: 20 } }), ticking(0.01));
  expect(estimate).toMatchObject({ available: true, departures: 1000 });
  const { low, high } = estimate.gain.percent;
  expect([low < 56.25, high > 56.25, high - low < 8]).toEqual([true, true, true]);
});

test('the estimate stops on time, lets other work through meanwhile, and says when it has too little', async () => {
  const pricer = await pricerWith({ AB: { acceptance, usualFare: 20 } });
  let [turns, done] = [0, false];
  const otherWork = () => done || (++turns && setImmediate(otherWork));
  otherWork();
  const { departures } = await gainOverUsualFares(pricer, ticking(0.5));
  done = true;
  expect([departures > 150, departures < 400, turns > 500]).toEqual([true, true, true]);
  expect(await gainOverUsualFares(pricer, ticking(100))).toEqual({ available: false, reason: 'too-large' });
  expect(await gainOverUsualFares(await pricerWith({ AB: { acceptance } }))).toEqual({
    available: false,
    reason: 'no-usual-fares',
  });
});
