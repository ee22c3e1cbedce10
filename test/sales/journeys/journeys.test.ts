import { beforeAll, describe, expect, test } from 'vitest';
import { allJourneys, askJourneys, at, depart, found, line } from '../../network/fixtures.ts';
import { counter, DEPARTS, euros, HOUR, MINUTE, outcome, useShop } from '../../support/shop.ts';

const place = (id, lat) => ({ id, name: `Stop ${id}`, lat, lon: 20 });
const shop = useShop({
  north: line([place('P', 50), place('Q', 51), place('R', 52)], { name: 'North' }),
  onward: line([place('R', 52), place('S', 53)], { fare: 7 }),
  foreign: line(['R', 'S'], { currency: 'PLN' }),
  loop: line(['L', 'M', 'N', 'L~2', 'O'], { sells: (from, to) => !(from === 'L' && to === 'O') }),
});
const commands = ({ calls }) => calls.map(({ command }) => command);

// `n` reaches R at minute 120.
beforeAll(async () => {
  for (const [id, route, minutes] of [
    ['n', 'north', 0],
    ['tight', 'onward', 134],
    ['just', 'onward', 135],
    ['last', 'onward', 360],
    ['late', 'onward', 361],
    ['zloty', 'foreign', 135],
    ['round', 'loop', 0],
  ]) {
    await depart(shop.service, id, route, minutes);
  }
});

describe('a journey', () => {
  test('has rides that are quotes, which one order books', async () => {
    await shop.service.admin('PUT', '/v1/settings', { passengerTypes: { child: { factor: 0.5 } } });
    await depart(shop.service, 'family1', 'north', 3000);
    await depart(shop.service, 'family2', 'onward', 3150);
    const asked = { after: at(3000), before: at(3100), passengers: { adult: 1, child: 1 }, preview: false };
    const [journey, ...others] = await allJourneys(shop.service, 'Q', 'S', asked);
    expect(others).toEqual([]);
    expect(journey).toMatchObject({
      ...{ boardsAt: at(3060), arrivesAt: at(3210), available: true, total: euros(1500 + 1050) },
      rides: [
        {
          departure: 'family1',
          route: 'north',
          routeName: 'North',
          from: 'Q',
          to: 'R',
          fromName: 'Stop Q',
          arrivesAt: at(3120),
        },
        { departure: 'family2', route: 'onward', from: 'R', to: 'S', boardsAt: at(3150), fares: { child: euros(350) } },
      ],
    });
    const order = await shop.service.sales('POST', '/v1/orders', { quotes: journey.rides.map(({ quote }) => quote) });
    expect([order.status, order.body.total]).toEqual([201, journey.total]);
  });

  test('changes in a quarter of an hour to four hours, in one currency', async () => {
    expect(await found(shop.service, 'P', 'S')).toEqual(['n+just']);
    expect(await found(shop.service, 'P', 'S', { maxChanges: 0 })).toEqual([]);
    await counter(shop.service, 'just').patch({ closed: true });
    expect(await found(shop.service, 'P', 'S')).toEqual(['(n+just)', 'n+last']);
    await counter(shop.service, 'last').patch({ closed: true });
    expect(await found(shop.service, 'P', 'S')).toEqual(['(n+just)', '(n+last)']);
    for (const id of ['just', 'last']) await counter(shop.service, id).patch({ closed: null });
  });

  test('is listed by when it boards, until it has left', async () => {
    const period = { after: at(60), before: at(61) };
    expect(await found(shop.service, 'Q', 'R', period)).toEqual(['n']);
    expect(await found(shop.service, 'Q', 'R', { before: at(60) })).toEqual([]);
    shop.service.clock.now = DEPARTS + HOUR - 1;
    expect(await found(shop.service, 'Q', 'R', period)).toEqual(['n']);
    shop.service.clock.now += 1;
    expect(await found(shop.service, 'Q', 'R', period)).toEqual([]);
  });

  test('goes between places, from the nearest stops in reach', async () => {
    const [journey] = await allJourneys(shop.service, { lat: 50.05, lon: 20 }, { lat: 53, lon: 20.1 });
    expect(journey.rides.map(({ from, to }) => from + to)).toEqual(['PR', 'RS']);
    expect(await found(shop.service, { lat: 50.5, lon: 20 }, 'S')).toEqual([]);
    expect(await found(shop.service, 'nowhere', 'S')).toEqual([]);
  });

  test.each([
    ['L', 'M', 'L M'],
    ['N', 'L', 'N L~2'],
    ['L', 'O', 'L~2 O'],
    ['L~2', 'O', 'L~2 O'],
    ['L', 'L', 'L L~2'],
  ])('from %s to %s on a route that calls twice is the ride that a quote means', async (from, to, ride) => {
    const [{ rides }] = await allJourneys(shop.service, from, to);
    const { body } = await counter(shop.service, 'round').ask(from, to);
    expect([`${rides[0].from} ${rides[0].to}`, `${body.from} ${body.to}`]).toEqual([ride, ride]);
  });

  test("is found by a departure's own times, however far from its route's", async () => {
    await depart(shop.service, 'slow', 'north', 6000, { minutes: [0, 3000, 3100] });
    expect(await allJourneys(shop.service, 'Q', 'R', { after: at(8990), before: at(9010) })).toMatchObject([
      { boardsAt: at(9000), arrivesAt: at(9100) },
    ]);
    await shop.service.admin('DELETE', '/v1/departures/slow');
  });

  test('on a route without prices is left out, and is 503 where there is no other', async () => {
    await shop.service.admin('PUT', '/v1/routes/new', line(['P', 'Q', 'Z']));
    await depart(shop.service, 'unsolved', 'new', 5);
    expect(await found(shop.service, 'P', 'Q')).toEqual(['n']);
    expect(outcome(await askJourneys(shop.service, 'P', 'Z'))).toBe('503 route-not-ready');
    await shop.service.settle();
    expect(await found(shop.service, 'P', 'Q')).toEqual(['n', 'unsolved']);
    await shop.service.admin('DELETE', '/v1/departures/unsolved');
  });

  test('that is new or moved shows on another instance within 30 s', async () => {
    const day = { after: at(20_000), before: at(21_000) };
    await depart(shop.service, 'moved', 'onward', 20_100);
    expect(await found(shop.other, 'R', 'S', day)).toEqual(['moved']);
    await depart(shop.service, 'moved', 'onward', 30_000);
    await depart(shop.service, 'added', 'onward', 20_200);
    expect(await found(shop.other, 'R', 'S', day)).not.toContain('moved');
    shop.service.clock.now += 30_000;
    expect(await found(shop.other, 'R', 'S', day)).toEqual(['added']);
  });
});

