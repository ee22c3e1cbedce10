import { afterEach, describe, expect, test } from 'vitest';
import { previewSync, runSync } from '../../../lib/gtfs/sync/sync.ts';
import { lambdaContext, smallRoute, startService } from '../../support/service.ts';
import { csv } from '../feeds.ts';
import { editionOf, feedOf } from './editions.ts';
import { sendTo } from './send.ts';

const NONE = { created: 0, moved: 0, removed: 0 };
const EARLY = 't A 8:00 B 8:30 C 9:00';
const LATE = 'u A 12:00 B 12:30 C 13:00';

let service: Awaited<ReturnType<typeof startService>>;
afterEach(() => service.close());

/** The requests of the last sync that weren't reads. */
let writes = [];

function send(method, path, ...rest) {
  if (method !== 'GET') writes.push(`${method} ${path}`);
  return sendTo(service)(method, path, ...rest);
}

/** Checks on the way that a dry run writes nothing, and foresees the sync. Two days are on sale: 1 and 2 January. */
async function sync(trips, { more, ...request } = {}) {
  const edition = await editionOf(feedOf(trips, more), { days: 1, now: service.clock.now, ...request });
  writes = [];
  const preview = await previewSync(send, edition);
  expect(writes).toEqual([]);
  const outcome = await runSync(send, edition);
  const essence = ({ conflicts, ...rest }) => ({
    ...rest,
    conflicts: conflicts.map(({ departure }) => departure).sort(),
  });
  expect(essence(preview)).toEqual(essence(outcome));
  return essence(outcome);
}

async function start(trips, request?) {
  service = await startService();
  return sync(trips, request);
}

const get = async (path) => (await service.admin('GET', path)).body;
/** Each as `id time`, in Warsaw's winter time. */
const onSale = async () =>
  (await get('/v1/departures?limit=100')).items.map(
    ({ id, departsAt }) => `${id} ${new Date(Date.parse(departsAt) + 3_600_000).toISOString().slice(11, 16)}`,
  );
const routeOf = async (departure) => (await get(`/v1/departures/${departure}`)).route;

async function book(departure) {
  const { body } = await service.sales('POST', '/v1/quotes', { departure, from: 'A', to: 'C' });
  expect((await service.sales('POST', '/v1/bookings', { quote: body.quote })).status).toBe(201);
}

async function edit(path, change) {
  const { route, daysAhead, runs } = await get(path);
  const document = route ?? { daysAhead, runs };
  change(document);
  expect((await service.admin('PUT', path, document)).status).toBe(202);
  await service.settle();
}

test('a feed is on sale when its sync returns, and an unchanged one writes nothing, also on a later day', async () => {
  const trips = [EARLY, LATE, 'v C 15:00 A 16:00'];
  expect(await start(trips)).toMatchObject({
    routes: 2,
    runs: 3,
    departures: { ...NONE, created: 6 },
    conflicts: [],
    skipped: [],
  });
  expect((await onSale()).slice(0, 3)).toEqual(['t-20300101 08:00', 'u-20300101 12:00', 'v-20300101 15:00']);
  await book('t-20300102');

  service.clock.now += 86_400_000;
  expect(await sync(trips.toReversed())).toMatchObject({ routes: 2, runs: 3, departures: NONE, changes: [] });
  expect(writes).toEqual([]);
});

test("yesterday's trip that starts after midnight is sold too, and so is a loop's second call", async () => {
  expect(await start(['n A 25:30:40 B 26:00 C 26:30 A 27:00'])).toMatchObject({ departures: { created: 3 } });
  const { body } = await service.sales('POST', '/v1/quotes', { departure: 'n-20291231', from: 'C', to: 'A' });
  expect([body.available, Date.parse(body.boardsAt)]).toEqual([true, Date.parse('2030-01-01T02:30+01:00')]);
});

