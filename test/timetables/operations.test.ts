import { describe, expect, test } from 'vitest';
import { conflictsAmong } from '../../lib/timetables/conflicts.ts';
import { smallRoute } from '../support/service.ts';
import { outcome } from '../support/shop.ts';
import { longerRoute, useDepot } from './depot.ts';

const depot = useDepot();
const A = { id: 'a', time: '08:30' };
const at = (time) => [{ ...A, time }];
const get = async (path) => depot.bare((await depot.service.admin('GET', path)).body);

async function settle(departure, choice) {
  const answer = await depot.service.admin('POST', `${departure.path}/settle`, { choice });
  await depot.service.settle();
  return outcome(answer);
}

/** A line whose departure of 2 January is booked for 08:30, while its timetable says 09:00. */
async function inConflict() {
  const line = await depot.line();
  await line.put([A]);
  const departure = depot.departure('a', 2);
  const booking = (await departure.sell()).body;
  await line.put(at('09:00'));
  expect(await line.conflicts()).toEqual(['a-20300102']);
  return { line, departure, booking };
}

describe('a conflict', () => {
  test('that follows the timetable takes its passengers along, and tells the booking site', async () => {
    const { line, departure, booking } = await inConflict();
    for (const _ of [1, 2]) expect(await settle(departure, 'follow')).toBe('204');
    expect((await departure.read(booking)).body.boardsAt).toMatch(/^2030-01-02T08:00/);
    expect(await line.conflicts()).toEqual([]);
    const { items } = (await depot.service.sales('GET', `/v1/events?subject=departures/${departure.id}`)).body;
    expect(items).toMatchObject([
      { type: 'departure.changed', change: { after: { departsAt: '2030-01-02T09:00:00+01:00' } } },
    ]);
    expect((await line.put(at('09:30'))).conflicts).toHaveLength(1);
  });

  test('that is kept stays settled until the timetable changes for that day again', async () => {
    const { line, departure } = await inConflict();
    expect(await settle(departure, 'keep')).toBe('204');
    expect((await line.put([{ ...A, time: '09:00', except: ['2030-01-03'] }])).conflicts).toEqual([]);
    expect(await line.times()).toEqual(['a 01 09:00', 'a 02 08:30']);
    expect((await line.put([])).conflicts).toHaveLength(1);
    expect(await settle(departure, 'follow')).toBe('409 seats-in-use');
    await depot.service.admin('POST', `${departure.path}/cancel`);
    expect(await line.conflicts()).toEqual([]);
  });

  test.each([
    ["the timetable's time, which is then the timetable's again", '2030-01-02T08:00:00Z', 1],
    ["a time of the operator's own, which stays", '2030-01-02T08:05:00Z', 0],
  ])('is settled by an edit to %s', async (_, departsAt, later) => {
    const { line, departure } = await inConflict();
    await departure.patch({ departsAt });
    expect(await line.conflicts()).toEqual([]);
    for (const time of ['10:00', '11:00']) expect((await line.put(at(time))).conflicts).toHaveLength(later);
  });

  test("over a departure made by hand ends with the operator's choice", async () => {
    const line = await depot.line();
    const [given, kept] = [depot.departure('a', 1), depot.departure('a', 2)];
    for (const { path } of [given, kept]) {
      await depot.service.admin('PUT', path, { route: line.id, departsAt: '2030-01-02T20:00:00+01:00' });
    }
    await line.put([A], { daysAhead: 1 });
    await settle(given, 'follow');
    await settle(kept, 'keep');
    expect((await line.put(at('09:00'), { daysAhead: 1 })).conflicts).toEqual([]);
    expect(await line.times()).toEqual(['a 01 09:00', 'a 02 20:00']);
  });
});

test('the conflicts of all lines are listed by date, and found among departures with one query', async () => {
  const { service } = depot;
  const lines = [await depot.line('one'), await depot.line('two')];
  const late = { time: '08:30', from: '2030-01-08' };
  for (const [i, line] of lines.entries()) await line.put([{ ...late, id: `r${i}` }], { daysAhead: 9 });
  const booked = [depot.departure('r1', 8), depot.departure('r0', 9), depot.departure('r1', 10)];
  for (const departure of booked) await departure.sell();
  await lines[0].put([], { daysAhead: 9 });
  await lines[1].put([{ ...late, id: 'r1', time: '24:10' }], { daysAhead: 9 });

  const first = (await service.admin('GET', '/v1/conflicts?from=2030-01-08&limit=2')).body;
  expect(depot.bare(first.items)).toEqual([
    {
      departure: 'r1-20300108',
      route: 'two',
      departsAt: '2030-01-08T08:30:00+01:00',
      kind: 'changed',
      reason: 'It has been booked, but the timetable now starts it at 2030-01-09 00:10, not 2030-01-08 08:30.',
      timetable: { route: 'two', departsAt: '2030-01-09T00:10:00+01:00', minutes: [0, 10, 20], arrivals: [0, 10, 20] },
    },
    expect.objectContaining({ departure: 'r0-20300109', kind: 'removed' }),
  ]);
  expect(await get(`/v1/conflicts?from=2030-01-08&cursor=${first.next}`)).toMatchObject({
    items: [{ departure: 'r1-20300110' }],
  });
  expect((await get(`/v1/conflicts?route=${lines[1].id}&to=2030-01-09`)).items).toHaveLength(1);

  const departures = await service.services.departures.getAll([booked[1].id, depot.departure('r1', 9).id]);
  service.calls = [];
  expect([...(await conflictsAmong(service.services, departures)).keys()]).toEqual([booked[1].id]);
  expect(service.calls.map(({ command }) => command)).toEqual(['Query']);
});

