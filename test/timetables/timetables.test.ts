import { describe, expect, test } from 'vitest';
import { reserve } from '../../lib/timetables/check.ts';
import { smallRoute } from '../support/service.ts';
import { before, HOUR, outcome } from '../support/shop.ts';
import { DAY, isDepartureWrite, longerRoute, useDepot } from './depot.ts';

const depot = useDepot();
const A = { id: 'a', time: '08:30' };
const B = { id: 'b', time: '12:00' };
const changes = (created, moved, removed) => ({ created, moved, removed });

test('a timetable puts its runs on sale from today on, with the times at their stops', async () => {
  const line = await depot.line();
  const runs = [A, { id: 'night', time: '25:10', weekdays: ['wed'], minutes: [0, 30, 60], demandFactor: 2 }];
  expect((await line.send(runs)).status).toBe(202);
  expect(await line.get()).toMatchObject({ status: 'applying' });
  await depot.service.settle();
  expect(await line.get()).toEqual({ daysAhead: 2, runs, status: 'ready', changes: changes(4, 0, 0), conflicts: [] });
  expect(await line.departures()).toMatchObject([
    { id: 'a-20300101', departsAt: '2030-01-01T08:30:00+01:00', minutes: [0, 10, 20] },
    { id: 'a-20300102' },
    { id: 'night-20300102', departsAt: '2030-01-03T01:10:00+01:00', minutes: [0, 30, 60], demandFactor: 2 },
    { id: 'a-20300103' },
  ]);
  expect((await depot.departure('night', 2).buy('B', 'C')).body.boardsAt).toMatch(/^2030-01-03T00:40/);
});

test("yesterday's run that has yet to start is put on sale too", async () => {
  const line = await depot.line();
  await line.put([
    { id: 'gone', time: '24:30', to: '2029-12-31' },
    { id: 'late', time: '25:30', to: '2029-12-31' },
  ]);
  expect(await line.times()).toEqual(['late 31 01:30']);
});

test('a change reads only the departures of the runs that differ, and no change writes none', async () => {
  const line = await depot.line();
  const { solver } = depot.service;
  await line.put([A, B]);
  solver.calls = [];
  expect(await line.put([B, A], { source: { note: 1 } })).toMatchObject({ changes: changes(0, 0, 0) });
  expect(await line.put([A, { ...B, except: ['2031-01-01'] }])).toMatchObject({ source: { note: 1 } });
  expect(solver.calls.filter(isDepartureWrite)).toEqual([]);
  expect(JSON.stringify(solver.calls)).toContain(depot.departure('b', 2).id);
  expect(JSON.stringify(solver.calls)).not.toContain(depot.departure('a', 2).id);
});

test('departures that were never booked follow, and booked ones stay as conflicts', async () => {
  const line = await depot.line();
  await line.put([A, B]);
  const booked = [depot.departure('a', 2), depot.departure('b', 3)];
  await booked[0].sell();
  await booked[1].cancel((await booked[1].sell()).body);
  const shown = () =>
    Promise.all(booked.map(async ({ get }) => get().then(({ body, headers }) => [body, headers.get('etag')])));
  const earlier = await shown();

  expect(await line.put([{ ...A, time: '09:00' }])).toMatchObject({
    changes: changes(0, 2, 2),
    conflicts: [
      { departure: 'a-20300102', reason: 'It has been booked, but the timetable now starts it at 09:00, not 08:30.' },
      { departure: 'b-20300103', reason: 'It has been booked, but the timetable no longer has it.' },
    ],
  });
  expect(await line.times()).toEqual(['a 01 09:00', 'a 02 08:30', 'a 03 09:00', 'b 03 12:00']);
  expect(await shown()).toEqual(earlier);
  expect(await line.put([A, B])).toMatchObject({ changes: changes(2, 2, 0), conflicts: [] });
});

