import { expect, test } from 'vitest';
import { departureStream, drawClients, weekOfStarts } from '../../lib/simulation/clients.ts';
import { drawGamma, seededRandom } from '../../lib/simulation/random.ts';
import { mean } from '../../lib/simulation/statistics.ts';
import { payUpTo, smallMarket, uniformUpTo } from './routes.ts';

const acceptance = uniformUpTo(100);
const oneLeg = (fields) => smallMarket({ seats: 3, clients: 10, relations: { AB: { acceptance } }, ...fields });
const meanOf = (items, value) => mean(Float64Array.from(items, value));

test('clients follow the demand curve, popularity, party sizes and profiles of their route', () => {
  const market = smallMarket({
    stops: 'ABC',
    seats: 3,
    clients: 0,
    demand: [
      { hoursBefore: 10, perHour: 0 },
      { hoursBefore: 0, perHour: 4 },
    ],
    partySizes: { 1: 4, 3: 1 },
    relations: {
      AB: { popularity: 3, acceptance },
      BC: { popularity: 0, acceptance },
      AC: { acceptance: [{ price: 50, probability: 0.6 }] },
    },
  });
  const random = seededRandom(1);
  const clients = Array.from({ length: 2000 }, () => drawClients(market, random, 1.5)).flat();
  const share = (condition) => clients.filter(condition).length / clients.length;
  expect(clients.length / 60_000).toBeCloseTo(1, 1.7);
  expect(share((client) => client.hoursBefore > 5)).toBeCloseTo(0.25, 2);
  expect(share((client) => client.seats === 3)).toBeCloseTo(0.2, 2);
  expect(share((client) => client.relation.from === 'B')).toBe(0);
  expect(share((client) => client.relation.to === 'B' && client.willingToPay >= 30)).toBeCloseTo(0.75 * 0.7, 2);
  expect(share((client) => client.relation.to === 'C' && client.willingToPay >= 0)).toBeCloseTo(0.25 * 0.6, 2);
});

test('a period replaces popularity and acceptance, and willingness applies on top', () => {
  const market = smallMarket({
    stops: 'ABC',
    seats: 3,
    clients: 20_000,
    willingness: [
      { hoursBefore: 100, factor: 1 },
      { hoursBefore: 0, factor: 2 },
    ],
    relations: {
      AB: { acceptance: payUpTo(10), periods: [{ hoursBefore: 40, popularity: 3, acceptance: payUpTo(30) }] },
      BC: { acceptance: payUpTo(10) },
    },
  });
  const clients = drawClients(market, seededRandom(1));
  const isShort = ({ relation }) => relation.to === 'B';
  const isLate = ({ hoursBefore }) => hoursBefore <= 40;
  const expected = (client) => (isShort(client) && isLate(client) ? 30 : 10) * (2 - client.hoursBefore / 100);
  expect(clients.filter((client) => Math.abs(client.willingToPay - expected(client)) > 1e-9)).toEqual([]);
  expect(meanOf(clients.filter(isLate), isShort)).toBeCloseTo(0.75, 1.5);
  expect(
    meanOf(
      clients.filter((client) => !isLate(client)),
      isShort,
    ),
  ).toBeCloseTo(0.5, 1.5);
});

test('a gamma variate of spread 1 is exponential, and one of spread 0 is 1', () => {
  const random = seededRandom(1);
  const variates = Array.from({ length: 40_000 }, () => drawGamma(1, random));
  for (const x of [0.1, 1, 3]) expect(meanOf(variates, (one) => one > x)).toBeCloseTo(Math.exp(-x), 2);
  expect(drawGamma(0, random)).toBe(1);
});

test("with a spread, a departure's clients are negative binomial, and Poisson around its true factor", () => {
  const departures = Array.from({ length: 10_000 }, departureStream(oneLeg({ demandSpread: 0.4 }), 1));
  expect(meanOf(departures, ({ clients }) => clients.length) / 10).toBeCloseTo(1, 1.5);
  expect(meanOf(departures, ({ clients }) => (clients.length - 10) ** 2) / (10 + 4 ** 2)).toBeCloseTo(1, 1);
  expect(meanOf(departures, ({ clients, demandFactor }) => (clients.length - 10 * demandFactor) ** 2) / 10).toBeCloseTo(
    1,
    1,
  );
});

test('departures start on every weekday at the listed hours, by the local clock, and have their factors', () => {
  const market = oneLeg({ timeZone: 'Asia/Kolkata', weekdays: { fri: 3 }, hours: { 1: 2, 23: 0.5 } });
  const clock = new Intl.DateTimeFormat('en', {
    timeZone: 'Asia/Kolkata',
    weekday: 'short',
    hour: 'numeric',
    hourCycle: 'h23',
  });
  const departures = Array.from({ length: 200 }, departureStream(market, 1));
  const factors = Object.fromEntries(
    departures.map(({ departsAt, demandFactor }) => [clock.format(departsAt).replace(',', ''), demandFactor]),
  );
  expect(Object.keys(factors)).toHaveLength(14);
  expect(factors).toMatchObject({ 'Fri 01': 6, 'Fri 23': 1.5, 'Sat 01': 2, 'Thu 23': 0.5 });
  expect(weekOfStarts(oneLeg({}), market)).toHaveLength(14);
});

test('a route whose departures are all alike gets from a stream just the clients of its seed', () => {
  const [market, random] = [oneLeg({}), seededRandom(5)];
  const next = departureStream(market, 5);
  for (let i = 0; i < 3; i++) expect(next().clients).toEqual(drawClients(market, random));
});
