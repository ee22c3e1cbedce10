import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { explanationSchema } from '../../lib/api/insight-schemas.ts';
import { inHours, officeDesk } from '../support/office.ts';
import { START, smallRoute, startService } from '../support/service.ts';
import { euros } from '../support/shop.ts';

const service = await startService();
const { get, put, sell } = officeDesk(service);
const explain = (id, from = 'A', to = 'C') => get(`/departures/${id}/explanation?from=${from}&to=${to}`);

beforeAll(async () => {
  await service.putRoute('small');
  await service.putRoute('busy', smallRoute({ vehicle: { seats: 20 }, demand: [{ hoursBefore: 100, perHour: 1 }] }));
});
afterAll(() => service.close());

describe('the outlook', () => {
  beforeAll(async () => {
    service.clock.now = START - 100 * 3_600_000;
    await put('gone', 'busy', -1);
    await put('rolling', 'busy', -0.1);
    await put('empty', 'busy', 5);
    await put('shut', 'busy', 6, { closed: true });
    await put('rush', 'busy', 95, { seats: 16 });
    await put('early', 'busy', 200);
    service.clock.now = START;
    await sell('rush', 'A', 'C', 10);
    await sell('rush', 'B', 'C', 4);
  });

  test('lists the departures that can still be boarded, and flags those far from expectation', async () => {
    const { items } = await get('/routes/busy/outlook');
    expect(items.map(({ id, status, pace }) => [id, status, pace])).toEqual([
      ['rolling', 'under-way', 'behind'],
      ['empty', 'open', 'behind'],
      ['shut', 'closed', undefined],
      ['rush', 'open', 'ahead'],
      ['early', 'open', 'usual'],
    ]);
    expect(items[3]).toMatchObject({ loads: [10, 14], loadFactor: 24 / 32, revenue: euros(14_000), hoursBefore: 95 });
    expect(items[4].expectedLoadFactor).toBe(0);
    expect(await get('/departures/rush/outlook')).toEqual(items[3]);
  });

  test('reaches into the past with `after`, and pages while the clock runs', async () => {
    const past = await get(`/routes/busy/outlook?after=${inHours(-2)}&before=${inHours(-0.5)}`);
    expect(past.items).toMatchObject([{ id: 'gone', status: 'departed' }]);
    const first = await get('/routes/busy/outlook?limit=3');
    service.clock.now += 1_000;
    const second = await get(`/routes/busy/outlook?limit=3&cursor=${first.next}`);
    service.clock.now = START;
    expect(second).toEqual({
      items: [expect.objectContaining({ id: 'rush' }), expect.objectContaining({ id: 'early' })],
    });
  });

  test('expects of a departure that was created late only the clients who have come since', async () => {
    // Seats never run short, and half of the clients buy: 0.25 seats an hour, of 100.
    const relations = [{ from: 'A', to: 'C', popularity: 1, acceptance: [{ price: 10, probability: 0.5 }] }];
    const demand = [{ hoursBefore: 100, perHour: 0.5 }];
    await service.putRoute('roomy', smallRoute({ vehicle: { seats: 100 }, relations, demand }));
    for (const id of ['late', 'late-entered', 'late-rush']) await put(id, 'roomy', 50);
    await sell('late-entered', 'A', 'C', 10);
    await sell('late-rush', 'A', 'C', 45);
    const outlooks = async () => (await get('/routes/roomy/outlook')).items;
    expect(await outlooks()).toMatchObject([
      { pace: 'usual', expectedLoadFactor: 0 },
      { pace: 'usual' },
      { pace: 'ahead' },
    ]);
    service.clock.now += 40 * 3_600_000;
    const later = await outlooks();
    service.clock.now = START;
    expect(later.map(({ pace }) => pace)).toEqual(['behind', 'usual', 'ahead']);
    expect(later[0].expectedLoadFactor / 0.1).toBeCloseTo(1, 1);
  });

  test('shows loads without a pace while the route is being solved', async () => {
    await service.admin('PUT', '/v1/routes/new', smallRoute({ name: 'Not solved yet' }));
    await put('waiting', 'new', 5);
    const [item] = (await get('/routes/new/outlook')).items;
    expect(item).toMatchObject({ id: 'waiting', status: 'open', loadFactor: 0 });
    expect(item).not.toHaveProperty('pace');
    expect((await explain('waiting')).code).toBe('route-not-ready');
  });
});