test('a retimed trip moves, a dropped one goes, and booked departures stay as conflicts', async () => {
  await start([EARLY, LATE, 'v A 15:00 B 15:30 C 16:00']);
  await book('t-20300102');
  await book('u-20300101');
  const newer = ['t A 10:00 B 10:30 C 11:00', 'v A 15:00 B 15:30 C 16:00', 'w A 18:00 B 18:30 C 19:00'];
  const conflicts = ['t-20300102', 'u-20300101'];
  expect(await sync(newer)).toMatchObject({ departures: { created: 2, moved: 1, removed: 1 }, conflicts });
  expect(writes).toEqual([expect.stringMatching(/timetable$/)]);
  expect((await onSale()).filter((text) => /^[tu]/.test(text))).toEqual([
    't-20300101 10:00',
    'u-20300101 12:00',
    't-20300102 08:00',
  ]);
  expect(await sync(newer)).toMatchObject({ departures: NONE, conflicts });
});

describe('trip ids that change give no second departure', () => {
  test('when they are new, or swapped, and so is the id of their line', async () => {
    await start([EARLY, LATE]);
    const before = await onSale();
    const line = { 'routes.txt': csv('route_id,route_short_name', 'R2,7') };
    for (const [first, second] of ['xy', 'ut']) {
      const trips = [`R2/${first}${EARLY.slice(1)}`, `R2/${second}${LATE.slice(1)}`];
      expect(await sync(trips, { more: line })).toMatchObject({ departures: NONE, changes: [] });
    }
    expect(await onSale()).toEqual(before);
  });

  test('when a trip is inserted, and the others are renumbered and retimed a little', async () => {
    await start([EARLY, LATE]);
    await sync(['t A 5:00 B 5:30 C 6:00', 'u A 8:05 B 8:35 C 9:05', 'v A 12:05 B 12:35 C 13:05']);
    expect((await onSale()).slice(0, 3)).toEqual(['t.2-20300101 05:00', 't-20300101 08:05', 'u-20300101 12:05']);
  });

  test('when a daily trip is split into weekdays and weekends, or two are joined', async () => {
    const [weekdays, weekends] = ['weekdays', 'weekends'].map(
      (days) => (trip) => `${days}.${trip[0]}@${days}${trip.slice(1)}`,
    );
    await start([EARLY, weekdays(LATE), weekends(LATE)], { days: 6 });
    const before = await onSale();
    for (const _ of [1, 2]) {
      expect(await sync([weekdays(EARLY), weekends(EARLY), LATE], { days: 6 })).toMatchObject({
        departures: NONE,
        changes: [],
      });
    }
    expect(await onSale()).toEqual(before);
  });

  test('when the weekends get another time, while one of their departures is booked', async () => {
    await start([EARLY], { days: 6 });
    await book('t-20300105');
    const newer = ['x@weekdays A 8:00 B 8:30 C 9:00', 'y@weekends A 8:10 B 8:40 C 9:10'];
    for (const _ of [1, 2]) {
      await sync(newer, { days: 6 });
      expect((await onSale()).slice(3)).toEqual([
        't-20300104 08:00',
        't-20300105 08:00',
        'y-20300106 08:10',
        't-20300107 08:00',
      ]);
    }
  });

  test('when a trip is missing from one edition, and comes back under another id', async () => {
    await start([EARLY, LATE]);
    await book('t-20300102');
    await sync([LATE]);
    expect(await sync([LATE, `x${EARLY.slice(1)}`])).toMatchObject({
      departures: { ...NONE, created: 1 },
      conflicts: [],
    });
    expect((await onSale()).filter((text) => text.endsWith('08:00'))).toEqual(['t-20300101 08:00', 't-20300102 08:00']);
  });
});

