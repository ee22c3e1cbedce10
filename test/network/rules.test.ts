import { randomBytes } from 'node:crypto';
import { deflateSync } from 'node:zlib';
import { afterEach, describe, expect, test } from 'vitest';
import { Rules } from '../../lib/network/rules.ts';
import { fareOf } from '../catalogue/fixtures.ts';
import { euros, outcome, tally, useShop } from '../support/shop.ts';
import { at, depart, eventsOf, line, repeatingOnce } from './fixtures.ts';

describe('a rule applies', () => {
  // A Friday, 23:30 in Warsaw, and a Saturday, 07:30 in Tokyo.
  const start = Date.parse('2030-01-04T22:30:00Z');
  test.each([
    [{}, true, true],
    [{ routes: ['other', 'r'] }, true, true],
    [{ routes: ['other'] }, false, false],
    [{ from: '2030-01-04', to: '2030-01-04' }, true, false],
    [{ from: '2030-01-05' }, false, true],
    [{ weekdays: ['sat', 'sun'] }, false, true],
    [{ after: '23:30' }, true, false],
    [{ before: '23:30' }, false, true],
    [{ after: '07:31', before: '24:00' }, true, false],
    [{ after: '22:00', before: '07:30' }, true, false],
    [{ after: '23:31', before: '07:31' }, false, true],
  ])('with %j in Warsaw: %s, in Tokyo: %s', (rule, ...expected) => {
    const rules = new Rules([{ id: 'one', ...rule }]);
    expect(['Europe/Warsaw', 'Asia/Tokyo'].map((zone) => rules.applying('r', zone, start).length === 1)).toEqual(
      expected,
    );
  });

  test('with others: factors multiply, within reason, and the tightest bounds hold', () => {
    const terms = (rules) => new Rules(rules).for('r', 'UTC', start);
    expect(
      terms([
        { priceFactor: 1.5, demandFactor: 2, minFare: 0.5, maxFare: 2 },
        { priceFactor: 0.5, minFare: 0.8 },
        { demandFactor: 3, maxFare: 1.5 },
      ]),
    ).toEqual({ priceFactor: 0.75, demandFactor: 6, minFare: 0.8, maxFare: 1.5 });
    expect(terms(Array(500).fill({ priceFactor: 10, demandFactor: 0.05 }))).toEqual({
      priceFactor: 1_000,
      demandFactor: 0.001,
    });
  });
});

