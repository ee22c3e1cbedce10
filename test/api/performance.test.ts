import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { gainSchema, learnedSchema, performanceSchema } from '../../lib/api/insight-schemas.ts';
import { performanceOf } from '../../lib/office/performance/figures.ts';
import { START, smallRoute, startService } from '../support/service.ts';

const euros = (amount) => ({ amount, currency: 'EUR', scale: 2 });
const service = await startService();
const get = async (path) => (await service.admin('GET', `/v1/routes${path}`)).body;
afterAll(() => service.close());

describe('the figures of a line', () => {
  // The clock stands at 01:00 on Tuesday 1 January 2030, in Warsaw.
  beforeAll(async () => {
    service.clock.now = Date.parse('2029-12-01T00:00:00Z');
    await service.putRoute('line', smallRoute({ vehicle: { seats: 10 } }));
    const departure = async (id, departsAt, sales, settings = {}) => {
      await service.admin('PUT', `/v1/departures/${id}`, { route: 'line', departsAt, ...settings });
      const booked = [];
      for (const [key, [[from, to], seats, amount]] of sales.entries()) {
        const booking = { key: `${key}`, from, to, seats, price: euros(amount) };
        booked.push((await service.admin('POST', `/v1/departures/${id}/bookings`, booking)).body.id);
      }
      return booked;
    };
    await departure('old', '2029-12-17T08:00:00+01:00', [['AC', 2, 1500]]);
    await departure('sunday', '2029-12-30T23:30:00+01:00', [['AB', 4, 1000]], { seats: 5 });
    await departure('off', '2029-12-29T08:00:00+01:00', [['AB', 4, 1000]]);
    const [, regretted] = await departure('monday', '2029-12-31T00:30:00+01:00', [
      ['AC', 6, 2000],
      ['BC', 2, 1000],
    ]);
    await departure('coming', '2030-01-01T08:00:00+01:00', [['AC', 1, 3000]]);
    await service.admin('POST', '/v1/departures/off/cancel', {});
    await service.admin('PUT', '/v1/settings', { refunds: [{ hoursBefore: 0, share: 0.5 }] });
    await service.admin('POST', `/v1/bookings/${regretted}/cancel`);
    service.clock.now = START;
  });

  test('are summed by local week and weekday; fees count as revenue but not as fares', async () => {
    const figures = await get('/line/performance?weeks=4');
    expect(figures).toMatchObject({ firstDate: '2029-12-10', lastDate: '2030-01-01', cutShort: false });
    expect(figures.weeks).toMatchObject([
      { week: '2029-12-10', departures: 0, revenue: euros(0) },
      { week: '2029-12-17', departures: 1, seatsSold: 2, revenue: euros(3000), loadFactor: 0.2 },
      { week: '2029-12-24', departures: 1, loadFactor: 0.4, fullestLoadFactor: 0.8, fullestSeats: 4, capacity: 5 },
      { week: '2029-12-31', departures: 1, seatsSold: 6, revenue: euros(13_000), averageFare: euros(2000) },
    ]);
    expect(figures.weeks[0]).not.toHaveProperty('averageFare');
    expect(figures.weekdays.map(({ seatsSold }) => seatsSold)).toEqual([8, 0, 0, 0, 0, 0, 4]);
    expect(figures.total).toMatchObject({ departures: 3, revenue: euros(20_000), averageFare: euros(1583) });
    expect(performanceSchema.parse(figures)).toEqual(figures);
  });

  test('end with `lastDate`, which may be ahead', async () => {
    expect((await get('/line/performance?weeks=1&lastDate=2029-12-30')).total.seatsSold).toBe(4);
    expect((await get('/line/performance?weeks=1&lastDate=2030-01-01')).total.seatsSold).toBe(7);
    for (const query of ['lastDate=2030-02-30', 'lastDate=0001-01-01', 'weeks=54']) {
      expect((await get(`/line/performance?${query}`)).errors).toMatchObject([{ path: query.split('=')[0] }]);
    }
  });

  test('of a line with too much to read are those of its latest whole weeks, and say so', async () => {
    const within = (allowance) => performanceOf(service.services, 'line', { weeks: 4 }, allowance);
    for (const allowance of [
      { departures: 2, bookings: 99 },
      { departures: 99, bookings: 2 },
    ]) {
      expect(await within(allowance)).toMatchObject({
        firstDate: '2029-12-31',
        cutShort: true,
        total: { seatsSold: 6 },
      });
    }
  });
});

test("what learning has changed is counted from the operator's last revision", async () => {
  const written = smallRoute({ learn: true });
  await service.putRoute('learner', smallRoute({ demand: [{ hoursBefore: 100, perHour: 1 }] }));
  await service.putRoute('learner', written);
  const since = { revision: 2, createdAt: new Date(START).toISOString() };
  expect(await get('/learner/performance/learning')).toEqual({ learns: true, refits: 0, since });

  const relations = written.relations.with(2, { ...written.relations[0], to: 'C', popularity: 2 });
  for (const perHour of [0.11, 0.12]) {
    const learned = { ...written, relations, weekdays: { fri: 1.3 }, demand: [{ hoursBefore: 100, perHour }] };
    await service.services.catalogue.publish('learner', learned, { author: 'learning', actor: 'learning' });
  }
  const answer = await get('/learner/performance/learning');
  expect(answer).toMatchObject({ refits: 2, since, changes: { clients: { before: 10, after: 12 } } });
  expect(answer.changes.weekdays[4]).toEqual({ weekday: 'fri', before: 1, after: 1.3 });
  expect(answer.changes.relations[0]).toEqual({
    ...{ from: { id: 'A' }, to: { id: 'C' } },
    ...{ share: { before: 1 / 3, after: 0.5 }, fare: { before: 20, after: 10 } },
  });
  expect(learnedSchema.parse(answer)).toEqual(answer);
});

test('the gain over usual fares is labelled as an estimate, is worked out once, and needs a table and such fares', async () => {
  // With seats to spare, a client brings a quarter of the top price at half of it, and 0.16 of it at a fifth.
  const relations = smallRoute().relations.map((one) => ({ ...one, usualFare: one.acceptance[1].price / 5 }));
  const route = smallRoute({ relations, vehicle: { seats: 30 } });
  await service.admin('PUT', '/v1/routes/fared', route);
  expect((await get('/fared/performance/gain')).code).toBe('route-not-ready');
  await service.putRoute('fared', route);
  const answer = await get('/fared/performance/gain');
  expect(answer).toMatchObject({ estimate: true, available: true });
  const { mean, low, high } = answer.gain.percent;
  expect(Math.abs(mean - 56.25)).toBeLessThan(high - low);
  expect(gainSchema.parse(answer)).toEqual(answer);

  Object.assign(await service.services.tables.pricer('fared'), { fares: () => expect.unreachable() });
  expect(await get('/fared/performance/gain')).toEqual(answer);
  expect(await get('/line/performance/gain')).toEqual({ estimate: true, available: false, reason: 'no-usual-fares' });
});
