import { LRUCache } from 'lru-cache';
import { mapAtOnce } from '../../common/batches.ts';
import type { Money } from '../../common/money.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS, type Period } from '../../common/time.ts';
import type { Ends } from '../../network/connections.ts';
import type { Line } from '../../network/records.ts';
import { localTime } from '../../route/local-time.ts';
import { formatDay } from '../../text/clock.ts';
import { type PartyRequest, partyOf } from '../quotes/party.ts';
import type { Services } from '../services.ts';
import { Planner, totalOf } from './planner.ts';

/** With the age of the lists, tables and rules that it was made from, an answer is five minutes old at most. */
const FRESH_MS = 4.5 * MINUTE_MS;
const MOST_CHARACTERS = 8_000_000;
const DATES_AT_ONCE = 8;
const QUARTER_HOUR_MS = HOUR_MS / 4;
/** No clock is further from UTC. */
const ZONE_MS = 14 * HOUR_MS;

export interface CalendarRequest extends Ends, PartyRequest {
  /** In days since 1970, both included. */
  readonly firstDay: number;
  readonly lastDay: number;
}

export interface CalendarDate {
  readonly date: string;
  readonly total?: Money;
}

type Known = LRUCache<string, CalendarDate & { readonly at: number }>;

/** The dates that have been worked out. */
export class Calendars {
  private known?: { readonly basis: readonly unknown[]; readonly dates: Known };

  /** Those worked out from this same basis. */
  from(basis: readonly unknown[]): Known {
    if (!this.known || this.known.basis.some((part, i) => part !== basis[i])) {
      this.known = {
        basis,
        dates: new LRUCache({ maxSize: MOST_CHARACTERS, sizeCalculation: (_, key) => key.length + 200 }),
      };
    }
    return this.known.dates;
  }

  forget(): void {
    this.known = undefined;
  }
}

/** By bisection, since some zones have no midnight on the day when clocks change. */
function startOfDay(timeZone: string, day: number): number {
  let [before, within] = [day * DAY_MS - ZONE_MS - QUARTER_HOUR_MS, day * DAY_MS + ZONE_MS];
  while (within - before > QUARTER_HOUR_MS) {
    const middle = before + Math.floor((within - before) / QUARTER_HOUR_MS / 2) * QUARTER_HOUR_MS;
    if (localTime(timeZone, middle).date < formatDay(day)) before = middle;
    else within = middle;
  }
  return within;
}

async function cheapestOn(planner: Planner, day: number, now: number): Promise<Money | undefined> {
  const windows = new Map<string, Required<Period>>();
  const boarding = ({ timeZone }: Line): Required<Period> => {
    const window = windows.get(timeZone) ?? {
      after: Math.max(now, startOfDay(timeZone, day)),
      before: startOfDay(timeZone, day + 1),
    };
    windows.set(timeZone, window);
    return window;
  };
  const totals = (await planner.journeys(boarding)).flatMap((journey) => totalOf(journey) ?? []);
  // Amounts in different currencies can't be compared, so that of the day's first journey counts.
  return totals.filter(({ currency }) => currency === totals[0].currency).sort((a, b) => a.amount - b.amount)[0];
}

/** For each date, the cheapest of the journeys that a search of that day would show. Nothing is logged. */
export async function fareCalendar(services: Services, request: CalendarRequest): Promise<CalendarDate[]> {
  const { from, to, maxChanges, seats, passengers, firstDay, lastDay } = request;
  const { network, calendars, now } = services;
  const party = await partyOf(services, request);
  const known = calendars.from([await network.rules(), await network.map(), JSON.stringify(await network.settings())]);
  const asked = JSON.stringify([from, to, maxChanges, seats, passengers]);
  const at = now();

  const days = Array.from({ length: lastDay - firstDay + 1 }, (_, i) => firstDay + i);
  const dates = new Map<number, CalendarDate>();
  for (const day of days) {
    const date = known.get(`${day} ${asked}`);
    if (date && date.at <= at && at < date.at + FRESH_MS) dates.set(day, date);
    else if ((day + 1) * DAY_MS + ZONE_MS < at) dates.set(day, { date: formatDay(day) });
  }
  const missing = days.filter((day) => !dates.has(day));
  if (missing.length > 0) {
    const window = { after: missing[0] * DAY_MS - ZONE_MS, before: (Math.max(...missing) + 1) * DAY_MS + ZONE_MS };
    const planner = await Planner.open(services, { ...request, party }, window);
    const totals = await mapAtOnce(missing, DATES_AT_ONCE, (day) => cheapestOn(planner, day, at));
    if (planner.notReady && totals.every((total) => !total)) throw planner.notReady;
    for (const [i, day] of missing.entries()) {
      const date = { date: formatDay(day), total: totals[i], at };
      dates.set(day, date);
      if (!planner.notReady) known.set(`${day} ${asked}`, date);
    }
  }
  return days.map((day) => ({ date: formatDay(day), total: dates.get(day)?.total }));
}