test.each([
  ['moved', [{ ...A, time: '09:00', to: '2030-01-01' }]],
  ['removed', []],
])('a departure that is sold just before it would be %s stays', async (_, runs) => {
  const line = await depot.line();
  await line.put([{ ...A, to: '2030-01-01' }]);
  before(depot.service.solver, isDepartureWrite, () => depot.departure('a', 1).sell());
  expect(await line.put(runs)).toMatchObject({ changes: changes(0, 0, 0), conflicts: [{ departure: 'a-20300101' }] });
  expect(await line.times()).toEqual(['a 01 08:30']);
});

describe("the operator's", () => {
  test('settings stay while the rest follows, also if the run is dropped and put back', async () => {
    const line = await depot.line();
    await line.put([A]);
    await depot.departure('a', 1).patch({ departsAt: '2030-01-01T07:00:00+01:00' });
    await depot.departure('a', 2).patch({ closed: true, seats: 2, demandFactor: 0.5 });
    const later = { ...A, time: '09:00', minutes: [0, 15, 30], demandFactor: 2 };
    const expected = [
      { departsAt: '2030-01-01T07:00:00+01:00', minutes: [0, 15, 30], demandFactor: 2 },
      { departsAt: '2030-01-02T09:00:00+01:00', closed: true, seats: 2, demandFactor: 0.5 },
      { departsAt: '2030-01-03T09:00:00+01:00', demandFactor: 2 },
    ];
    await line.put([later]);
    expect(await line.departures()).toMatchObject(expected);
    await line.put([]);
    expect(await line.departures()).toEqual([]);
    await line.put([later]);
    expect(await line.departures()).toMatchObject(expected);
  });

  test('deletions and cancellations stay', async () => {
    const line = await depot.line();
    await line.put([A]);
    await depot.service.admin('DELETE', depot.departure('a', 2).path);
    await depot.service.admin('POST', `${depot.departure('a', 3).path}/cancel`);
    for (const runs of [[], [{ ...A, time: '09:00' }]]) expect(await line.put(runs)).toMatchObject({ conflicts: [] });
    expect(await line.times()).toEqual(['a 01 09:00', 'a 03 08:30']);
  });

  test('own departure is never taken over, even where it agrees', async () => {
    const line = await depot.line();
    const settings = { route: line.id, departsAt: '2030-01-02T08:30:00+01:00' };
    await depot.service.admin('PUT', depot.departure('a', 2).path, settings);
    await line.put([A]);
    expect(await line.conflicts()).toEqual(['a-20300102']);
    expect(await line.put([])).toMatchObject({ conflicts: [] });
    expect(await line.times()).toEqual(['a 02 08:30']);
  });
});

test('a departure that has run is history, and one that was given a time in the past is not', async () => {
  const line = await depot.line();
  await line.put([A, B]);
  depot.service.clock.now += 9 * HOUR;
  await line.put([
    { ...A, time: '18:00' },
    { ...B, time: '02:00' },
  ]);
  await line.put([
    { ...A, time: '18:00' },
    { ...B, time: '14:00' },
  ]);
  expect((await line.times()).slice(0, 2)).toEqual(['a 01 08:30', 'b 01 14:00']);
});

test('fewer days ahead remove the last departures, but a booked one is no conflict', async () => {
  const line = await depot.line();
  await line.put([A], { daysAhead: 3 });
  await depot.departure('a', 4).sell();
  expect(await line.put([A], { daysAhead: 1 })).toMatchObject({ changes: changes(0, 0, 1), conflicts: [] });
  await line.put([{ ...A, time: '09:00' }], { daysAhead: 1 });
  expect(await line.conflicts()).toEqual(['a-20300104']);
});

test("a change of the route's times or zone reaches the departures that were never booked", async () => {
  const line = await depot.line();
  await line.put([A], { daysAhead: 1 });
  await depot.departure('a', 1).sell();
  const stops = ['A', 'B', 'C'].map((id, i) => ({ id, minutesAfterStart: 20 * i }));
  await depot.line('line', smallRoute({ stops, timeZone: 'Europe/London' }));
  expect(await line.departures()).toMatchObject([
    { departsAt: '2030-01-01T08:30:00+01:00', minutes: [0, 10, 20] },
    { departsAt: '2030-01-02T08:30:00+00:00', minutes: [0, 20, 40] },
  ]);
  expect(await line.conflicts()).toEqual(['a-20300101']);
});