test("the operator's edits of a route, a timetable and departures outlast a newer feed", async () => {
  await start([EARLY, LATE]);
  const path = `/v1/routes/${await routeOf('t-20300101')}`;
  await edit(path, (route) =>
    Object.assign(route.relations[0], { maxPrice: 9, acceptance: [{ price: 8, probability: 1 }] }),
  );
  await edit(`${path}/timetable`, (timetable) => {
    timetable.daysAhead = 3;
    timetable.runs = [
      { ...timetable.runs[0], demandFactor: 2, except: ['2030-01-03'] },
      { id: 'own', time: '20:00', to: '2030-01-01' },
    ];
  });
  await service.admin('DELETE', '/v1/departures/t-20300102');
  await service.admin('PATCH', '/v1/departures/t-20300104', { closed: true });

  const more = { 'calendar_dates.txt': csv('service_id,date,exception_type', 'daily,20300101,2') };
  await sync(['x A 8:20 B 8:50 C 9:20', LATE], { more, table: 'from,to,fare\nA,B,5' });
  expect(await onSale()).toEqual(['own-20300101 20:00', 't-20300104 08:20']);
  expect(await get('/v1/departures/t-20300104')).toMatchObject({ closed: true, demandFactor: 2 });
  expect((await get(path)).route.relations[0]).toMatchObject({ usualFare: 5, maxPrice: 9, acceptance: [{ price: 8 }] });
});

test('a trip that gains a stop moves to a new route, with its settings and what the old route had learned', async () => {
  await start([EARLY]);
  const old = await routeOf('t-20300101');
  const { route } = await get(`/v1/routes/${old}`);
  await service.services.catalogue.publish(old, { ...route, weekdays: { fri: 1.4 } }, { author: 'learning' });
  await service.settle();
  await service.admin('PATCH', '/v1/departures/t-20300101', { closed: true });
  await book('t-20300102');

  const outcome = await sync([`${EARLY} D 10:00`]);
  expect(outcome).toMatchObject({ routes: 1, departures: { ...NONE, moved: 1 }, conflicts: ['t-20300102'] });
  const moved = await get('/v1/departures/t-20300101');
  expect(moved).toMatchObject({ closed: true, loads: [0, 0, 0] });
  expect((await get(`/v1/routes/${moved.route}`)).route.weekdays).toEqual({ fri: 1.4 });
  expect(await routeOf('t-20300102')).toBe(old);
});

test('departures stay on sale where they are while their new route has no prices', async () => {
  await start([EARLY]);
  const old = await routeOf('t-20300101');
  const edition = await editionOf(feedOf([`${EARLY} D 10:00`]), { days: 1 });
  const outOfTime = async () => {
    const remainingMs = service.jobs()[0].kind === 'timetable' ? 900_000 : 0;
    await service.solver.solve(service.events.shift(), lambdaContext({ remainingMs }));
  };
  const { failed } = await runSync(sendTo({ ...service, settle: outOfTime }), edition);
  expect(failed).toMatchObject([{ error: expect.stringContaining('could not be solved') }]);
  await service.settle();
  expect(await routeOf('t-20300101')).toBe(old);
  expect(await runSync(send, edition)).toMatchObject({ departures: { moved: 2 }, failed: [] });
  expect((await get('/v1/routes')).items).toHaveLength(2);
});

test('a run that the operator has retimed keeps that time, until the feed has it too', async () => {
  await start([EARLY]);
  const path = `/v1/routes/${await routeOf('t-20300101')}`;
  await service.admin('POST', `${path}/runs/t/retime`, { from: '2030-01-02', time: '08:20' });
  await service.settle();
  expect((await sync(['t A 8:10 B 8:40 C 9:10'])).remarks.join()).toMatch(/run t keeps what was edited.*: time/);
  expect(await onSale()).toEqual(['t-20300101 08:10', 't-20300102 08:20']);
  await sync(['t A 8:20 B 8:50 C 9:20']);
  await sync(['t A 8:30 B 9:00 C 9:30']);
  expect(await onSale()).toEqual(['t-20300101 08:30', 't-20300102 08:30']);
});

