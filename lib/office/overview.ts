// The departures of all lines. Its work follows the departures shown, not the network, and it loads no table.
import { type RouteRecord, statusOf } from '../catalogue/record.ts';
import { mapAtOnce } from '../common/batches.ts';
import { fitting, type Page } from '../common/page.ts';
import { type Deadline, deadlineIn } from '../common/time.ts';
import { takingTurns } from '../common/turns.ts';
import { Market } from '../route/market.ts';
import type { Route } from '../route/schema.ts';
import type { Departure } from '../sales/departures/departure.ts';
import type { DepartureQuery } from '../sales/stores.ts';
import { conflictsAmong } from '../timetables/conflicts.ts';
import type { OfficeServices } from './services.ts';
import { type Line, type Standing, standingOf } from './standing.ts';

export interface OverviewQuery extends DepartureQuery {
  readonly order: 'time' | 'attention';
  /** Leave out those that need none. */
  readonly attention?: boolean;
}

/** For reading the documents of routes that this process hasn't met. Those that are left go without names and pace. */
const READING = { atOnce: 8, ms: 5_000 };

const markets = new WeakMap<Route, Market>();

async function lineOf({ solving, log }: OfficeServices, record: RouteRecord, deadline: Deadline): Promise<Line> {
  const line = { name: record.name, error: statusOf(record) === 'failed' ? record.error : undefined };
  if (deadline.hasPassed()) return line;
  try {
    const route = await solving.documents.get((record.table ?? record.latest).document);
    const market = markets.get(route) ?? new Market(route);
    markets.set(route, market);
    return { ...line, market };
  } catch (error) {
    log.warn('an overview goes without a route', { route: record.id, error });
    return line;
  }
}

async function linesOf(services: OfficeServices, departures: readonly Departure[]): Promise<Map<string, Line>> {
  const ids = [...new Set(departures.map(({ settings }) => settings.route))];
  const records = await services.solving.records.recentAll(ids);
  const deadline = deadlineIn(READING.ms);
  const lines = await mapAtOnce(records, READING.atOnce, async (record) =>
    record && !record.deleted ? lineOf(services, record, deadline) : {},
  );
  return new Map(ids.map((id, i) => [id, lines[i]]));
}

export async function standingsOf(services: OfficeServices, departures: readonly Departure[]): Promise<Standing[]> {
  const [lines, rules, conflicts] = await Promise.all([
    linesOf(services, departures),
    services.network.rules(),
    conflictsAmong(services, departures),
  ]);
  const [now, turn] = [services.now(), takingTurns()];
  const standings: Standing[] = [];
  for (const departure of departures) {
    await turn();
    const line = lines.get(departure.settings.route) ?? {};
    standings.push(standingOf(departure, { line, rules, conflict: conflicts.get(departure.id)?.reason, now }));
  }
  return standings;
}

export async function overview(
  services: OfficeServices,
  { order, attention, ...query }: OverviewQuery,
): Promise<Page<Standing>> {
  const { items, next } = await services.departures.list({ ...query, after: query.after ?? services.now() });
  const standings = await standingsOf(services, items);
  const { length } = fitting(standings);
  if (length < standings.length) return overview(services, { ...query, order, attention, limit: length });
  const shown = attention ? standings.filter(({ urgency }) => urgency > 0) : standings;
  return { items: order === 'attention' ? shown.sort((a, b) => b.urgency - a.urgency) : shown, next };
}