describe('the explanation', () => {
  test('gives the fare of a quote: the top of (1 − x/40) · (x − opportunity cost)', async () => {
    await put('plain', 'small', 50, { demandFactor: 2 });
    await sell('plain', 'A', 'B', 1);
    const { offer, opportunityCost, ...rest } = await explain('plain');
    const quote = await service.sales('POST', '/v1/quotes', { departure: 'plain', from: 'A', to: 'C', preview: true });
    expect(offer.price).toEqual(quote.body.price);
    expect(opportunityCost).toBeGreaterThan(10);
    expect(offer.price.amount / 100).toBeCloseTo((40 + opportunityCost) / 2, 1);
    expect(offer.probability).toBeCloseTo(1 - offer.price.amount / 4000, 9);
    expect(rest).toMatchObject({ expectedClients: 10, seatsLeft: 2, hoursBefore: 50 });
    expect(rest).not.toHaveProperty('limit');
  });

  test('foretells the fares that quotes give later, and after more sales', async () => {
    await put('moving', 'small', 80);
    const { overTime, withSales } = await explain('moving');
    const fare = async () => (await explain('moving')).offer.price.amount / 100;
    expect(overTime.at(-1)).toEqual({ hoursBefore: 0, price: 20 });
    service.clock.now += 40 * 3_600_000;
    expect(overTime).toContainEqual({ hoursBefore: 40, price: await fare() });
    service.clock.now = START;
    for (const seatsSold of [0, 1, 2]) {
      expect(withSales[seatsSold]).toEqual({ seatsSold, price: await fare() });
      await sell('moving', 'A', 'C', 1);
    }
    expect(withSales).toHaveLength(3);
    expect(await explain('moving')).toMatchObject({ offer: { reason: 'sold-out' }, seatsLeft: 0, withSales: [] });
  });

  test('names the limit that binds, and where it was set', async () => {
    const relations = smallRoute().relations.map((relation) => ({ ...relation, minPrice: 12 }));
    await service.putRoute('floor', smallRoute({ relations, demand: [{ hoursBefore: 1, perHour: 0 }] }));
    await put('limited', 'floor', 50, {
      overrides: [
        { from: 'A', to: 'C', maxPrice: 15 },
        { from: 'B', to: 'C', minPrice: 5 },
      ],
    });
    expect((await explain('limited')).limit).toEqual({
      kind: 'maxPrice',
      setOn: 'departure',
      price: 15,
      unlimitedPrice: 20,
    });
    expect((await explain('limited', 'A', 'B')).limit).toEqual({
      kind: 'minPrice',
      setOn: 'route',
      price: 12,
      unlimitedPrice: 10,
    });
    expect(await explain('limited', 'B', 'C')).not.toHaveProperty('limit');
  });

  test('shows the lead time, the demand that sales reveal, and a fare that is kept from falling', async () => {
    const willingness = [
      { hoursBefore: 100, factor: 1 },
      { hoursBefore: 0, factor: 2 },
    ];
    const market = { willingness, demandSpread: 0.5, weekdays: { thu: 1.5 }, pricing: { neverLower: true } };
    await service.putRoute('market', smallRoute(market));
    await put('changing', 'market', 50, { demandFactor: 2 });
    const quote = async () =>
      (await service.sales('POST', '/v1/quotes', { departure: 'changing', from: 'A', to: 'C' })).body;
    const before = await explain('changing');
    expect(before).toMatchObject({ willingness: 1.5, acceptance: [{ price: 0 }, { price: 60 }] });
    expect(before.demand).toEqual({ departure: 2, rules: 1, calendar: 1.5, expected: 3, inferred: 3 });
    await service.sales('POST', '/v1/bookings', { quote: (await quote()).quote });
    const after = await explain('changing');
    // One sale stands for 1 / probability clients, of whom 0.4 usually buy; the spread's square is 0.25.
    expect(after.demand.inferred).toBeCloseTo(3 * (1 + 0.1 / before.offer.probability), 6);
    expect(before.withSales[1].price).toBe((await quote()).price.amount / 100);

    await service.admin('PATCH', '/v1/departures/changing', { demandFactor: 0.1 });
    const kept = await explain('changing');
    expect(kept).toMatchObject({ offer: { price: before.offer.price }, binding: { by: 'neverLower', rules: [] } });
    expect(kept.bestPrice).toBeLessThan(before.offer.price.amount / 100);
    expect(explanationSchema.parse(kept)).toEqual(kept);
  });

  test('lists the rules that apply, and names those that bind', async () => {
    const relations = smallRoute().relations.map((relation) => ({ ...relation, usualFare: 10 }));
    await service.putRoute('ruled', smallRoute({ relations, demand: [{ hoursBefore: 1, perHour: 0 }] }));
    await put('holiday', 'ruled', 50);
    const rules = { a: { name: 'Holiday', priceFactor: 1.2 }, b: { maxFare: 1.5 }, c: { maxFare: 2, demandFactor: 2 } };
    for (const [id, rule] of Object.entries(rules))
      await service.admin('PUT', `/v1/rules/${id}`, { ...rule, routes: ['ruled'] });
    await service.admin('PUT', '/v1/rules/other', { routes: ['small'], weekdays: ['sun'], priceFactor: 3 });
    const short = await explain('holiday', 'A', 'B');
    expect(short).toMatchObject({ offer: { price: euros(1200) }, bestPrice: 10, usualFare: 10, demand: { rules: 2 } });
    expect(short.binding).toEqual({ by: 'priceFactor', rules: ['a'] });
    expect(short.rules).toEqual(Object.entries(rules).map(([id, rule]) => ({ id, ...rule })));
    expect(await explain('holiday')).toMatchObject({
      offer: { price: euros(1500) },
      binding: { by: 'maxFare', rules: ['b'] },
    });
    await service.admin('PATCH', '/v1/departures/holiday', { overrides: [{ from: 'A', to: 'C', minPrice: 25 }] });
    expect((await explain('holiday')).binding).toEqual({ by: 'overrideMinPrice', rules: [] });
  });

  test('of a large vehicle with ordered fares has fewer points than seats', async () => {
    await service.putRoute(
      'long',
      smallRoute({ vehicle: { seats: 200 }, occupancy: { kind: 'windows', width: 1 }, pricing: { ordered: true } }),
    );
    await put('train', 'long', 50);
    const { seatsLeft, withSales } = await explain('train');
    expect([seatsLeft, withSales.length, withSales[1].seatsSold]).toEqual([200, 67, 3]);
  });

  test('still explains a fare that is protected or closed', async () => {
    await put('held-back', 'small', 90, { closed: true, overrides: [{ from: 'A', to: 'C', maxPrice: 1 }] });
    const held = await explain('held-back');
    expect(held).toMatchObject({ offSale: 'closed', offer: { reason: 'protected' }, limit: { kind: 'maxPrice' } });
    expect(held.opportunityCost).toBeGreaterThan(1);
    expect(held.overTime[0]).toEqual({ hoursBefore: 90 });
    expect(held.overTime.at(-1)).toEqual({ hoursBefore: 0, price: 1 });
  });
});

