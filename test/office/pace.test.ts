import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { paceOf } from '../../lib/office/pace.ts';
import { solve } from '../../lib/pricing/solve.ts';
import { smallMarket, uniformUpTo } from '../simulation/routes.ts';
import { flagRates } from './flag-rates.ts';

/** Two clients an hour for 100 hours. Half buy at 50, so by halfway 50 ± 7 have. */
function pace({
  sales = 0,
  price = 50,
  seats = 1,
  hoursBefore = 50,
  opened = 100,
  capacity = 200,
  route = {},
  ...rest
}) {
  const market = smallMarket({
    seats: 200,
    clients: 200,
    relations: { AB: { acceptance: uniformUpTo(100) } },
    ...route,
  });
  const sold = Array(sales).fill({
    firstLeg: 0,
    endLeg: 1,
    seats,
    price,
    hoursBefore: rest.byOperator ? undefined : 60,
  });
  const watched = [{ fromHours: opened, toHours: 0 }];
  return paceOf(market, {
    sold,
    fullest: (sales * seats) / capacity,
    capacity,
    demandFactor: 1,
    hoursBefore,
    watched,
    ...rest,
  });
}

test.each([
  ['three standard deviations above', { sales: 72 }, 'ahead'],
  ['three below', { sales: 29 }, 'behind'],
  ['two above', { sales: 64 }, 'usual'],
  ['as many sales as planned, at a price that half as many pay', { sales: 50, price: 75 }, 'ahead'],
  ['half as many, at that price', { sales: 25, price: 75 }, 'usual'],
  ['twice as many, where twice as many were expected', { sales: 100, demandFactor: 2, capacity: 400 }, 'usual'],
  ['three above, on a route whose departures differ that much', { sales: 72, route: { demandSpread: 0.4 } }, 'usual'],
  ["the operator's one booking of 72 seats", { sales: 1, seats: 72, byOperator: true }, 'ahead'],
  ['few sales, because parties have filled the vehicle', { sales: 10, seats: 20 }, 'usual'],
  ['none, where two are expected', { hoursBefore: 98 }, 'too-new'],
  ['none, where four are expected', { hoursBefore: 96 }, 'behind'],
  ['none, two hours after a late start', { opened: 52 }, 'too-new'],
  ['none, at a price that has to pay for a dispatch', { route: { cost: { dispatch: 90 } } }, 'too-new'],
  ['one sale before any client can come', { sales: 1, hoursBefore: 200, capacity: 4 }, 'too-new'],
  ['half full before any client can come', { sales: 100, hoursBefore: 200 }, 'ahead'],
  ['none, on a route without demand', { route: { clients: 0 } }, 'too-new'],
])('pace: %s', (_, progress, expected) => {
  expect(pace(progress)).toBe(expected);
});

describe('on the coach', async () => {
  const route = JSON.parse(readFileSync('examples/routes/coach.json', 'utf8'));
  const pricer = await solve({ ...route, occupancy: { kind: 'windows', width: 1 } });

  test('under one in twenty departures with the planned demand is flagged halfway', () => {
    expect(flagRates(pricer, 1, 200).flagged).toBeLessThan(0.05);
  });

  test.each([
    { from: 0.1, until: 0.5 },
    { from: 0.25, until: 0.5 },
    { from: 0.25, until: 0.9 },
    { from: 0.5, until: 0.6 },
    { from: 0.5, until: 0.9 },
    { from: 0.8, until: 1 },
  ])('as few are flagged if they were on sale only from the share $from of the clients until $until', (period) => {
    expect(flagRates(pricer, 1, 200, period).flagged).toBeLessThan(0.05);
  });

  test('most departures with half or twice the planned demand are flagged halfway', () => {
    expect(flagRates(pricer, 0.5, 200).behind).toBeGreaterThan(0.5);
    expect(flagRates(pricer, 2, 200).ahead).toBeGreaterThan(0.5);
  });
});