describe('in the service', () => {
  const shop = useShop({
    flat: line(['A', { id: 'B' }, { id: 'C', name: 'Sea' }]),
    other: line(['A', 'C'], { fare: 30 }),
  });
  const put = (id, rule, headers?) => shop.service.admin('PUT', `/v1/rules/${id}`, rule, headers);
  const list = async (query = '') => (await shop.service.admin('GET', `/v1/rules${query}`)).body;

  afterEach(async () => {
    for (const { id } of (await list()).items.slice(0, 6)) await shop.service.admin('DELETE', `/v1/rules/${id}`);
  });

  test('a preview counts departures and shows their fares, in place of the stored rule, and writes nothing', async () => {
    for (let day = 0; day < 12; day++) await depart(shop.service, `flat${day}`, 'flat', day * 1440);
    await depart(shop.service, 'other1', 'other', 1440);
    await put('kept', { priceFactor: 2, routes: ['other'] });
    await put('tried', { priceFactor: 0.5 });
    shop.service.calls = [];
    const preview = async (rule) => (await shop.service.admin('POST', '/v1/rules/tried/preview', rule)).body;
    const trip = { from: 'A', to: 'C', timeZone: 'Europe/Warsaw', departsAt: at(1440) };
    expect(await preview({ from: '2030-01-04', to: '2030-01-04', priceFactor: 1.15 })).toEqual({
      ...{ departures: 2, routes: 2 },
      samples: [
        {
          ...trip,
          departure: 'flat1',
          route: 'flat',
          toName: 'Sea',
          usualFare: euros(2000),
          before: euros(1000),
          after: euros(2300),
        },
        {
          ...trip,
          departure: 'other1',
          route: 'other',
          usualFare: euros(3000),
          before: euros(3000),
          after: euros(6900),
        },
      ],
    });
    const { departures, samples } = await preview({ routes: ['flat', 'gone'], maxFare: 0.8 });
    expect([departures, new Set(samples.map(({ after }) => after.amount))]).toEqual([12, new Set([1600])]);
    expect(samples.length).toBeGreaterThan(5);
    expect(await preview({ to: '2029-01-01' })).toEqual({ departures: 0, routes: 0, samples: [] });
    expect(shop.service.calls.filter(({ command }) => !/Get|Query/.test(command))).toEqual([]);
  });

  test('a rule reaches its own instance at once and any other in 30 s, and a warm quote reads nothing for it', async () => {
    const departure = await shop.open({ route: 'flat' });
    const far = departure.via(shop.service.newInstance());
    expect(await fareOf(far)).toBe(20);
    await put('holiday', { priceFactor: 1.15 });
    shop.service.calls = [];
    expect(await fareOf(departure)).toBe(23);
    expect(shop.service.calls.map(({ command }) => command)).toEqual(['GetItem', 'PutItem']);
    shop.service.clock.now += 30_000;
    expect(await fareOf(far)).toBe(23);
  });

  test('a thread that is told to forget sees it at once', async () => {
    const departure = (await shop.open({ route: 'flat' })).via(shop.other);
    await fareOf(departure);
    await put('cap', { maxFare: 0.5 });
    shop.other.services.forget();
    expect(await fareOf(departure)).toBe(10);
  });

  test('a rule is made, read, sent back, changed and deleted, with an event for each change', async () => {
    const rule = { name: 'Easter', weekdays: ['fri'], priceFactor: 1.2 };
    const made = await put('easter', rule, { 'If-None-Match': '*' });
    const read = await shop.service.admin('GET', '/v1/rules/easter');
    const tag = { 'If-Match': read.headers.get('etag') };
    expect([made.status, made.body, read.body]).toEqual([201, { id: 'easter', ...rule }, { id: 'easter', ...rule }]);
    expect(outcome(await put('easter', read.body, tag))).toBe('200');
    expect(outcome(await put('easter', { ...rule, priceFactor: 1.3 }, tag))).toBe('200');
    expect(outcome(await shop.service.admin('DELETE', '/v1/rules/easter', undefined, tag))).toBe(
      '412 precondition-failed',
    );
    expect(outcome(await shop.service.admin('DELETE', '/v1/rules/easter'))).toBe('204');
    expect(outcome(await shop.service.admin('DELETE', '/v1/rules/easter'))).toBe('404 not-found');
    expect(await eventsOf(shop.service, 'rules/easter')).toEqual([
      { type: 'rule.created', actor: 'admin', before: {}, after: rule },
      { type: 'rule.changed', actor: 'admin', before: { priceFactor: 1.2 }, after: { priceFactor: 1.3 } },
      { type: 'rule.deleted', actor: 'admin', before: { ...rule, priceFactor: 1.3 }, after: {} },
    ]);
  });

  test('a write that the SDK repeats is one change', async () => {
    repeatingOnce(shop.service, 'rulebook#all');
    expect(outcome(await put('twice', {}, { 'If-None-Match': '*' }))).toBe('201');
    repeatingOnce(shop.service, 'rulebook#all');
    expect(outcome(await shop.service.admin('DELETE', '/v1/rules/twice'))).toBe('204');
    expect(await eventsOf(shop.service, 'rules/twice')).toHaveLength(2);
  });

  test('rules that race are all kept, and listed by id', async () => {
    const ids = ['constructor', 'r1', 'r2', 'r3', 'r4', 'toString'];
    const racing = ids.map((id, i) => (i % 2 ? shop.other : shop.service).admin('PUT', `/v1/rules/${id}`, {}));
    expect(tally(await Promise.all(racing))).toEqual({ 201: 6 });
    const first = await list('?limit=4');
    expect([...first.items, ...(await list(`?cursor=${first.next}`)).items].map(({ id }) => id)).toEqual(ids);
  });

  test.each([
    ['to', { from: '2030-02-02', to: '2030-02-01' }],
    ['from', { from: '2030-02-30' }],
    ['after', { after: '7:00' }],
    ['before', { after: '07:00', before: '07:00' }],
    ['weekdays[0]', { weekdays: ['Monday'] }],
    ['routes', { routes: [] }],
    ['priceFactor', { priceFactor: 0 }],
    ['maxFare', { minFare: 1.2, maxFare: 1.1 }],
    ['factor', { factor: 2 }],
    ['id', { id: 'another' }],
  ])('a rule with a bad %s is refused', async (path, rule) => {
    const { status, body } = await put('bad', rule);
    expect([status, body.errors.map((error) => error.path)]).toEqual([400, [path]]);
  });

  test('rules that would not fit their item are refused, and the others stay', async () => {
    const long = () => ({ routes: Array.from({ length: 2_000 }, () => randomBytes(32).toString('hex')) });
    const answers = [];
    for (let i = 0; i < 4; i++) answers.push(await put(`long${i}`, long()));
    expect(answers.map(outcome)).toEqual(['201', '201', '201', '400 invalid-request']);
    expect((await list()).items).toHaveLength(3);
  });

  test('500 rules of 30 routes each fit, and one more is refused', async () => {
    const routes = (i) => Array.from({ length: 30 }, (_, r) => `line-${(i * 7 + r) % 1000}-krakow-zakopane`);
    const entries = Array.from({ length: 499 }, (_, i) => ({
      id: `r${1000 + i}`,
      tag: randomBytes(6).toString('hex'),
      rule: { routes: routes(i) },
    }));
    const record = { id: 'all', packed: deflateSync(JSON.stringify(entries)).toString('base64') };
    await shop.service.services.network.ruleBook.records.replace('all', async () => ({ record }));
    expect([await put('s500', {}), await put('s501', {}), await put('s500', { name: 'Kept' })].map(outcome)).toEqual([
      '201',
      '400 invalid-request',
      '200',
    ]);
    expect((await list()).items).toHaveLength(500);
  });
});
