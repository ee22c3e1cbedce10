import { expect, test } from 'vitest';
import { outcome, useShop } from '../support/shop.ts';
import { eventsOf, repeatingOnce } from './fixtures.ts';

const shop = useShop();
const send = (method, body?, headers?) => shop.service.admin(method, '/v1/settings', body, headers);
const adult = { factor: 1 };

test('settings have defaults, are merged by PATCH and replaced by PUT, with an event for each change', async () => {
  const defaults = { minChangeMinutes: 15, passengerTypes: { adult } };
  const refunds = [{ hoursBefore: 24, share: 0.5 }];
  const first = await send('GET');
  const tag = { 'If-Match': first.headers.get('etag') };
  expect(first.body).toEqual(defaults);
  await send('PATCH', { passengerTypes: { child: { factor: 0.5 }, dog: { factor: 0 } }, refunds }, tag);
  expect(outcome(await send('PUT', {}, tag))).toBe('412 precondition-failed');
  const patched = await send('PATCH', { minChangeMinutes: 5, passengerTypes: { dog: null, adult: null } });
  expect(patched.body).toEqual({ minChangeMinutes: 5, passengerTypes: { adult, child: { factor: 0.5 } }, refunds });
  expect((await send('PUT', patched.body)).body).toEqual(patched.body);
  expect((await shop.service.sales('GET', '/v1/terms')).body).toEqual(patched.body);
  expect((await send('PUT', {})).body).toEqual(defaults);

  const events = await eventsOf(shop.service, 'settings');
  expect(events.map(({ type, actor }) => `${type} ${actor}`)).toEqual(Array(3).fill('settings.changed admin'));
  expect(events[2]).toMatchObject({ before: patched.body, after: defaults });
});

test('they reach another instance within 30 s, without S3', async () => {
  const api = shop.service.newInstance();
  await api.services.network.settings();
  await send('PUT', { minChangeMinutes: 7 });
  shop.service.clock.now += 30_000;
  expect((await api.services.network.settings()).minChangeMinutes).toBe(7);
  expect(api.calls.map(({ command }) => command)).toEqual(['GetItem', 'GetItem']);
});

test('a write that the SDK repeats meets its own condition', async () => {
  const tag = { 'If-Match': (await send('GET')).headers.get('etag') };
  repeatingOnce(shop.service, 'setting#all');
  expect(outcome(await send('PUT', { minChangeMinutes: 9 }, tag))).toBe('200');
});

test('`constructor` is a passenger type like any other, and none until it is made one', async () => {
  const departure = await shop.open();
  const ask = (passengers) => departure.ask('A', 'C', { passengers });
  expect(outcome(await ask({ constructor: 1 }))).toBe('400 invalid-request');
  await send('PATCH', { passengerTypes: { constructor: { factor: 0 }, Kleinkind_ü6: { factor: 0 } } });
  const { body } = await ask({ adult: 1, constructor: 1, Kleinkind_ü6: 1 });
  expect([body.total, body.fares.constructor.amount]).toEqual([body.price, 0]);
  expect(outcome(await ask(JSON.parse('{"adult": 1, "__proto__": 1}')))).toBe('400 invalid-request');
});

const manyTypes = Object.fromEntries(Array.from({ length: 21 }, (_, i) => [`t${i}`, adult]));

test.each([
  ['passengerTypes', '{"passengerTypes": {"__proto__": {"factor": 0.5}}}'],
  ['passengerTypes', { passengerTypes: { '': adult } }],
  ['passengerTypes', { passengerTypes: manyTypes }],
  ['passengerTypes', { passengerTypes: [] }],
  ['passengerTypes.adult.factor', { passengerTypes: { adult: { factor: 0.9 } } }],
  ['passengerTypes.child.factor', { passengerTypes: { child: { factor: 50 } } }],
  ['refunds[0].share', { refunds: [{ hoursBefore: 1 }] }],
  ['minChangeMinutes', { minChangeMinutes: 241 }],
  ['minChange', { minChange: null }],
  ['__proto__', '{"__proto__": {"minChangeMinutes": 1}}'],
])('settings with a bad %s are refused, and nothing changes', async (path, body) => {
  const before = (await send('GET')).body;
  for (const method of ['PUT', 'PATCH'])
    expect((await send(method, body)).body.errors, method).toMatchObject([{ path }]);
  expect((await send('GET')).body).toEqual(before);
});