test('a trip with a fault stays on sale as it was', async () => {
  await start([EARLY, LATE]);
  expect(await sync(['t A 8:00 Z 9:00', LATE])).toMatchObject({ departures: NONE, skipped: [{ trip: 't' }] });
  expect(writes).toEqual([]);
});

test("routes that it didn't make are left alone, whatever their ids: the operator's, and another feed's", async () => {
  service = await startService();
  await service.putRoute('7-Laka-Most_Stary', smallRoute());
  await service.admin('PUT', '/v1/routes/7-Laka-Most_Stary/timetable', {
    daysAhead: 1,
    runs: [{ id: 't', time: '06:00' }],
  });
  await service.settle();
  await sync([EARLY]);
  const more = { 'agency.txt': csv('agency_name,agency_timezone', 'Other Coaches,Europe/Warsaw') };
  await sync(['t D 9:00 E 10:00'], { more });
  await sync(['t E 11:00 D 12:00'], { name: 'buses' });
  expect((await onSale()).slice(0, 4)).toEqual([
    't-20300101 06:00',
    't.2-20300101 08:00',
    't.3-20300101 09:00',
    't.4-20300101 11:00',
  ]);
  expect(await get('/v1/routes/7-Laka-Most_Stary')).toMatchObject({ revision: 1, route: smallRoute() });
});

test('an edit that is made during a sync is kept', async () => {
  await start([EARLY]);
  const path = `/v1/routes/${await routeOf('t-20300101')}/timetable`;
  let raced = false;
  const racing = async (method, ...rest) => {
    if (method === 'PUT' && !raced) await edit(path, ({ runs }) => Object.assign(runs[0], { demandFactor: 2 }));
    raced ||= method === 'PUT';
    return send(method, ...rest);
  };
  await runSync(racing, await editionOf(feedOf([EARLY, LATE]), { days: 1 }));
  expect((await get(path)).runs).toMatchObject([{ id: 't', demandFactor: 2 }, { id: 'u' }]);
});

test('a sync that is cut off after any write is finished by the next, also where routes swap runs', async () => {
  const [long, short] = [
    (id, hour) => `${id} A ${hour}:00 B ${hour}:20 C ${hour}:40`,
    (id, hour) => `${id} A ${hour}:00 C ${hour}:40`,
  ];
  const editions = [
    [long('p', 6), long('q', 8), long('t', 10), short('r', 12), short('s', 14), short('u', 16)],
    [long('p', 6), long('q', 8), short('x', 10), short('r', 12), short('s', 14), long('y', 16), 'z C 18:00 A 19:00'],
  ];
  service = await startService();
  for (const trips of editions) {
    const edition = await editionOf(feedOf(trips), { days: 1 });
    // Each attempt gets one write through, and loses its answer.
    for (let isCut = true, attempts = 0; isCut; expect(++attempts).toBeLessThan(12)) {
      isCut = false;
      const failing = async (method, ...rest) => {
        if (isCut) throw new Error('cut off');
        isCut = method === 'PUT';
        const reply = await send(method, ...rest);
        if (method !== 'PUT') return reply;
        await service.settle();
        throw new Error('cut off');
      };
      await runSync(failing, edition).catch((error) => expect(error.message).toBe('cut off'));
    }
    for (const id of trips === editions[0] ? 'tu' : '')
      await service.admin('PATCH', `/v1/departures/${id}-20300102`, { closed: true });
  }
  const { items } = await get('/v1/departures?after=2030-01-02T00:00:00Z');
  expect(items.map(({ id, loads, closed }) => id[0] + loads.length + (closed ? ' closed' : ''))).toEqual([
    'p2',
    'q2',
    't1 closed',
    'r1',
    's1',
    'u2 closed',
    'z1',
  ]);
  expect((await get('/v1/routes')).items).toHaveLength(3);
});
