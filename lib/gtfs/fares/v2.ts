// Fares V2: fare_products.txt and fare_leg_rules.txt, with the areas, networks and rider categories that they name.
import { detached } from '../../text/lines.ts';
import type { Feed } from '../feed.ts';
import { best, file } from '../lists.ts';
import type { Place } from '../places.ts';
import type { Line } from '../trip.ts';
import { type Scope, type Tariff, type Ticket, ticketOf } from './tariff.ts';

interface Rule {
  readonly product: string;
  readonly priority: number;
  /** It holds only at some times, such as off peak. */
  readonly isTimed: boolean;
}

const FIELDS = ['network_id', 'from_area_id', 'to_area_id'];

/** The tickets of these products, but for those of a category of riders that the feed says is not the default. */
async function readProducts(feed: Feed, ids: ReadonlySet<string>): Promise<Map<string, Ticket[]>> {
  const defaults = new Set<string>();
  await feed.scan('rider_categories.txt', (row) => {
    if (row.choice('is_default_fare_category', [0, 1]) === 1) defaults.add(row.raw('rider_category_id'));
  });
  const products = new Map<string, Ticket[]>();
  await feed.scan('fare_products.txt', (row) => {
    const [id, category] = [row.raw('fare_product_id'), row.raw('rider_category_id')];
    if (!ids.has(id) || (category !== '' && defaults.size > 0 && !defaults.has(category))) return;
    const names = detached(`${id} ${row.raw('fare_product_name')} ${category}`);
    file(products, detached(id), ticketOf(row, detached(id), names, ['amount', 'currency']));
  });
  return products;
}

/** A platform is in its station's areas, unless it has its own. */
async function readAreas(feed: Feed, { places }: Scope): Promise<(place: Place) => string[]> {
  const ids = new Set([...places].flatMap(({ id, station }) => [id, station?.id]));
  const areas = new Map<string | undefined, string[]>();
  await feed.scan('stop_areas.txt', (row) => {
    if (ids.has(row.raw('stop_id'))) file(areas, detached(row.raw('stop_id')), detached(row.zone('area_id')));
  });
  return ({ id, station }) => areas.get(id) ?? areas.get(station?.id) ?? [];
}

async function readNetworks(feed: Feed, { lines }: Scope): Promise<(line: Line) => string[]> {
  const rows = await feed.findEach(
    'route_networks.txt',
    'route_id',
    [...lines].map(({ id }) => id),
  );
  return ({ id, row }) => [(rows.get(id) ?? row)?.zone('network_id') || []].flat();
}

export async function readFaresV2(feed: Feed, scope: Scope): Promise<Tariff> {
  const [areasOf, networksOf] = [await readAreas(feed, scope), await readNetworks(feed, scope)];
  const areas = new Set([...scope.places].flatMap(areasOf));
  const inScope = [new Set([...scope.lines].flatMap(networksOf)), areas, areas];
  const listed = FIELDS.map(() => new Set<string>());
  const rules = new Map<string, Rule[]>();
  let hasPriorities = false;
  await feed.scan('fare_leg_rules.txt', (row) => {
    hasPriorities = row.header.places.has('rule_priority');
    const values = FIELDS.map((field) => row.zone(field));
    for (const [i, value] of values.entries()) if (inScope[i].has(value)) listed[i].add(value);
    if (values.some((value, i) => value !== '' && !inScope[i].has(value))) return;
    file(rules, JSON.stringify(values), {
      product: detached(row.raw('fare_product_id') || row.missing('fare_product_id')),
      priority: row.whole('rule_priority', 0) ?? 0,
      isTimed: row.raw('from_timeframe_group_id') !== '' || row.raw('to_timeframe_group_id') !== '',
    });
  });
  const products = await readProducts(feed, new Set([...rules.values()].flat().map(({ product }) => product)));
  const currencies = [...new Set([...products.values()].flat().map(({ currency }) => currency))];

  // With priorities, an empty field matches anything. Without, it matches only what the column doesn't list.
  const matching = (values: readonly string[], field: number): string[] => {
    const exact = values.filter((value) => listed[field].has(value));
    return hasPriorities || exact.length === 0 ? [...exact, ''] : exact;
  };
  return {
    currencies: () => currencies,
    ticketsFor({ line, places }, accepts) {
      const [networks, origins, destinations] = [
        networksOf(line),
        areasOf(places[0]),
        areasOf(places[places.length - 1]),
      ].map(matching);
      const fitting = networks
        .flatMap((network) => origins.flatMap((from) => destinations.map((to) => JSON.stringify([network, from, to]))))
        .flatMap((key) =>
          (rules.get(key) ?? []).flatMap((rule) =>
            (products.get(rule.product) ?? []).filter(accepts).map((ticket) => ({ ...rule, key, ticket })),
          ),
        );
      // A route has one usual fare for all its runs, so a rule for all times comes before one for some.
      const chosen = best(
        best(fitting, ({ isTimed }) => (isTimed ? 0 : 1)),
        ({ priority }) => priority,
      );
      const byRule = new Map<string, Ticket[]>();
      for (const { key, ticket } of chosen) file(byRule, key, ticket);
      return [...byRule.values()];
    },
  };
}