describe.each([
  ['/v1/routes/{id}/outlook', 'small', ''],
  ['/v1/routes/{id}/performance', 'small', ''],
  ['/v1/routes/{id}/performance/learning', 'small', ''],
  ['/v1/routes/{id}/performance/gain', 'small', ''],
  ['/v1/departures/{id}/overview', 'any', ''],
  ['/v1/departures/{id}/outlook', 'any', ''],
  ['/v1/departures/{id}/explanation', 'any', '?from=A&to=B'],
])('%s', (template, id, query) => {
  const path = template.replace('{id}', id) + query;
  beforeAll(() => put('any', 'small', 10));

  test('is for the admin key, and is in the OpenAPI document', async () => {
    expect((await service.sales('GET', path)).status).toBe(403);
    expect((await service.admin('GET', template.replace('{id}', 'constructor') + query)).status).toBe(404);
    expect((await get('/openapi.json')).paths[template].get.responses).toHaveProperty('200');
  });

  test('writes nothing, so it never counts as demand', async () => {
    service.calls.length = 0;
    expect((await service.admin('GET', path)).status).toBe(200);
    expect(service.calls.length).toBeGreaterThan(0);
    expect(service.calls.filter(({ command }) => !/Get|Query/.test(command))).toEqual([]);
  });
});

test('a pair of stops without a fare, or none at all, is refused clearly', async () => {
  await put('asked', 'small', 10);
  expect(await explain('asked', 'C', 'A')).toMatchObject({
    status: 404,
    detail: expect.stringContaining('"C" to "A"'),
  });
  expect((await get('/departures/asked/explanation?from=A')).errors).toMatchObject([{ path: 'to' }]);
});