describe('a search', () => {
  test('is logged as one client, and a preview not at all', async () => {
    shop.service.clock.now += 10 * MINUTE;
    const logged = async () =>
      (await shop.service.services.quoteLog.read({ route: 'onward', after: shop.service.clock.now })).items;
    await askJourneys(shop.service, 'R', 'S');
    expect(await logged()).toEqual([]);
    await askJourneys(shop.service, 'R', 'S', { preview: false });
    expect(await logged()).toHaveLength(4);
    expect(new Set((await logged()).map(({ search }) => search ?? Math.random())).size).toBe(1);
  });

  test('that is warm reads the departures that it shows, in one batch, and nothing else', async () => {
    const api = shop.service.newInstance();
    await shop.service.putRoute('feeder', line(['F', 'R']));
    await depart(api, 'f', 'feeder', 60);
    await found(api, 'F', 'S');
    api.calls = [];
    expect(await found(api, 'F', 'S')).toEqual(['f+just']);
    expect(commands(api)).toEqual(['BatchGetItem']);
    expect(Object.values(api.calls[0].input.RequestItems)[0].Keys).toHaveLength(2);
  });

  test('loads ten cold tables side by side', async () => {
    for (let i = 0; i < 10; i++) {
      await shop.service.putRoute(`rival${i}`, line(['X', 'Y'], { fare: 10 + i }));
      await depart(shop.service, `rival${i}`, `rival${i}`, i);
    }
    const api = shop.service.newInstance();
    const waiting = [];
    api.intercept = async (call, send) => {
      if (!call.input.Key?.startsWith?.('tables/')) return send();
      await new Promise((release) => waiting.push(release) === 10 && waiting.map((each) => each()));
      return send();
    };
    expect(await found(api, 'X', 'Y')).toHaveLength(10);
  });

  test('that fails for one table has no other download running when it answers', async () => {
    const api = shop.service.newInstance();
    let [started, running] = [0, 0];
    api.intercept = async (call, send) => {
      if (!call.input.Key?.startsWith?.('tables/')) return send();
      if (++started === 3) throw new Error('it is down');
      running++;
      return send().finally(() => running--);
    };
    expect([outcome(await askJourneys(api, 'X', 'Y')), running]).toEqual(['503 unavailable', 0]);
  });

  test('of more journeys than can be compared is refused before any departure is read', async () => {
    const api = shop.service.newInstance();
    // As if each route had 2,000 departures at once, and every one met every other.
    api.services.starts.around = async (route) =>
      Array.from({ length: 2_000 }, (_, i) => ({
        id: route + i,
        startsAt: DEPARTS + (route === 'north' ? 0 : 3 * HOUR),
      }));
    expect((await askJourneys(api, 'P', 'S')).body.detail).toMatch('too many rides');
    expect(JSON.stringify(api.calls)).not.toMatch('departure#');
  });

  test.each([
    ['before', { before: at(7 * 1440 + 1) }],
    ['before', { before: at(-1) }],
    ['after', { after: '2030-01-03' }],
    ['maxChanges', { maxChanges: 2 }],
    ['cursor', { cursor: 'nonsense' }],
    ['passengers.dog', { passengers: { dog: 1 } }],
    ['route', { route: 'north' }],
  ])('with a bad %s is refused', async (path, more) => {
    const { status, body } = await askJourneys(shop.service, 'P', 'S', more);
    expect([status, body.errors.map((error) => error.path)]).toEqual([400, [path]]);
  });

  test.each([
    ['2030-10-24T00:00:00+02:00', '2030-10-31T00:00:00+01:00'],
    ['9999-12-25T00:00:00Z', '9999-12-31T23:59:59Z'],
    ['0001-01-01T00:00:00Z', '0001-01-02T00:00:00Z'],
  ])('may run from %s to %s', async (after, before) => {
    expect(await found(shop.service, 'P', 'S', { after, before })).toEqual([]);
  });
});

