// Random synthetic networks, on which every journey is also found by trying every pair of rides.
import { expect, test } from 'vitest';
import { seededRandom } from '../../../lib/simulation/random.ts';
import { allJourneys, at, depart, line } from '../../network/fixtures.ts';
import { counter, DEPARTS, iso, MINUTE, useShop } from '../../support/shop.ts';

const shop = useShop();
const SEATS = 3;

/** Gives every ride of the network, with times and totals that don't come from the service. */
async function randomNetwork(seed, { stops, routes, runs, fullShare, ownTimesShare }) {
  const random = seededRandom(seed);
  const below = (count) => Math.floor(random() * count);
  // On a coarse grid, so that many journeys have the same times and many changes are only just possible.
  const timesFor = (calls) => {
    const [minutes, arrivals] = [[0], [0]];
    for (let i = 1; i < calls.length; i++) {
      arrivals.push(minutes[i - 1] + 15 * (1 + below(4)));
      minutes.push(arrivals[i] + 15 * below(2));
    }
    return { minutes, arrivals };
  };
  const rides = [];
  for (let r = 0; r < routes; r++) {
    const [id, fare] = [`n${seed}r${r}`, 5 + below(10)];
    const calls = stops
      .map((stop) => [random(), stop])
      .sort(([a], [b]) => a - b)
      .slice(0, 3 + below(2))
      .map(([, stop]) => stop);
    const usual = timesFor(calls);
    const timed = calls.map((id, i) => ({
      id,
      minutesAfterStart: usual.minutes[i],
      arrivesAfterStart: usual.arrivals[i],
    }));
    const route = line(timed, { fare, sells: (from, to) => (from === calls[0] && to === calls[1]) || random() < 0.85 });
    await shop.service.putRoute(id, route);
    for (let d = 0; d < runs; d++) {
      const [departure, start] = [`${id}d${d}`, 15 * below(48)];
      const own = random() < ownTimesShare ? timesFor(calls) : undefined;
      const closed = random() < 0.1;
      await depart(shop.service, departure, id, start, { ...own, closed });
      const full = random() < fullShare ? route.relations[below(route.relations.length)] : undefined;
      if (full) await counter(shop.service, departure).sell(full.from, full.to, { seats: SEATS });
      const { minutes, arrivals } = own ?? usual;
      for (const { from, to } of route.relations) {
        const [i, j] = [calls.indexOf(from), calls.indexOf(to)];
        const isFull = full && i < calls.indexOf(full.to) && calls.indexOf(full.from) < j;
        const total = closed || isFull ? undefined : 100 * fare * (j - i);
        rides.push({ departure, from, to, boards: start + minutes[i], arrives: start + arrivals[j], total });
      }
    }
  }
  return rides;
}

function bruteForce(rides, from, to, { after, before, minChange }) {
  const firsts = rides.filter((ride) => ride.from === from && after <= ride.boards && ride.boards < before);
  const connects = (a, b) =>
    a.to === b.from &&
    b.to === to &&
    a.departure !== b.departure &&
    b.boards - a.arrives >= minChange &&
    b.boards - a.arrives <= 240;
  const all = firsts
    .flatMap((first) =>
      first.to === to ? [[first]] : rides.filter((second) => connects(first, second)).map((second) => [first, second]),
    )
    .map((own, index) => ({
      index,
      changes: own.length - 1,
      boards: own[0].boards,
      arrives: own.at(-1).arrives,
      total: own.every(({ total }) => total) ? own.reduce((sum, { total }) => sum + total, 0) : undefined,
    }));
  const rank = ({ total = 1e9, changes, index }) =>
    (total === 1e9 ? 1e13 : 0) + (changes ? 1e6 * (total % 1e9) + index + 1 : 0);
  const beats = (other, own) =>
    other.boards === own.boards && other.arrives === own.arrives
      ? rank(other) < rank(own)
      : other.total !== undefined && other.boards >= own.boards && other.arrives <= own.arrives;
  return all
    .filter((own) => own.changes === 0 || !all.some((other) => beats(other, own)))
    .map(({ boards, arrives, changes, total }) => `${at(boards)} ${at(arrives)} ${changes} ${total}`)
    .sort();
}

test.each([
  [1, { routes: 6, runs: 8, fullShare: 0.15, ownTimesShare: 0.4, minChange: 15 }],
  [2, { routes: 5, runs: 22, fullShare: 0.8, ownTimesShare: 0.3, minChange: 0 }],
  [3, { routes: 7, runs: 5, fullShare: 0.1, ownTimesShare: 0, minChange: 30 }],
])('network %i has the journeys that brute force finds', async (seed, { minChange, ...size }) => {
  const stops = [...'ABCDE'].map((stop) => stop + seed);
  const rides = await randomNetwork(seed, { stops, ...size });
  await shop.service.admin('PUT', '/v1/settings', { minChangeMinutes: minChange });
  const counts = [];
  let withChange = 0;
  for (const [i, from] of stops.entries()) {
    for (const to of stops.filter((stop) => stop !== from)) {
      const [after, before] = i % 2 ? [120, 480] : [0, 1440];
      const items = await allJourneys(shop.service, from, to, { after: at(after), before: at(before) });
      const shown = items.map(
        ({ boardsAt, arrivesAt, rides, total }) => `${boardsAt} ${arrivesAt} ${rides.length - 1} ${total?.amount}`,
      );
      expect(shown.toSorted(), `${from} to ${to}`).toEqual(bruteForce(rides, from, to, { after, before, minChange }));
      expect(items.map(({ boardsAt }) => boardsAt)).toEqual(items.map(({ boardsAt }) => boardsAt).sort());
      counts.push(items.length);
      withChange += items.filter(({ rides }) => rides.length === 2).length;
    }
  }
  expect(withChange).toBeGreaterThan(20);
  // The network of full departures is also the one that needs a second page.
  if (seed === 2) expect(Math.max(...counts)).toBeGreaterThan(50);

  // The day begins an hour before `DEPARTS` in Warsaw.
  const date = iso(DEPARTS + 60 * MINUTE).slice(0, 10);
  for (const to of stops.slice(1)) {
    const { body } = await shop.service.sales('POST', '/v1/calendars', {
      from: stops[0],
      to,
      firstDate: date,
      lastDate: date,
    });
    const totals = bruteForce(rides, stops[0], to, { after: -60, before: 1380, minChange }).map((text) =>
      Number(text.split(' ')[3]),
    );
    expect(body.items[0].total?.amount).toBe(totals.filter(Boolean).sort((a, b) => a - b)[0]);
  }
});
