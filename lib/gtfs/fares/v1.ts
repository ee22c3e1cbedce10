// fare_attributes.txt and fare_rules.txt
import { detached } from '../../text/lines.ts';
import type { Feed } from '../feed.ts';
import { best, file } from '../lists.ts';
import type { Line } from '../trip.ts';
import { type Scope, type Tariff, type Ticket, ticketOf } from './tariff.ts';

interface Rule {
  /** How much it says of the ride. */
  readonly detail: number;
  /** If there are any, a ride must pass through all of these zones, and no other. */
  readonly contains: readonly string[];
  readonly tickets: Ticket[];
}

/** A line, an origin and a destination as JSON. An empty one stands for any. */
const keyOf = (...parts: string[]): string => JSON.stringify(parts);
const ANY = keyOf('', '', '');

/** By fare id and then by key, the zones that each rule contains: rows that differ in contains_id alone are one rule. */
async function readRules(feed: Feed, scope: Scope): Promise<Map<string, Map<string, Set<string>>>> {
  const lines = new Set(['', ...[...scope.lines].map(({ id }) => id)]);
  const zones = new Set(['', ...[...scope.places].map(({ zone }) => zone)]);
  const byFare = new Map<string, Map<string, Set<string>>>();
  await feed.scan('fare_rules.txt', (row) => {
    const [fareId, line] = [row.raw('fare_id') || row.missing('fare_id'), row.raw('route_id')];
    const [origin, destination] = [row.zone('origin_id'), row.zone('destination_id')];
    const rules = byFare.get(fareId) ?? new Map<string, Set<string>>();
    if (!byFare.has(fareId)) byFare.set(detached(fareId), rules);
    if (!lines.has(line) || !zones.has(origin) || !zones.has(destination)) return;
    const key = keyOf(line, origin, destination);
    const contains = rules.get(key) ?? new Set();
    if (row.zone('contains_id') !== '') contains.add(detached(row.zone('contains_id')));
    rules.set(key, contains);
  });
  return byFare;
}

export async function readFaresV1(feed: Feed, scope: Scope): Promise<Tariff> {
  const rulesByFare = await readRules(feed, scope);
  const rules = new Map<string, Rule[]>();
  const charged = new Map<string, { agencyId: string; currency: string }>();
  await feed.scan('fare_attributes.txt', (row) => {
    const id = row.raw('fare_id') || row.missing('fare_id');
    const [agencyId, currency] = [row.raw('agency_id'), row.raw('currency_type').toUpperCase()];
    charged.set(keyOf(agencyId, currency), { agencyId, currency });
    let ticket: Ticket | undefined;
    for (const [key, zones] of rulesByFare.get(id) ?? [[ANY, []] as const]) {
      ticket ??= ticketOf(row, detached(id), detached(id), ['price', 'currency_type']);
      const contains = [...zones].sort();
      const same = rules.get(key)?.find((rule) => keyOf(...rule.contains) === keyOf(...contains));
      const detail = JSON.parse(key).filter(Boolean).length + (contains.length > 0 ? 2 : 0);
      if (same) same.tickets.push(ticket);
      else file(rules, key, { detail, contains, tickets: [ticket] });
    }
  });

  const isOf = (line: Line, agencyId: string): boolean =>
    [line.agencyId, agencyId].includes('') || agencyId === line.agencyId;
  return {
    currencies: (line) =>
      [...charged.values()].flatMap(({ agencyId, currency }) => (isOf(line, agencyId) ? currency : [])),
    ticketsFor({ line, places }, accepts) {
      const passed = (): Set<string> => new Set(places.flatMap(({ zone }) => zone || []));
      const covers = ({ contains }: Rule): boolean =>
        contains.length === 0 || keyOf(...contains) === keyOf(...[...passed()].sort());
      const orAny = (id: string): string[] => (id === '' ? [''] : [id, '']);
      const fitting = orAny(line.id)
        .flatMap((id) =>
          orAny(places[0].zone).flatMap((from) =>
            orAny(places[places.length - 1].zone).map((to) => keyOf(id, from, to)),
          ),
        )
        .flatMap((key) => rules.get(key) ?? [])
        .filter(covers)
        .map(({ detail, tickets }) => ({
          detail,
          tickets: tickets.filter((ticket) => isOf(line, ticket.row.raw('agency_id')) && accepts(ticket)),
        }))
        .filter(({ tickets }) => tickets.length > 0);
      return best(fitting, ({ detail }) => detail).map(({ tickets }) => tickets);
    },
  };
}
