import { expect, test, vi } from 'vitest';
import { bookingCurve } from '../../lib/office/booking-curve.ts';
import { solve } from '../../lib/pricing/solve.ts';
import { drawClients } from '../../lib/simulation/clients.ts';
import { runDeparture } from '../../lib/simulation/departure.ts';
import { seededRandom } from '../../lib/simulation/random.ts';
import { exampleRoute } from '../pricing/routes.ts';
import { toldStrategy } from '../simulation/told.ts';
import { smallRoute } from '../support/service.ts';

const relations = [{ from: 'A', to: 'C', popularity: 1, acceptance: [{ price: 10, probability: 0.5 }] }];

test('where seats never run short, expected sales are the clients who accept', async () => {
  const pricer = await solve(smallRoute({ vehicle: { seats: 60 }, relations }));
  const sold = async (capacity, demandFactor, hoursBefore) =>
    capacity * (await bookingCurve(pricer, { capacity, demandFactor }))(hoursBefore);
  expect((await sold(60, 1, 0)) / 5).toBeCloseTo(1, 1);
  expect((await sold(60, 1, 37)) / 3.15).toBeCloseTo(1, 1);
  expect((await sold(40, 2.5, 50)) / 6.25).toBeCloseTo(1, 1);
  expect((await sold(120, 0.05, 0)) / 0.25).toBeCloseTo(1, 0.8);
  expect(await sold(60, 1, 500)).toBe(0);
  expect(await sold(1, 3, 0)).toBeCloseTo(1, 1);
});

test('a route without demand expects no sales', async () => {
  const pricer = await solve(smallRoute({ demand: [{ hoursBefore: 10, perHour: 0 }] }));
  expect((await bookingCurve(pricer, { capacity: 3, demandFactor: 1 }))(5)).toBe(0);
});

test('a smaller coach is expected to fill within five points of how a route solved for it does', async () => {
  const coach = exampleRoute('coach', { occupancy: { kind: 'windows', width: 1 } });
  const [pricer, small] = [await solve(coach), await solve({ ...coach, vehicle: { seats: 30 } })];
  const random = seededRandom(5);
  const loads = Array.from({ length: 60 }, () => {
    const clients = drawClients(small.market, random).filter(({ hoursBefore }) => hoursBefore > 24);
    return runDeparture(small.market, toldStrategy(small, 1), clients).loads;
  }).flat();
  const real = loads.reduce((sum, load) => sum + load) / (30 * loads.length);
  expect((await bookingCurve(pricer, { capacity: 30, demandFactor: 1 }))(24)).toBeCloseTo(real, 1);
});

test('fifty trains of different seats and demand cost under 50,000 fares, once, and other work goes on', async () => {
  const pricer = await solve(smallRoute({ vehicle: { seats: 400 }, demand: [{ hoursBefore: 100, perHour: 20 }] }));
  const fares = vi.spyOn(pricer, 'fares');
  const page = async () => {
    for (let i = 0; i < 50; i++) await bookingCurve(pricer, { capacity: 1 + 16 * i, demandFactor: 10 / (1 + 4 * i) });
  };
  let faresBeforeOtherWork = Number.POSITIVE_INFINITY;
  setImmediate(() => (faresBeforeOtherWork = fares.mock.calls.length));
  await Promise.all([page(), page()]);
  const { length } = fares.mock.calls;
  expect(length).toBeLessThan(50_000);
  expect(faresBeforeOtherWork).toBeLessThan(length / 2);
  await page();
  expect(fares).toHaveBeenCalledTimes(length);
});