test('a run is retimed from a date on under the same ids, after a warning of who is booked', async () => {
  const line = await depot.line();
  await line.put([A], { daysAhead: 3 });
  for (const day of [1, 3]) await depot.departure('a', day).sell('A', 'B', { seats: 2 });
  const retime = async (body, run = 'a') => {
    const answer = await depot.service.admin('POST', `/v1/routes/${line.id}/runs/${depot.id(run)}/retime`, body);
    await depot.service.settle();
    return depot.bare(answer.body);
  };
  const request = { from: '2030-01-02', time: '08:45' };
  const booked = [
    {
      departure: 'a-20300103',
      departsAt: '2030-01-03T08:30:00+01:00',
      newDepartsAt: '2030-01-03T08:45:00+01:00',
      seats: 2,
    },
  ];
  expect(await retime({ ...request, preview: true })).toEqual({ booked });
  expect((await line.get()).runs).toEqual([A]);
  for (const _ of [1, 2]) expect(await retime(request)).toEqual({ booked });
  expect(await line.get()).toMatchObject({
    runs: [{ ...A, retimed: [request] }],
    conflicts: [{ departure: 'a-20300103' }],
  });
  expect(await line.times()).toEqual(['a 01 08:30', 'a 02 08:45', 'a 03 08:30', 'a 04 08:45']);
  await retime({ ...request, time: '08:30' });
  expect(await line.get()).toMatchObject({ conflicts: [] });
  expect((await line.get()).runs).toEqual([A]);
  expect(await retime(request, 'other')).toMatchObject({ code: 'not-found' });
});

describe('a line that is handed over', () => {
  const send = (line, body) =>
    depot.service.admin('POST', `/v1/routes/${line.id}/handover`, { to: depot.id('next'), ...body });

  /** Every request is sent twice, as if its first answer was lost. */
  async function handOver(line, route) {
    const statuses = [];
    for (;;) {
      const first = depot.bare((await send(line, { route })).body);
      expect((await send(line, { route })).status).toBe(200);
      statuses.push(first.status);
      if (first.status === 'done') return { ...first, statuses };
      await depot.service.settle();
    }
  }

  test('gains a stop under its bookings, and is on sale all the while', async () => {
    const [line, next] = [await depot.line(), depot.lineOf('next')];
    await line.put([{ ...A, minutes: [0, 12, 24] }], { source: { notes: 1 } });
    const [booked, own] = [depot.departure('a', 2), depot.departure('own', 3)];
    const booking = (await booked.buy('B', 'C')).body;
    await depot.service.admin('PUT', own.path, { route: line.id, departsAt: '2030-01-03T20:00:00+01:00' });
    await depot.service.admin('PUT', '/v1/rules/holiday', { routes: [line.id], priceFactor: 1.2 });
    await send(line, { route: longerRoute() });
    expect((await depot.departure('a', 1).ask()).body.available).toBe(true);

    expect(await handOver(line, longerRoute())).toEqual({
      statuses: ['solving', 'moving', 'done'],
      status: 'done',
      moved: ['a-20300102', 'own-20300103'],
      left: [],
    });
    expect(await line.get()).toMatchObject({ runs: [], source: { notes: 1 }, conflicts: [] });
    expect(await next.get()).toMatchObject({ runs: [{ ...A, minutes: [0, 7, 17, 29] }], conflicts: [] });
    expect([await line.times(), await next.times()]).toEqual([
      [],
      ['a 01 08:30', 'a 02 08:30', 'a 03 08:30', 'own 03 20:00'],
    ]);
    expect((await booked.read(booking)).body).toMatchObject({
      total: booking.total,
      boardsAt: expect.stringContaining('T07:47'),
    });
    expect((await booked.buy('A', 'X')).status).toBe(201);
    expect((await get('/v1/rules/holiday')).routes).toEqual(['line', 'next']);
    expect((await next.put([{ ...A, minutes: [0, 8, 18, 30] }])).conflicts).toHaveLength(1);
  });

  test('leaves behind a departure whose passengers would lose their stop, and says why', async () => {
    const line = await depot.line('line', longerRoute());
    await line.put([A]);
    const { id } = depot.bare((await depot.departure('a', 2).sell('A', 'X')).body);
    expect((await handOver(line, smallRoute())).left).toEqual([
      { departure: 'a-20300102', reason: expect.stringContaining(id) },
    ]);
    expect(await depot.lineOf('next').conflicts()).toEqual(['a-20300102']);
  });

  test('goes to no route that is not its own successor', async () => {
    const line = await depot.line();
    await depot.line('taken');
    const reversed = smallRoute({
      stops: ['C', 'B', 'A'].map((id) => ({ id })),
      relations: [{ ...smallRoute().relations[0], from: 'C' }],
    });
    for (const route of [longerRoute({ currency: 'PLN' }), longerRoute({ timeZone: 'UTC' }), reversed]) {
      expect((await send(line, { route })).body).toMatchObject({ status: 400, errors: [{ path: 'route' }] });
    }
    expect(outcome(await send(line, {}))).toBe('404 not-found');
    expect(outcome(await send(line, { to: line.id }))).toBe('400 invalid-request');
    expect(outcome(await send(line, { to: depot.id('taken'), route: longerRoute() }))).toBe('409 route-in-use');
  });
});