describe('a run that goes to another route', () => {
  test('leaves its old timetable at once, and takes along its departures with their settings', async () => {
    const [old, next] = [await depot.line('old'), await depot.line('next', longerRoute())];
    await old.put([A, B], { daysAhead: 3 });
    const overrides = [{ from: 'B', to: 'C', closed: true }];
    await depot.departure('a', 1).patch({ overrides });
    await depot.departure('a', 2).sell();
    await depot.departure('a', 3).patch({ minutes: [0, 1, 2], arrivals: null });
    await next.send([A]);
    expect(await old.get()).toMatchObject({ runs: [B] });
    await depot.service.settle();
    expect(await next.get()).toMatchObject({
      changes: changes(0, 1, 1),
      conflicts: [
        { departure: 'a-20300102', reason: expect.stringContaining('puts it on route "next"') },
        { departure: 'a-20300103', reason: expect.stringContaining('minutes: has 3 entries') },
      ],
    });
    expect(await next.departures()).toMatchObject([{ id: 'a-20300101', overrides, loads: [0, 0, 0] }]);
    expect((await depot.departure('a', 1).buy('A', 'X')).status).toBe(201);
    expect(await old.conflicts()).toEqual([]);
    await depot.departure('a', 2).patch({ route: next.id });
    expect(await next.conflicts()).toEqual(['a-20300103']);
  });

  test('belongs to the last that asked, in whatever order their jobs run', async () => {
    const [old, next] = [await depot.line('old'), await depot.line('next')];
    await old.send([A]);
    await next.send([A]);
    depot.service.events.reverse();
    await depot.service.settle();
    expect([(await old.times()).length, (await next.times()).length]).toEqual([0, 3]);
  });

  test('gets no departure from a job of its old route that was under way', async () => {
    const [old, next] = [await depot.line('old'), await depot.line('next')];
    const { service } = depot;
    const other = service.newInstance();
    before(
      service.solver,
      ({ command }) => command === 'BatchWriteItem',
      async () => {
        await next.send([{ ...A, to: '2030-01-01' }]);
        await other.solve(service.events.pop());
      },
    );
    await old.put([A]);
    expect([await old.times(), await next.times()]).toEqual([[], ['a 01 08:30']]);
  });
});

test('a timetable ends with its route, and a namesake starts without one', async () => {
  const line = await depot.line();
  const { admin } = depot.service;
  await line.put([A]);
  expect(outcome(await admin('DELETE', `/v1/routes/${line.id}`))).toBe('409 route-in-use');
  await line.put([{ ...A, from: '2030-01-04' }]);
  expect((await admin('DELETE', `/v1/routes/${line.id}`)).status).toBe(204);
  depot.service.clock.now += DAY;
  await depot.line();
  expect(await line.get()).toMatchObject({ code: 'not-found' });
  expect(await line.departures()).toEqual([]);
  expect((await line.events()).at(-1).type).toBe('timetable.deleted');
  expect(await line.put([A])).toMatchObject({ changes: changes(3, 0, 0) });
});

test('a route that is deleted while its first departures are made keeps none', async () => {
  const line = await depot.line();
  before(
    depot.service.solver,
    ({ command }) => command === 'BatchWriteItem',
    () => depot.service.admin('DELETE', `/v1/routes/${line.id}`),
  );
  await line.put([A]);
  expect((await depot.departure('a', 2).get()).status).toBe(404);
});