describe('a calendar', () => {
  const ask = (api, more = {}) =>
    api.sales('POST', '/v1/calendars', {
      from: 'Q',
      to: 'R',
      firstDate: '2030-03-30',
      lastDate: '2030-04-02',
      ...more,
    });
  const totals = async (api, more?) => (await ask(api, more)).body.items.map(({ total }) => total?.amount);

  test('goes by the local date of boarding, also when clocks change', async () => {
    const cheap = { overrides: [{ from: 'Q', to: 'R', maxPrice: 8 }] };
    // They board an hour later: at 00:00 on the 31st, at 23:59 on the 31st, and at 00:00 on the 1st.
    await depart(shop.service, 'c1', 'north', 0, { departsAt: '2030-03-30T23:00:00+01:00' });
    await depart(shop.service, 'c2', 'north', 0, { departsAt: '2030-03-31T22:59:00+02:00', ...cheap });
    await depart(shop.service, 'c3', 'north', 0, { departsAt: '2030-03-31T23:00:00+02:00' });
    expect((await ask(shop.service, { seats: 2 })).body.items).toEqual([
      { date: '2030-03-30' },
      { date: '2030-03-31', total: euros(1600) },
      { date: '2030-04-01', total: euros(2000) },
      { date: '2030-04-02' },
    ]);
  });

  test('writes nothing, reads nothing when warm, and is five minutes old at most', async () => {
    expect(await totals(shop.other)).toEqual([undefined, 800, 1000, undefined]);
    expect(commands(shop.other).filter((command) => !/Get|Query/.test(command))).toEqual([]);
    await counter(shop.service, 'c2').sell('Q', 'R', { seats: 3 });
    shop.other.calls = [];
    expect(await totals(shop.other, { firstDate: '2030-03-31' })).toEqual([800, 1000, undefined]);
    expect(shop.other.calls).toEqual([]);
    shop.service.clock.now += 5 * MINUTE;
    expect(await totals(shop.other)).toEqual([undefined, 1000, 1000, undefined]);
  });

  test('follows a rule as soon as quotes do', async () => {
    await totals(shop.service, { from: 'P', firstDate: '2030-01-03', lastDate: '2030-01-03' });
    await shop.service.admin('PUT', '/v1/rules/half', { priceFactor: 0.5 });
    expect(await totals(shop.service, { from: 'P', firstDate: '2030-01-03', lastDate: '2030-01-03' })).toEqual([1000]);
  });

  test('has up to 62 real dates, past or far', async () => {
    expect(await totals(shop.service, { firstDate: '2029-12-01', lastDate: '2030-01-31' })).toHaveLength(62);
    expect(await totals(shop.service, { firstDate: '9999-12-31', lastDate: '9999-12-31' })).toEqual([undefined]);
    expect(await totals(shop.service, { firstDate: '0001-01-01', lastDate: '0001-01-01' })).toEqual([undefined]);
    for (const lastDate of ['2030-05-31', '2030-03-29', '2030-04-31', undefined]) {
      expect((await ask(shop.service, { lastDate })).body.errors).toMatchObject([{ path: 'lastDate' }]);
    }
  });
});
