// The rules of a route that span several fields. Each yields what it finds wrong.
import { currencyScale, exactMinor, toMajor } from '../common/currency.ts';
import { formatPath, type Issue, show } from '../common/input-error.ts';
import { DemandCurve } from './demand.ts';
import { ROUTE_LIMITS } from './limits.ts';
import { WEEKDAYS } from './local-time.ts';
import { periodEdges, relationIn } from './periods.ts';
import type { AcceptancePoint, Relation, Route } from './schema.ts';

function* stopIssues({ stops }: Route): Iterable<Issue> {
  let latest = 0;
  for (const [i, { id, minutesAfterStart, arrivesAfterStart, lat, lon }] of stops.entries()) {
    const first = stops.findIndex((stop) => stop.id === id);
    if (first < i) yield { path: `stops[${i}].id`, message: `${show(id)} is already the id of stops[${first}]` };
    if ((lat === undefined) !== (lon === undefined)) {
      yield { path: `stops[${i}]`, message: 'has only one of lat and lon; give both or neither' };
    }
    for (const [field, minutes] of Object.entries({ arrivesAfterStart, minutesAfterStart })) {
      if (minutes !== undefined && minutes < latest) {
        const message = `is ${minutes}, before an earlier stop's ${latest}; stops must be in travel order`;
        yield { path: `stops[${i}].${field}`, message };
      }
    }
    if (arrivesAfterStart !== undefined && minutesAfterStart !== undefined && arrivesAfterStart > minutesAfterStart) {
      const message = `is ${arrivesAfterStart}, after the minutesAfterStart of ${minutesAfterStart}; the vehicle must arrive before it leaves`;
      yield { path: `stops[${i}].arrivesAfterStart`, message };
    }
    latest = minutesAfterStart ?? arrivesAfterStart ?? latest;
  }
}

function* repeatedTimes(points: readonly { hoursBefore: number }[], at: string): Iterable<Issue> {
  for (const [i, { hoursBefore }] of points.entries()) {
    const first = points.findIndex((point) => point.hoursBefore === hoursBefore);
    if (first < i) yield { path: `${at}[${i}].hoursBefore`, message: `${hoursBefore} is already in ${at}[${first}]` };
  }
}

function* profileIssues(acceptance: readonly AcceptancePoint[], at: string): Iterable<Issue> {
  for (let i = 1; i < acceptance.length; i++) {
    const [before, point] = [acceptance[i - 1], acceptance[i]];
    const path = `${at}.acceptance[${i}]`;
    if (point.price <= before.price) {
      yield { path, message: `price goes from ${before.price} to ${point.price}; prices must rise` };
    } else if (point.probability > before.probability) {
      const rise = `probability rises from ${before.probability} to ${point.probability}`;
      yield { path, message: `${rise}; it must not rise with the price` };
    }
  }
}

function* fareIssues({ acceptance, periods = [], minPrice, maxPrice }: Relation, at: string): Iterable<Issue> {
  yield* profileIssues(acceptance, at);
  yield* repeatedTimes(periods, `${at}.periods`);
  for (const [i, period] of periods.entries()) yield* profileIssues(period.acceptance ?? [], `${at}.periods[${i}]`);
  if (minPrice !== undefined && maxPrice !== undefined && minPrice > maxPrice) {
    yield { path: `${at}.minPrice`, message: `is ${minPrice}, above the maxPrice of ${maxPrice}` };
  }
}

function* relationIssues({ stops, relations }: Route): Iterable<Issue> {
  const position = new Map(stops.map((stop, i) => [stop.id, i]));
  const listed = new Map<string, number>();
  for (const [i, relation] of relations.entries()) {
    const path = `relations[${i}]`;
    for (const end of ['from', 'to'] as const) {
      if (!position.has(relation[end]))
        yield { path: `${path}.${end}`, message: `${show(relation[end])} is not a stop` };
    }
    const [from, to] = [position.get(relation.from), position.get(relation.to)];
    if (from !== undefined && to !== undefined) {
      const pair = `${show(relation.from)} to ${show(relation.to)}`;
      const twin = listed.get(`${from} ${to}`);
      if (from >= to) yield { path, message: `goes from ${pair}; "to" must come after "from" in the stops` };
      else if (twin !== undefined) yield { path, message: `${pair} is already listed as relations[${twin}]` };
      listed.set(`${from} ${to}`, twin ?? i);
    }
    yield* fareIssues(relation, path);
  }
  if (relations.every((relation) => relation.popularity === 0)) {
    yield { path: 'relations', message: 'every popularity is 0; at least one must be above 0' };
  }
}

function* changeIssues(route: Route): Iterable<Issue> {
  const { relations, willingness, pricing } = route;
  yield* repeatedTimes(willingness ?? [], 'willingness');
  const edges = periodEdges(route);
  if (edges.length > ROUTE_LIMITS.periods) {
    const message = `their periods have ${edges.length} different values of hoursBefore; the limit is ${ROUTE_LIMITS.periods}`;
    yield { path: 'relations', message };
    return;
  }
  for (const hours of edges) {
    if (relations.some((relation) => relationIn(relation, hours).popularity > 0)) continue;
    const message = `every popularity is 0 in the periods that begin ${hours} hours before; at least one must be above 0`;
    yield { path: 'relations', message };
  }
  if (pricing?.method === 'poisson' && (willingness || edges.length > 0)) {
    const why = `which takes clients as alike at every hour, but ${willingness ? 'willingness makes' : 'periods make'} them differ`;
    yield { path: 'pricing.method', message: `is "poisson", ${why}; use "continuous", or leave it out` };
  }
}

