// Learning and the export of the log, through the real handlers.
import { Readable } from 'node:stream';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { fingerprint } from '../../../lib/common/fingerprint.ts';
import { revisedRoute } from '../../../lib/gtfs/merge.ts';
import { startingRoute } from '../../../lib/gtfs/starting-route.ts';
import { clientsOf } from '../../../lib/learning/fit/repeats.ts';
import { readLog } from '../../../lib/learning/log/read.ts';
import { refit } from '../../../lib/learning/nightly/refit.ts';
import { readHistory } from '../../../lib/learning/nightly/service-history.ts';
import { Market } from '../../../lib/route/market.ts';
import { runCli } from '../../cli/run.ts';
import { behindGateway } from '../../support/http.ts';
import { KEYS, smallRoute, startService } from '../../support/service.ts';
import { counter, forcePruning, HOUR, iso, MINUTE } from '../../support/shop.ts';
import { usualOf } from '../fit/synthetic.ts';

let service: Awaited<ReturnType<typeof startService>>;
let serial = 0;
beforeAll(async () => {
  service = await startService({ refit });
});
afterAll(() => service.close());

const wait = (milliseconds) => {
  service.clock.now += milliseconds;
};

async function openRoute(changes = {}) {
  const [id, document] = [`r${serial++}`, smallRoute({ learn: true, ...changes })];
  const path = `/v1/routes/${id}`;
  await service.putRoute(id, document);
  const departure = async (hours = 90) => {
    const shop = counter(service, `d${serial++}`);
    const departsAt = service.clock.now + hours * HOUR;
    await service.admin('PUT', shop.path, { route: id, departsAt: iso(departsAt) });
    return { ...shop, departsAt };
  };
  const first = await departure();
  const get = async () => (await service.admin('GET', path)).body;
  return {
    id,
    path,
    document,
    departure,
    first,
    get,
    /** Logs so many quotes of A to C that nobody bought, a second apart, and lets their life end. */
    async decline(count, fields = {}) {
      const quotes = Array.from({ length: count }, () => {
        wait(1_000);
        const [quotedAt, expiresAt] = [service.clock.now, service.clock.now + 10 * MINUTE];
        const terms = { from: 'A', to: 'C', seats: 1, demandFactor: 1, currency: 'EUR', priceMinor: 2_000, expiresAt };
        return {
          nonce: `n${serial++}`,
          route: id,
          departure: first.id,
          departsAt: first.departsAt,
          quotedAt,
          ...terms,
          ...fields,
        };
      });
      await service.services.quoteLog.append(quotes);
      wait(11 * MINUTE);
    },
    async night() {
      await service.admin('POST', `${path}/recompute`);
      await service.settle();
      expect(service.solver.counts.failedRefits).toBeUndefined();
      return get();
    },
    history: (most?) => readHistory(service.services, { route: id, market: new Market(document), since: 0, most }),
    /** As a refit counts them once every quote has expired, which must be as `fit` counts them in the export. */
    async clients() {
      wait(11 * MINUTE);
      const log = Readable.from([Buffer.from((await service.admin('GET', `${path}/log`)).text)]);
      const histories = [await this.history(), (await readLog(new Market(document), log)).history];
      const [own, exported] = histories.map((history) =>
        Array.from(clientsOf(history), ({ seats, price, accepted }) => ({ seats, price, accepted })).sort(
          (a, b) => a.seats - b.seats || a.accepted - b.accepted,
        ),
      );
      expect(exported).toEqual(own);
      return own;
    },
    learnedFrom: () =>
      service.solver.logs.findLast(({ message, route }) => message === 'learned' && route === id).questions,
  };
}

const usualFare = ({ route }) => usualOf(route.relations[2]);

