// What a rule would do, before it is saved.
import { mapAtOnce } from '../../common/batches.ts';
import { toMinor } from '../../common/currency.ts';
import { type Money, money } from '../../common/money.ts';
import { DAY_MS } from '../../common/time.ts';
import type { Line } from '../../network/records.ts';
import { type NamedRule, Rules } from '../../network/rules.ts';
import type { MarketRelation } from '../../route/market.ts';
import { type Departure, startOf } from '../departures/departure.ts';
import type { Services } from '../services.ts';
import { PriceList, priceListIfReady } from './fare.ts';

const SAMPLES = 10;
/** Departures that are looked at, shared among the routes. */
const MOST_LISTED = 40_000;
const ROUTES_AT_ONCE = 25;

/** One seat on a departure's longest trip. A fare is missing where it is not on sale. */
export interface SampleFare {
  readonly departure: string;
  readonly route: string;
  readonly departsAt: string;
  readonly timeZone: string;
  readonly from: string;
  readonly to: string;
  readonly fromName?: string;
  readonly toName?: string;
  readonly usualFare?: Money;
  readonly before?: Money;
  readonly after?: Money;
}

export interface RulePreview {
  /** Those to come that it applies to, and their routes. */
  readonly departures: number;
  readonly routes: number;
  /** There may be more than were counted. */
  readonly more?: true;
  readonly samples: readonly SampleFare[];
}

async function sampleOf(services: Services, departure: Departure, rules: readonly Rules[]): Promise<SampleFare[]> {
  const prices = await priceListIfReady(services, departure);
  if (!prices) return [];
  const { pricer, market, moment } = prices;
  const { timeZone, currency, stops } = market.route;
  const { route, departsAt } = departure.settings;
  const legs = ({ firstLeg, endLeg }: MarketRelation): number => endLeg - firstLeg;
  const relation = market.relations.reduce((longest, each) => (legs(each) > legs(longest) ? each : longest));
  const amount = (major?: number): Money | undefined =>
    major === undefined ? undefined : money(toMinor(major, market.scale), currency);
  const [before, after] = rules.map((each) => {
    const fare = new PriceList(pricer, departure, {
      ...moment,
      rules: each.for(route, timeZone, startOf(departure)),
    }).of(relation, 1);
    return amount(fare.available ? fare.price : undefined);
  });
  const { from, to, firstLeg, endLeg, usualFare } = relation;
  const trip = { from, to, fromName: stops[firstLeg].name, toName: stops[endLeg].name };
  return [
    { departure: departure.id, route, departsAt, timeZone, ...trip, usualFare: amount(usualFare), before, after },
  ];
}

/** The rule takes the place of a stored one with its id. */
export async function previewRule(services: Services, rule: NamedRule): Promise<RulePreview> {
  const { network, departures, now } = services;
  const [map, stored] = [await network.map(), await network.ruleBook.current()];
  const lines = rule.routes ? [...new Set(rule.routes)].flatMap((id) => map.line(id) ?? []) : map.lines;
  // A day more at each end, whatever the time zone.
  const after = Math.max(now(), rule.from ? Date.parse(rule.from) - DAY_MS : 0);
  const before = rule.to ? Date.parse(rule.to) + 2 * DAY_MS : undefined;
  const limit = Math.floor(MOST_LISTED / Math.max(1, lines.length));
  const alone = new Rules([rule]);

  let more: true | undefined;
  const affectedOn = async ({ id: route, timeZone }: Line): Promise<string[]> => {
    const starts = await departures.starts({ route, after, before, limit });
    if (starts.length === limit) more = true;
    return starts.flatMap(({ id, startsAt }) => (alone.applying(route, timeZone, startsAt).length > 0 ? id : []));
  };
  const byRoute = await mapAtOnce(lines, ROUTES_AT_ONCE, affectedOn);
  const affected = byRoute.flat();
  // Evenly through the routes, and by the golden ratio through each one's days.
  const served = byRoute.filter(({ length }) => length > 0);
  const spread = Array.from({ length: SAMPLES }, (_, i) => {
    const own = served[Math.floor((i * served.length) / SAMPLES)] ?? [];
    return own[Math.floor(((i * 0.618) % 1) * own.length)];
  });
  const chosen = await departures.getAll(affected.length <= SAMPLES ? affected : [...new Set(spread)]);

  const rules = [stored, new Rules([...stored.all.filter(({ id }) => id !== rule.id), rule])];
  const found = chosen.filter((departure) => departure !== undefined).sort((a, b) => startOf(a) - startOf(b));
  const samples = await mapAtOnce(found, SAMPLES, (departure) => sampleOf(services, departure, rules));
  return { departures: affected.length, routes: served.length, more, samples: samples.flat() };
}
