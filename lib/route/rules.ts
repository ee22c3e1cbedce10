// The rules of a route that span several fields. Each yields what it finds wrong.
import { currencyScale, exactMinor, toMajor } from '../common/currency.ts';
import { formatPath, type Issue, show } from '../common/input-error.ts';
import { DemandCurve } from './demand.ts';
import { ROUTE_LIMITS } from './limits.ts';
import type { Relation, Route } from './schema.ts';

function* stopIssues({ stops }: Route): Iterable<Issue> {
  let latest = 0;
  for (const [i, { id, minutesAfterStart, lat, lon }] of stops.entries()) {
    const first = stops.findIndex((stop) => stop.id === id);
    if (first < i) yield { path: `stops[${i}].id`, message: `${show(id)} is already the id of stops[${first}]` };
    if ((lat === undefined) !== (lon === undefined)) {
      yield { path: `stops[${i}]`, message: 'has only one of lat and lon; give both or neither' };
    }
    if (minutesAfterStart !== undefined && minutesAfterStart < latest) {
      const message = `is ${minutesAfterStart}, before an earlier stop's ${latest}; stops must be in travel order`;
      yield { path: `stops[${i}].minutesAfterStart`, message };
    }
    latest = minutesAfterStart ?? latest;
  }
}

function* profileIssues({ acceptance, minPrice, maxPrice }: Relation, at: string): Iterable<Issue> {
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
    yield* profileIssues(relation, path);
  }
  if (relations.every((relation) => relation.popularity === 0)) {
    yield { path: 'relations', message: 'every popularity is 0; at least one must be above 0' };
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
  for (const [i, { hoursBefore }] of demand.entries()) {
    const first = demand.findIndex((point) => point.hoursBefore === hoursBefore);
    if (first < i) yield { path: `demand[${i}].hoursBefore`, message: `${hoursBefore} is already in demand[${first}]` };
  }
  const { total } = new DemandCurve(demand);
  if (!(total <= ROUTE_LIMITS.expectedClients * (1 + 1e-12))) {
    const [clients, limit] = [Math.ceil(total), ROUTE_LIMITS.expectedClients].map((n) => n.toLocaleString('en'));
    yield { path: 'demand', message: `adds up to ${clients} expected clients a departure; the limit is ${limit}` };
  }
}

function* priceStepIssues({ currency, pricing }: Route): Iterable<Issue> {
  if (pricing?.priceStep === undefined) return;
  const scale = currencyScale(currency);
  const stepMinor = exactMinor(pricing.priceStep, scale);
  if (!Number.isInteger(stepMinor) || stepMinor < 1) {
    const message = `is ${pricing.priceStep}; it must be a multiple of ${toMajor(1, scale)}, the minor unit of ${currency}`;
    yield { path: 'pricing.priceStep', message };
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
