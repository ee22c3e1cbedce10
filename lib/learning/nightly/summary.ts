// What one refit changed, in the words of a ticket office.
import { usualFare } from '../../route/acceptance.ts';
import type { Market, MarketRelation } from '../../route/market.ts';
import { counted, decimal, percent } from '../../text/quantities.ts';
import { CALENDAR_FIELDS, type CalendarField, factorsOf } from '../fit/calendar.ts';

/** Smaller changes go unmentioned. */
const NOTABLE = 0.02;
/** What clients pay is averaged over so many moments, with as many clients around each. */
const MOMENTS = 16;
const NAME_LENGTH = 40;
const DAYS = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];

const isNotable = (ratio: number): boolean => Math.abs(ratio - 1) >= NOTABLE && Number.isFinite(ratio);
const moreOrLess = (ratio: number): string => `${percent(Math.abs(ratio - 1))} ${ratio > 1 ? 'more' : 'less'}`;

function placeOfFurthest(ratios: readonly number[]): number {
  const distances = ratios.map((ratio) => (Number.isFinite(ratio) ? Math.abs(ratio - 1) : 0));
  return distances.indexOf(Math.max(...distances));
}

function tripName({ route }: Market, { firstLeg, endLeg }: MarketRelation): string {
  const nameOf = (position: number): string => {
    const { name, id } = route.stops[position];
    return [...(name || id)].slice(0, NAME_LENGTH).join('');
  };
  return `${nameOf(firstLeg)} → ${nameOf(endLeg)}`;
}

/** By relation, what its middle client pays, summed over the clients of `crowd`. */
function takings(market: Market, crowd: Market): number[] {
  const { demand } = crowd;
  const sums = market.relations.map(() => 0);
  for (let moment = 0.5; moment < MOMENTS; moment++) {
    const hours = demand.hoursWhenLeft((demand.total * moment) / MOMENTS);
    for (const { index, acceptance } of market.relationsAt(hours)) {
      sums[index] += crowd.relationsAt(hours)[index].share * usualFare(acceptance) * market.willingness(hours);
    }
  }
  return sums;
}

function* fareChanges(before: Market, after: Market): Iterable<string> {
  const [old, now] = [before, after].map((market) => takings(market, after));
  const overall = now.reduce((sum, value) => sum + value) / old.reduce((sum, value) => sum + value);
  if (isNotable(overall)) yield `Clients will pay ${moreOrLess(overall)} than was thought.`;
  const ratios = now.map((value, r) => value / old[r]);
  const furthest = placeOfFurthest(ratios);
  if (isNotable(ratios[furthest]) && isNotable(ratios[furthest] / overall)) {
    yield `On ${tripName(after, after.relations[furthest])}, clients will pay ${moreOrLess(ratios[furthest])}.`;
  }
  const [was, is] = [before, after].map((one) => one.willingness(0) / one.willingness(Number.POSITIVE_INFINITY));
  if (isNotable(is / was)) {
    yield `The last clients pay ${decimal(is, 2)} times what the first do (was ${decimal(was, 2)}).`;
  }
}

const DEPARTURES: Record<CalendarField, (level: number) => string> = {
  weekdays: (day) => `on ${DAYS[day]}s`,
  hours: (hour) => `from ${hour}:00 to ${hour}:59`,
};

function* demandChanges(before: Market, after: Market): Iterable<string> {
  const [was, is] = [before, after].map(({ demand }) => demand.total);
  if (Math.abs(is - was) > NOTABLE * was) {
    yield `${decimal(is, 1)} clients ask about a departure (was ${decimal(was, 1)}).`;
  }
  for (const field of CALENDAR_FIELDS) {
    const [old, now] = [before, after].map(({ route }) => factorsOf(route, field));
    const level = placeOfFurthest(now.map((factor, i) => factor / old[i]));
    if (!isNotable(now[level] / old[level])) continue;
    const factors = `${decimal(now[level], 2)} times the usual demand (was ${decimal(old[level], 2)})`;
    yield `Departures ${DEPARTURES[field](level)} have ${factors}.`;
  }
  const [old, now] = [before, after].map(({ route }) => route.demandSpread ?? 0);
  if (Math.abs(now - old) >= NOTABLE)
    yield `Demand differs by ${percent(now)} between departures (was ${percent(old)}).`;
}

/** A few sentences. Both markets must list the same relations. */
export function summaryOf(before: Market, after: Market, clients: number): string {
  const changes = [...fareChanges(before, after), ...demandChanges(before, after)];
  return [
    `Learned from ${counted(clients, 'client')}.`,
    ...(changes.length > 0 ? changes : ['Little has changed.']),
  ].join(' ');
}