test('a timetable whose runs no longer fit its route fails until it is mended', async () => {
  const line = await depot.line();
  await line.put([{ ...A, from: '2031-01-01', minutes: [0, 1, 2] }]);
  await depot.line('line', longerRoute());
  expect(await line.get()).toMatchObject({ status: 'failed', error: expect.stringContaining('runs[0].minutes') });
  expect(await line.put([A])).toMatchObject({ status: 'ready', changes: changes(3, 0, 0) });
});

test('events tell who changed a timetable and how, and what its whole job did', async () => {
  const line = await depot.line();
  await line.put([A], { source: { secret: 1 } });
  await line.put([A]);
  await line.put([B]);
  expect((await line.events()).map(({ type, actor, change }) => [type, actor, change])).toEqual([
    ['timetable.created', 'admin', { before: {}, after: { daysAhead: 2, runs: [A] } }],
    ['timetable.applied', 'timetable', { before: {}, after: changes(3, 0, 0) }],
    ['timetable.changed', 'admin', { before: { runs: [A] }, after: { runs: [B] } }],
    ['timetable.applied', 'timetable', { before: {}, after: changes(3, 0, 3) }],
  ]);
  const subject = `departures/${depot.departure('a', 1).id}`;
  expect((await depot.service.admin('GET', `/v1/events?subject=${subject}`)).body.items).toEqual([]);
});

describe('an upload', () => {
  test('honours preconditions, and may be what was read', async () => {
    const line = await depot.line();
    expect((await line.send([A], {}, { 'If-Match': '*' })).status).toBe(412);
    const tag = (await line.send([A], {}, { 'If-None-Match': '*' })).headers.get('etag');
    await depot.service.settle();
    const { body, headers } = await depot.service.admin('GET', line.path);
    expect(headers.get('etag')).toBe(tag);
    expect((await depot.service.admin('PUT', line.path, body)).headers.get('etag')).toBe(tag);
    expect((await line.send([B], {}, { 'If-Match': tag })).status).toBe(202);
    expect((await line.send([A], {}, { 'If-Match': tag })).status).toBe(412);
    expect(outcome(await depot.lineOf('none').send([A]))).toBe('404 not-found');
  });

  const many = (count, name = 'r') => Array.from({ length: count }, (_, i) => ({ id: name + i, time: '08:00' }));

  test.each([
    ['runs[0].time', [{ ...A, time: '8.30' }]],
    ['runs[0].id', [{ ...A, id: 'x'.repeat(55) }]],
    ['runs[1].id', [A, A]],
    ['runs[0].except[0]', [{ ...A, except: ['2030-02-30'] }]],
    ['runs[0].to', [{ ...A, from: '2030-02-01', to: '2030-01-01' }]],
    ['runs[0].minutes', [{ ...A, minutes: [0, 10] }]],
    ['runs[0].arrivals[1]', [{ ...A, minutes: [0, 10, 20], arrivals: [0, 11, 20] }]],
    ['runs[0].weekday', [{ ...A, weekday: ['mon'] }]],
    ['runs', many(2_501)],
    ['daysAhead', [A], { daysAhead: 401 }],
    ['daysAhead', many(800), { daysAhead: 400 }],
  ])('with a wrong %s is refused, and stores nothing', async (path, runs, more = {}) => {
    const line = depot.lineOf('line');
    await depot.service.admin('PUT', `/v1/routes/${line.id}`, smallRoute());
    expect((await line.send(runs, more)).body).toMatchObject({ status: 400, errors: [{ path }] });
    expect(await line.get()).toMatchObject({ status: 404 });
  });

  test('is refused where all timetables together would be too large, until another shrinks', async () => {
    const { services } = depot.service;
    const line = await depot.line();
    for (const [i, size] of [302_500, 302_500, 302_500, 90_000].entries()) await reserve(services, `large${i}`, size);
    expect((await line.send(many(10), { daysAhead: 400 })).body.detail).toContain('limit is 1,000,000');
    for (const i of [0, 1, 2, 3]) await reserve(services, `large${i}`, 0);
    expect((await line.send(many(10), { daysAhead: 400 })).status).toBe(202);
    await line.put([]);
  });
});