describe('the scheduled job', () => {
  test('raises the price by a bounded step where every client buys, as a revision by learning', async () => {
    const route = await openRoute({ vehicle: { seats: 150 }, occupancy: { kind: 'windows', width: 1 } });
    const price = async () => (await route.first.ask('A', 'C', { preview: true })).body.price.amount;
    expect(await price()).toBe(2_000);
    for (let batch = 0; batch < 10; batch++) await Promise.all(Array.from({ length: 10 }, () => route.first.buy()));
    expect((await route.night()).revision).toBe(1);

    wait(11 * MINUTE);
    await service.schedule();
    await service.settle();
    wait(MINUTE);
    expect(await route.get()).toMatchObject({ revision: 2, status: 'ready', route: { learn: true } });
    const { items } = (await service.admin('GET', `${route.path}/revisions`)).body;
    expect(items.map(({ author }) => author)).toEqual(['learning', 'operator']);
    expect(items[0].summary).toMatch(/^Learned from 100 clients\. Clients will pay \d+% more than was thought\./);
    expect(await price()).toBeGreaterThan(2_000);
    expect(await price()).toBeLessThanOrEqual(2_220);
  });

  test('leaves alone a route that does not learn', async () => {
    const route = await openRoute({ learn: false });
    await route.decline(100);
    expect(await route.night()).toMatchObject({ revision: 1, route: route.document });
  });

  test('counts each quote once, over the nights and when a job comes twice', async () => {
    const route = await openRoute();
    await route.decline(100);
    await service.admin('POST', `${route.path}/recompute`);
    const [job] = service.events.splice(0);
    await Promise.all([service.solver.solve(job), service.newInstance().solve(job)]);
    await service.settle();
    await service.solver.solve(job);
    const first = await route.night();
    expect(first.revision).toBe(2);
    expect(usualFare(first)).toBeLessThan(20);
    expect(usualFare(first)).toBeGreaterThan(20 / 1.11);

    await route.decline(30);
    expect(usualFare(await route.night())).toBeLessThan(usualFare(first));
    expect(route.learnedFrom()).toBe(130);
  });

  test.each([
    ["one shopper's repeats", { shopper: 'robot' }],
    ['the rows of one search', { search: 's' }],
    ['trips that are not sold', { from: 'C', to: 'A' }],
    ['searches that count on other routes', { aside: true }],
  ])('learns nothing from %s, and that night reads one page of the log and no departure', async (_, fields) => {
    const route = await openRoute();
    await route.decline(120, fields);
    service.solver.calls = [];
    expect((await route.night()).revision).toBe(1);
    const reads = service.solver.calls.filter(({ command }) => /Query|BatchGet/.test(command));
    expect(reads.map(({ input }) => JSON.stringify(input).includes('quotes#'))).toEqual(Array(8).fill(true));
  });

  test('keeps its history when a sync changes a fare and adds a trip', async () => {
    const { stops, currency, timeZone } = smallRoute();
    const fares = [{ from: 'A', to: 'C', fare: 20 }];
    const outline = { stops, currency, timeZone, seats: 3, daysOnSale: 5, learn: true, fares };
    const route = await openRoute(startingRoute(outline));
    await route.decline(100);
    const learned = (await route.night()).route;
    const next = {
      ...outline,
      fares: [
        { from: 'A', to: 'B', fare: 9 },
        { ...fares[0], fare: 25 },
      ],
    };
    await service.putRoute(route.id, revisedRoute(learned, outline, next));
    await route.decline(30);
    const { relations } = (await route.night()).route;
    expect(route.learnedFrom()).toBe(130);
    expect(relations.map(({ to, usualFare }) => [to, usualFare])).toEqual([
      ['B', 9],
      ['C', 25],
    ]);
    expect(usualOf(relations[1])).toBeLessThan(usualOf(learned.relations[0]));
  });

  test('drops its result if the operator edits the route meanwhile', async () => {
    const route = await openRoute();
    await route.decline(100);
    const edited = { ...route.document, name: 'Edited' };
    service.solver.intercept = async ({ command }, send) => {
      if (command !== 'Query') return send();
      service.solver.intercept = undefined;
      await service.admin('PUT', route.path, edited);
      return send();
    };
    expect(await route.night()).toEqual(expect.objectContaining({ revision: 2, status: 'ready', route: edited }));
  });

  test("keeps what it knows through a change of name, but starts anew from an operator's own estimates", async () => {
    const route = await openRoute();
    await route.decline(100);
    await service.putRoute(route.id, { ...(await route.night()).route, name: 'Renamed' });
    await route.decline(30);
    const { route: learned } = await route.night();
    expect([learned.name, route.learnedFrom()]).toEqual(['Renamed', 130]);

    const own = { ...learned, demand: [{ hoursBefore: 50, perHour: 1 }] };
    await service.putRoute(route.id, own);
    await route.decline(70);
    expect((await route.night()).route).toEqual(own);
    await route.decline(30);
    await route.night();
    expect(route.learnedFrom()).toBe(100);
  });

  test('a restored revision stands until there are new quotes, while the same upload again loses none', async () => {
    const route = await openRoute();
    await route.decline(100);
    await route.night();
    await service.putRoute(route.id, route.document);
    await route.decline(30);
    await route.night();
    expect(route.learnedFrom()).toBe(130);

    await service.admin('POST', `${route.path}/revisions/1/restore`);
    await route.decline(30);
    expect((await route.night()).route).toEqual(route.document);
  });
});

