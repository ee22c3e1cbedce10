// A synthetic network of four lines, with three weeks of sales behind it. The towns are real; all else is made up.
import { startingRoute } from '../../lib/gtfs/starting-route.ts';
import { DemandCurve } from '../../lib/route/demand.ts';
import { seededRandom } from '../../lib/simulation/random.ts';
import { NOW } from './stage.ts';

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const OPENED = NOW - 24 * DAY;
const DAYS_AHEAD = 38;

const NAMES = {
  krakow: 'Kraków',
  myslenice: 'Myślenice',
  rabka: 'Rabka-Zdrój',
  'nowy-targ': 'Nowy Targ',
  zakopane: 'Zakopane',
  kroscienko: 'Krościenko nad Dunajcem',
  szczawnica: 'Szczawnica',
  airport: 'Kraków Airport',
  wieliczka: 'Wieliczka',
};

const coach = { seats: 51, clients: 36 };
const minibus = { seats: 19, clients: 14 };

/** Stops with their minutes after the start. */
const LINES = {
  tatra: {
    ...coach,
    name: 'Tatra Express',
    times: ['08:00', '15:00'],
    stops: { krakow: 0, myslenice: 35, rabka: 70, 'nowy-targ': 95, zakopane: 125 },
  },
  'tatra-back': {
    ...coach,
    name: 'Tatra Express',
    times: ['11:30'],
    stops: { zakopane: 0, 'nowy-targ': 30, krakow: 120 },
  },
  pieniny: {
    ...minibus,
    name: 'Pieniny Minibus',
    times: ['10:15', '17:15'],
    stops: { 'nowy-targ': 0, kroscienko: 40, szczawnica: 55 },
  },
  salt: {
    ...minibus,
    name: 'Salt Mine Shuttle',
    times: ['09:10', '13:10'],
    stops: { airport: 0, krakow: 30, wieliczka: 60 },
  },
};

/** Demand as a multiple of the usual, where it is far from that. */
const SURPRISES = {
  'tatra-1500-20300208': 2.6,
  'tatra-0800-20300209': 3.4,
  'tatra-back-1130-20300207': 0,
  'pieniny-1015-20300206': 2.2,
};

const FIRST_NAMES = [
  'Anna',
  'Piotr',
  'Zofia',
  'Łukasz',
  'Marta',
  'Jonas',
  'Olena',
  'Tomáš',
  'Ingrid',
  'Paweł',
  'Chloé',
];
const LAST_NAMES = [
  'Nowak',
  'Wójcik',
  'Berg',
  'Koval',
  'Mazur',
  'Dvořák',
  'Król',
  'Lindqvist',
  'Zając',
  'Bąk',
  'Moreau',
  'Sowa',
  'Kurek',
];

export const passengerName = (i) => `${FIRST_NAMES[i % FIRST_NAMES.length]} ${LAST_NAMES[i % LAST_NAMES.length]}`;

export const zloty = (major) => ({ amount: Math.round(100 * major), currency: 'PLN', scale: 2 });

function routeOf({ name, seats, clients, stops: minutes }) {
  const stops = Object.entries(minutes).map(([id, minutesAfterStart]) => ({ id, name: NAMES[id], minutesAfterStart }));
  const fares = stops.flatMap((from, i) =>
    stops.slice(i + 1).map((to) => ({
      from: from.id,
      to: to.id,
      fare: Math.round((to.minutesAfterStart - from.minutesAfterStart) ** 0.8),
    })),
  );
  const outline = {
    name,
    currency: 'PLN',
    timeZone: 'Europe/Warsaw',
    seats,
    stops,
    fares,
    daysOnSale: 10,
    clients,
    learn: true,
  };
  return { ...startingRoute(outline), partySizes: { 2: 1, 3: 1, 4: 1 }, occupancy: { kind: 'windows', width: 1 } };
}

/** Half of the clients who have come by now buy, evenly spread over the demand curve. */
function salesOn({ id, departsAt }, route, random) {
  const demand = new DemandCurve(route.demand);
  const start = Date.parse(departsAt);
  const weekend = [0, 5, 6].includes(new Date(start).getUTCDay()) && start < NOW ? 1.3 : 1;
  const factor = SURPRISES[id] ?? weekend * (0.85 + 0.3 * random());
  // Past departures matter only by their totals, so three parties share a booking there, to save time.
  const together = start < NOW ? 3 : 1;
  const sales = [];
  for (let asked = 1 / factor; asked < demand.total; asked += (2 * together) / factor) {
    const hours = demand.hoursWhenLeft(demand.total - asked);
    const { from, to, usualFare } = route.relations[Math.floor(random() * route.relations.length)];
    const price = zloty(Math.round(usualFare * (0.85 + (0.4 * asked) / demand.total)));
    sales.push({
      at: start - hours * HOUR,
      id,
      body: { from, to, price, seats: 2 * together + Math.floor((2 * together + 1) * random()), demand: true },
    });
  }
  return sales.filter(({ at }) => at < NOW);
}

/** A revision as a night's learning would publish it: more clients, who pay more. */
async function learn({ service, settle }, id, route) {
  const learned = structuredClone(route);
  for (const point of learned.demand) point.perHour *= 1.1;
  for (const { acceptance } of learned.relations)
    for (const point of acceptance) point.price = Math.round(point.price * 1.08);
  await service.services.catalogue.publish(id, learned, { author: 'learning', actor: 'learning' });
  await settle();
}

export async function seedNetwork(stage) {
  const { service, call, settle } = stage;
  const random = seededRandom(1);
  service.clock.now = OPENED;
  const sales = [];
  for (const [id, line] of Object.entries(LINES)) {
    const route = routeOf(line);
    const runs = line.times.map((time) => ({
      id: `${id}-${time.replace(':', '')}`,
      time,
      from: id === 'tatra' ? '2030-01-14' : '2030-02-06',
    }));
    await call('PUT', `/routes/${id}`, route);
    await call('PUT', `/routes/${id}/timetable`, { daysAhead: DAYS_AHEAD, runs });
    await settle();
    const { items } = await call('GET', `/departures?route=${id}&limit=100`);
    sales.push(...items.flatMap((departure) => salesOn(departure, route, random)));
  }
  await call('PUT', '/settings', {
    passengerTypes: { child: { factor: 0.5 } },
    refunds: [
      { hoursBefore: 24, share: 0.8 },
      { hoursBefore: 2, share: 0.5 },
    ],
  });
  for (const [i, { at, id, body }] of sales.sort((a, b) => a.at - b.at).entries()) {
    service.clock.now = Math.max(at, OPENED + HOUR);
    const { status, text } = await service.admin('POST', `/v1/departures/${id}/bookings`, {
      ...body,
      key: `sale-${i}`,
      reference: passengerName(i),
    });
    if (status !== 201 && !text.includes('sold-out')) throw new Error(text);
  }
  service.clock.now = NOW;
  await learn(stage, 'tatra', routeOf(LINES.tatra));
}

/** An order at the current fare, as a booking site places it. */
export async function order({ call }, departure, from, to, { passengers = { adult: 1 }, ...customer } = {}) {
  const { quote } = await call('POST', '/quotes', { departure, from, to, passengers });
  return call('POST', '/orders', { quotes: [quote], ...customer });
}