function* calendarIssues({ weekdays = {}, hours = {} }: Route): Iterable<Issue> {
  for (const day of Object.keys(weekdays)) {
    if (WEEKDAYS.some((known) => known === day)) continue;
    yield { path: formatPath(['weekdays', day]), message: `a day must be one of ${WEEKDAYS.map(show).join(', ')}` };
  }
  for (const hour of Object.keys(hours)) {
    if (/^(1?\d|2[0-3])$/.test(hour)) continue;
    yield { path: formatPath(['hours', hour]), message: 'an hour must be a whole number from 0 to 23, such as "7"' };
  }
}

function* vehicleIssues({ stops, vehicle }: Route): Iterable<Issue> {
  const lists = vehicle.cost?.legs?.length;
  if (lists !== undefined && lists !== stops.length - 1) {
    const message = `must have one list of costs for each leg: ${stops.length - 1}, not ${lists}`;
    yield { path: 'vehicle.cost.legs', message };
  }
}

function* partyIssues({ partySizes }: Route): Iterable<Issue> {
  if (!partySizes) return;
  for (const size of Object.keys(partySizes)) {
    if (!/^[1-9]\d*$/.test(size) || Number(size) > ROUTE_LIMITS.partySize) {
      const message = `a party size must be a whole number from 1 to ${ROUTE_LIMITS.partySize}`;
      yield { path: formatPath(['partySizes', size]), message };
    }
  }
  if (!Object.values(partySizes).some((weight) => weight > 0)) {
    yield { path: 'partySizes', message: 'at least one size must have a weight above 0' };
  }
}

function* demandIssues({ demand }: Route): Iterable<Issue> {
  yield* repeatedTimes(demand, 'demand');
  const { total } = new DemandCurve(demand);
  if (!(total <= ROUTE_LIMITS.expectedClients * (1 + 1e-12))) {
    const [clients, limit] = [Math.ceil(total), ROUTE_LIMITS.expectedClients].map((n) => n.toLocaleString('en'));
    yield { path: 'demand', message: `adds up to ${clients} expected clients a departure; the limit is ${limit}` };
  }
}

function* priceStepIssues({ currency, pricing = {} }: Route): Iterable<Issue> {
  const scale = currencyScale(currency);
  const unit = toMajor(1, scale);
  const { priceStep = unit, priceOffset = 0 } = pricing;
  for (const [field, amount] of Object.entries({ priceStep, priceOffset })) {
    const minor = exactMinor(amount, scale);
    if (Number.isInteger(minor) && (minor > 0 || amount === 0)) continue;
    const message = `is ${amount}; it must be a multiple of ${unit}, the minor unit of ${currency}`;
    yield { path: `pricing.${field}`, message };
  }
  if (priceOffset >= priceStep) {
    yield {
      path: 'pricing.priceOffset',
      message: `is ${priceOffset}; it must be less than the priceStep of ${priceStep}`,
    };
  }
}

function* segmentIssues({ occupancy, stops }: Route): Iterable<Issue> {
  if (occupancy?.kind !== 'segments') return;
  const uncut = new Set(stops.slice(1, -1).map((stop) => stop.id));
  for (const [i, cut] of occupancy.cuts.entries()) {
    if (!uncut.delete(cut)) {
      const message = `${show(cut)} must be a stop between the first and the last, and be cut only once`;
      yield { path: `occupancy.cuts[${i}]`, message };
    }
  }
}

function* automatonIssues({ occupancy, relations }: Route): Iterable<Issue> {
  if (occupancy?.kind !== 'automaton') return;
  const { initial, states } = occupancy;
  if (!Object.hasOwn(states, initial)) yield { path: 'occupancy.initial', message: `${show(initial)} is not a state` };
  for (const [name, state] of Object.entries(states)) {
    for (const [type, target] of Object.entries(state.next ?? {})) {
      if (Object.hasOwn(states, target)) continue;
      yield {
        path: formatPath(['occupancy', 'states', name, 'next', type]),
        message: `${show(target)} is not a state`,
      };
    }
  }
  for (const [i, { type }] of relations.entries()) {
    if (type === undefined) yield { path: `relations[${i}].type`, message: 'is missing; a written automaton needs it' };
  }
}

const RULES = [
  stopIssues,
  vehicleIssues,
  relationIssues,
  partyIssues,
  demandIssues,
  changeIssues,
  calendarIssues,
  priceStepIssues,
  segmentIssues,
  automatonIssues,
];

/** Up to a hundred. */
export function brokenRules(route: Route): Issue[] {
  const issues: Issue[] = [];
  for (const rule of RULES) for (const issue of rule(route)) if (issues.push(issue) === 100) return issues;
  return issues;
}