describe('the history that it reads', () => {
  test('has a quote as bought if it was ever confirmed, once its life and its hold are over', async () => {
    const { first, history } = await openRoute({ vehicle: { seats: 9 } });
    const book = async (shopper, more = {}) =>
      (await first.book((await first.ask('A', 'C', { shopper })).body.quote, more)).body;
    await first.ask('A', 'C', { shopper: 'declines' });
    await first.cancel(await book('cancels'));
    await book('lets lapse', { holdSeconds: 1_800 });
    const held = await book('confirms late', { holdSeconds: 1_800 });
    await first.sell();
    await first.ask('A', 'C', { preview: true });
    const nameOf = (id) =>
      ['declines', 'cancels', 'lets lapse', 'confirms late'].find((name) => fingerprint(name) === id);
    const answers = async () =>
      Object.fromEntries((await history()).observations.map((one) => [nameOf(one.shopper), one.accepted]));

    expect(Object.values(await answers())).toEqual([undefined, undefined, undefined, undefined]);
    wait(11 * MINUTE);
    expect(await answers()).toStrictEqual({
      declines: false,
      cancels: true,
      'lets lapse': undefined,
      'confirms late': undefined,
    });
    await first.confirm(held);
    wait(HOUR);
    expect(await answers()).toStrictEqual({
      declines: false,
      cancels: true,
      'lets lapse': false,
      'confirms late': true,
    });
  });

  test('has the departures that nobody asked about, each from when it went on sale, and deleted ones', async () => {
    const route = await openRoute();
    const opened = service.clock.now;
    await route.first.ask();
    wait(HOUR);
    await route.departure(5);
    await service.admin('DELETE', route.first.path);
    const { departures, observations } = await route.history();
    expect(departures.flatMap(({ onSale }) => onSale)).toEqual([{ from: opened + HOUR, until: Infinity }]);
    expect(observations).toHaveLength(1);
  });

  test('leaves out the hours in which a departure was closed or cancelled', async () => {
    const { first, history } = await openRoute();
    const start = service.clock.now;
    for (const closed of [true, false]) {
      wait(HOUR);
      await first.patch({ closed });
    }
    wait(HOUR);
    await service.admin('POST', `${first.path}/cancel`);
    expect((await history()).departures[0].onSale).toEqual([
      { from: start, until: start + HOUR },
      { from: start + 2 * HOUR, until: start + 3 * HOUR },
    ]);
  });

  test('expects of a departure its own factor times its rules, and never what its sales suggest', async () => {
    const route = await openRoute({ demandSpread: 0.5, weekdays: { mon: 2 }, vehicle: { seats: 9 } });
    await service.admin('PUT', '/v1/rules/busy', { routes: [route.id], demandFactor: 2 });
    await route.first.patch({ demandFactor: 0.75 });
    for (let sale = 0; sale < 5; sale++) await route.first.buy();
    expect((await route.first.get()).body.inferredDemandFactor).toBeGreaterThan(2);
    await (await route.departure(5)).patch({ demandFactor: 0.25 });
    const factors = (await route.history()).departures.map(({ demandFactor }) => demandFactor);
    expect(factors.sort()).toEqual([0.5, expect.closeTo(1.5, 9)]);
  });

  test('keeps each question with the time and the route that its departure then had', async () => {
    const [route, other] = [await openRoute(), await openRoute()];
    const { first } = route;
    await first.buy();
    wait(HOUR);
    await first.patch({ departsAt: iso(first.departsAt + 24 * HOUR) });
    wait(HOUR);
    await first.ask();
    expect((await route.history()).observations.map(({ departure }) => departure)).toMatchObject([
      { departsAt: first.departsAt + 24 * HOUR, onSale: [{ from: service.clock.now + 1 }] },
      { departsAt: first.departsAt, onSale: [] },
    ]);
    expect((await first.patch({ route: other.id })).status).toBe(200);
    expect(await route.clients()).toMatchObject([{ accepted: false }, { accepted: true }]);
    expect((await other.history()).departures.flatMap(({ onSale }) => onSale)).toHaveLength(1);
  });

  test('has a search as one client, whether it buys or not', async () => {
    const route = await openRoute();
    for (const hours of [10, 20]) await route.departure(hours);
    const period = { after: iso(service.clock.now), before: iso(service.clock.now + 100 * HOUR) };
    const search = () => service.sales('POST', '/v1/searches', { route: route.id, from: 'A', to: 'C', ...period });
    await search();
    await route.first.book((await search()).body.items[1].quote);
    expect(await route.clients()).toMatchObject([{ accepted: false }, { accepted: true }]);
    expect((await route.history()).observations).toHaveLength(6);
  });

  test('has a journey search over two routes as one client in all, on the route where it buys', async () => {
    const relations = [{ ...smallRoute().relations[2], from: 'X', to: 'Y' }];
    const line = { stops: [{ id: 'X' }, { id: 'Y', minutesAfterStart: 30 }], relations, vehicle: { seats: 20 } };
    const [one, other] = [await openRoute(line), await openRoute(line)];
    wait(MINUTE);
    const trip = { from: 'X', to: 'Y', after: iso(service.clock.now), before: iso(service.clock.now + 100 * HOUR) };
    for (let i = 0; i < 14; i++) {
      const { items } = (await service.sales('POST', '/v1/journeys', { ...trip, shopper: `shopper ${i}` })).body;
      expect(items).toHaveLength(2);
      if (i < 8) await one.first.book(items.find(({ rides }) => rides[0].route === one.id).rides[0].quote);
    }
    const counts = [await one.clients(), await other.clients()].map((clients) =>
      [true, false].map((answer) => clients.filter(({ accepted }) => accepted === answer).length),
    );
    expect([counts[0][0], counts[1][0], counts[0][1] + counts[1][1]]).toEqual([8, 0, 6]);
  });

  test("has an order's rides as sales, but no exchange, move or sale at the operator's price", async () => {
    const route = await openRoute({ vehicle: { seats: 9 } });
    const [first, second, third] = [route.first, await route.departure(20), await route.departure(30)];
    const quotes = [await first.token('A', 'C', 1), await second.token('A', 'C', 2)];
    const order = (await service.sales('POST', '/v1/orders', { quotes })).body;
    const exchange = { tickets: [order.tickets[0].id], quotes: [await third.token()] };
    expect((await service.sales('POST', `/v1/orders/${order.id}/exchange`, exchange)).status).toBe(200);
    expect((await service.admin('POST', `${second.path}/cancel`, { moveTo: first.id })).body.moved).toHaveLength(1);
    expect((await first.sell('A', 'C', { demand: true })).status).toBe(201);
    await service.sales('POST', `/v1/orders/${order.id}/cancel`);
    await forcePruning(third);
    expect(await route.clients()).toMatchObject([
      { seats: 1, accepted: true },
      { seats: 2, accepted: true },
    ]);
  });

  test('is cut to the newest quotes and departures, and says from when it is whole', async () => {
    const route = await openRoute();
    const start = service.clock.now;
    await route.decline(30);
    await route.departure(5);
    const newest = await route.history({ quotes: 10, departures: 2 });
    expect([newest.observations.length, newest.departures.length, newest.from]).toEqual([10, 2, start + 20_000]);
    expect((await route.history({ quotes: 10, departures: 1 })).departures).toHaveLength(1);
  });
});

