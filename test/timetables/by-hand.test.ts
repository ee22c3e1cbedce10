import { expect, test } from 'vitest';
import { smallRoute } from '../support/service.ts';
import { counter, useShop } from '../support/shop.ts';

const { stops } = smallRoute();
const shop = useShop({
  four: smallRoute({ stops: stops.toSpliced(1, 0, { id: 'X', minutesAfterStart: 5 }) }),
  slow: smallRoute({ stops: stops.map(({ id }, i) => ({ id, minutesAfterStart: 30 * i })) }),
});

/** Makes it the route's only run, and gives tomorrow's departure. */
async function run(route, id, more = {}) {
  await shop.service.admin('PUT', `/v1/routes/${route}/timetable`, {
    daysAhead: 2,
    runs: [{ id, time: '08:00', ...more }],
  });
  await shop.service.settle();
  return counter(shop.service, `${id}-20300102`);
}

const conflictsOf = async (route) =>
  (await shop.service.admin('GET', `/v1/routes/${route}/timetable`)).body.conflicts.map(({ departure }) => departure);

test("new minutes keep the timetable's waits at the stops, but not over the operator's own arrivals", async () => {
  const departure = await run('small', 'waiting', { minutes: [0, 10, 20], arrivals: [0, 8, 20] });
  const arrivalsAfter = async (patch) => (await departure.patch(patch)).body.arrivals;
  expect(await arrivalsAfter({ minutes: [0, 30, 60] })).toEqual([0, 28, 60]);
  expect(await arrivalsAfter({ minutes: [0, 20, 45] })).toEqual([0, 18, 45]);
  await departure.patch({ arrivals: [0, 15, 44] });
  expect(await arrivalsAfter({ minutes: [0, 21, 45] })).toEqual([0, 15, 44]);
});

test("a booked departure that is patched onto its run's new route takes the run's times there, and is settled", async () => {
  const departure = await run('small', 'moving');
  const { body: booking } = await departure.buy('B', 'C');
  await run('four', 'moving', { minutes: [0, 20, 50, 80] });
  expect(await conflictsOf('four')).toEqual([departure.id]);
  await departure.patch({ route: 'four' });
  expect((await departure.read(booking)).body.boardsAt).toBe('2030-01-02T07:50:00.000Z');
  expect(await conflictsOf('four')).toEqual([]);
});

test("on another route of the operator's choice, it takes that route's times in place of its old route's", async () => {
  const departure = await run('small', 'plain');
  await departure.patch({ route: 'slow' });
  expect((await departure.ask('B', 'C')).body.boardsAt).toBe('2030-01-02T07:30:00.000Z');
});

test("a departure that is made by hand in place of a run's is a conflict", async () => {
  const departure = await run('small', 'replaced');
  await shop.service.admin('DELETE', departure.path);
  await shop.service.admin('PUT', departure.path, { route: 'small', departsAt: '2030-01-02T12:00:00Z' });
  await shop.service.settle();
  expect(await conflictsOf('small')).toEqual([departure.id]);
});
