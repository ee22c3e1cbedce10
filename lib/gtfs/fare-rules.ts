import { isCurrency } from '../common/currency.ts';
import { detached } from '../text/lines.ts';
import type { Feed } from './feed.ts';
import { GTFS_LIMITS } from './limits.ts';
import type { Row } from './row.ts';
import type { Trip } from './trip.ts';

interface Rule {
  /** Zones. An empty one stands for any. */
  readonly origin: string;
  readonly destination: string;
  /** If there are any, a journey must pass through all of these zones, and no other. */
  readonly contains: Set<string>;
}

interface Fare {
  readonly price: number;
  readonly contains: ReadonlySet<string>;
}

const zonePair = (origin: string, destination: string): string => JSON.stringify([origin, destination]);

/** One currency's fares for a trip. */
export class FareTable {
  private readonly byZones = new Map<string, Fare[]>();
  private general: number | undefined;

  /** Without rules, a fare is for any journey that no rule covers. */
  add(price: number, rules: Iterable<Rule> | undefined): void {
    if (!rules) this.general = Math.min(price, this.general ?? price);
    for (const { origin, destination, contains } of rules ?? []) {
      const key = zonePair(origin, destination);
      if (!this.byZones.has(key)) this.byZones.set(key, []);
      this.byZones.get(key)?.push({ price, contains });
    }
  }

  /** The cheapest fare for a journey whose stops lie in these zones. */
  price(zones: readonly string[]): number | undefined {
    const passed = new Set(zones.filter((zone) => zone !== ''));
    const covers = ({ contains }: Fare): boolean =>
      contains.size === 0 || (contains.size === passed.size && [...contains].every((zone) => passed.has(zone)));
    const prices = [zones[0], '']
      .flatMap((origin) => [zones[zones.length - 1], ''].map((destination) => zonePair(origin, destination)))
      .flatMap((key) => this.byZones.get(key) ?? [])
      .filter(covers)
      .map((fare) => fare.price);
    return prices.length > 0 ? prices.reduce((a, b) => Math.min(a, b)) : this.general;
  }
}

/** By fare id, the rules that can apply on this trip; `undefined` for a fare whose rules are all for other trips. */
async function readRules(
  feed: Feed,
  trip: Trip,
  zones: ReadonlySet<string>,
): Promise<Map<string, Map<string, Rule> | undefined>> {
  const rulesByFare = new Map<string, Map<string, Rule> | undefined>();
  const isOnTrip = (zone: string): boolean => zone === '' || zones.has(zone);
  await feed.scan('fare_rules.txt', (row) => {
    const [fareId, route] = [row.raw('fare_id') || row.missing('fare_id'), row.raw('route_id')];
    const [origin, destination] = [row.zone('origin_id'), row.zone('destination_id')];
    if (!rulesByFare.has(fareId)) rulesByFare.set(detached(fareId), undefined);
    if ((route !== '' && route !== trip.routeId) || !isOnTrip(origin) || !isOnTrip(destination)) return;

    // Rows that differ in contains_id alone are one rule.
    const rules = rulesByFare.get(fareId) ?? new Map<string, Rule>();
    const key = JSON.stringify([route, origin, destination]);
    const rule = rules.get(key) ?? {
      origin: detached(origin),
      destination: detached(destination),
      contains: new Set(),
    };
    if (row.zone('contains_id') !== '') rule.contains.add(detached(row.zone('contains_id')));
    rulesByFare.set(fareId, rules.set(key, rule));
  });
  return rulesByFare;
}

function readPrice(row: Row, currency: string): number {
  if (!isCurrency(currency)) throw row.wrong('currency_type', 'an ISO 4217 code, such as "EUR"');
  if (/^[1-9]\d{0,2},\d{3}$/.test(row.raw('price'))) {
    throw row.wrong(
      'price',
      'written with a decimal point and no mark for thousands, since this comma could be either',
    );
  }
  return row.number('price', 0, GTFS_LIMITS.fare) ?? row.missing('price');
}

/**
 * The fares that a trip's agency charges, by currency. A currency that it uses only on other routes has an empty table.
 * Free fares are passed over: they say nothing of what clients would pay.
 */
export async function readFareTables(
  feed: Feed,
  trip: Trip,
  zones: readonly string[],
): Promise<Map<string, FareTable>> {
  const rulesByFare = await readRules(feed, trip, new Set(zones));
  const tables = new Map<string, FareTable>();
  await feed.scan('fare_attributes.txt', (row) => {
    const [fareId, agencyId] = [row.raw('fare_id') || row.missing('fare_id'), row.raw('agency_id')];
    if (agencyId !== '' && trip.agencyId !== '' && agencyId !== trip.agencyId) return;
    const currency = row.raw('currency_type').toUpperCase();
    if (isCurrency(currency) && !tables.has(currency)) tables.set(currency, new FareTable());
    const rules = rulesByFare.get(fareId);
    if (!rules && rulesByFare.has(fareId)) return;
    const price = readPrice(row, currency);
    if (price > 0) tables.get(currency)?.add(price, rules?.values());
  });
  return tables;
}