test('with trials, shoppers get different prices within the bound, and each the same one again', async () => {
  const { first } = await openRoute({ vehicle: { seats: 50 }, pricing: { trials: 0.1 } });
  const ask = async (_, i) => (await first.ask('A', 'C', { shopper: `shopper ${i}` })).body.price.amount;
  const prices = await Promise.all(Array.from({ length: 12 }, ask));
  expect(await Promise.all(prices.map(ask))).toEqual(prices);
  expect(new Set(prices).size).toBeGreaterThan(9);
  for (const price of prices) expect(Math.abs(price - 2_000)).toBeLessThanOrEqual(200);
});

describe('the export', () => {
  test('runs no formula in a spreadsheet, and reads back to the same values', async () => {
    const ids = ['=A', '-1', 'C, "east";@x'];
    const rename = (id) => ids['ABC'.indexOf(id)];
    const { stops, relations } = smallRoute();
    const route = await openRoute({
      stops: stops.map(({ id }) => ({ id: rename(id) })),
      relations: relations.map((one) => ({ ...one, from: rename(one.from), to: rename(one.to) })),
    });
    const ask = async (shopper, seats = 1) => {
      wait(1);
      return (await route.first.ask(ids[0], ids[2], { shopper, seats })).body;
    };
    const declined = await ask("=cmd|' /C calc'!A0");
    const bought = await ask("'+48\n@home", 2);
    await route.first.book(bought.quote);
    await ask('too many', 3);
    wait(11 * MINUTE);
    const open = await ask('Zoë');

    const { status, headers, text } = await service.admin('GET', `${route.path}/log`);
    expect([status, headers.get('content-type'), headers.get('link')]).toEqual([200, 'text/csv; charset=utf-8', null]);
    expect(text).not.toMatch(/(^|[,;\n])"?[-+=@]/);
    const { history, skipped } = await readLog(new Market(route.document), Readable.from([Buffer.from(text)]));
    expect(skipped.total).toBe(0);
    expect(
      Array.from(history.observations, (one) => [one.relation.index, one.shopper, one.seats, one.price, one.accepted]),
    ).toEqual([
      [2, fingerprint("=cmd|' /C calc'!A0"), 1, declined.price.amount / 100, false],
      [2, fingerprint("'+48\n@home"), 2, bought.price.amount / 100, true],
      [2, fingerprint('too many'), 3, undefined, false],
      [2, fingerprint('Zoë'), 1, open.price.amount / 100, undefined],
    ]);
    expect(history).toMatchObject({ until: service.clock.now, departures: [{ departsAt: route.first.departsAt }] });
  });

  test('needs the admin key and a route', async () => {
    expect((await service.sales('GET', '/v1/routes/r0/log')).status).toBe(403);
    expect((await service.admin('GET', '/v1/routes/none/log')).status).toBe(404);
  });

  test("comes in pages within Lambda's payload, which the command joins", async () => {
    const route = await openRoute();
    const start = service.clock.now;
    // Each of these characters takes six bytes in Lambda's JSON.
    const longest = '\x01'.repeat(200);
    await route.decline(1_300, { from: longest, to: longest, shopper: longest });
    const page = await service.admin('GET', `${route.path}/log`);
    expect(page.headers.get('link')).toMatch(/^<\?cursor=[\w-]+>; rel="next"$/);
    expect(JSON.stringify(page.text).length).toBeLessThan(5.5e6);

    const { url, close } = await behindGateway(service.api);
    const args = ['export-log', '--id', route.id, '--url', url, '--before', iso(start + 1_291_000)];
    const { code, stdout } = await runCli(args, { env: { FARELINE_ADMIN_KEY: KEYS.admin } }).finally(close);
    const times = stdout
      .trimEnd()
      .split('\n')
      .map((row) => row.split(',')[0]);
    expect([code, times]).toEqual([
      0,
      ['quoted_at', ...Array.from({ length: 1_290 }, (_, i) => iso(start + 1_000 * (i + 1)))],
    ]);
  });
});
