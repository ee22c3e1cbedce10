// What a line's departures have sold, by week and by weekday.

import { type Money, money } from '../../common/money.ts';
import { DAY_MS } from '../../common/time.ts';
import { localTime, serviceStart, WEEKDAYS, type Weekday } from '../../route/local-time.ts';
import { entriesWhere, loadsAt, revenueMinor } from '../../sales/bookings/ledger.ts';
import { capacityOf, type Departure, startOf } from '../../sales/departures/departure.ts';
import type { Services } from '../../sales/services.ts';
import { formatDay } from '../../text/clock.ts';
import { loadFactorOf } from '../standing.ts';

export interface Figures {
  /** Without cancelled ones, which count only in `revenue`. */
  readonly departures: number;
  readonly seatsSold: number;
  readonly revenue: Money;
  readonly averageFare?: Money;
  /** These four are means over the departures. */
  readonly loadFactor?: number;
  readonly fullestLoadFactor?: number;
  readonly fullestSeats?: number;
  readonly capacity?: number;
}

export interface Performance {
  readonly firstDate: string;
  readonly lastDate: string;
  readonly cutShort: boolean;
  readonly total: Figures;
  readonly weeks: readonly (Figures & { readonly week: string })[];
  readonly weekdays: readonly (Figures & { readonly weekday: Weekday })[];
}

export interface PerformanceQuery {
  readonly weeks: number;
  /** Without it, up to this moment. */
  readonly lastDate?: string;
}

/** What one request may read. */
export interface Allowance {
  departures: number;
  bookings: number;
}

const ALLOWANCE: Allowance = { departures: 3_000, bookings: 200_000 };
const PAGE = 50;

interface Result {
  readonly weekday: Weekday;
  readonly ran: boolean;
  readonly revenueMinor: number;
  readonly seats: number;
  /** Of those seats, so without what cancellations left behind. */
  readonly faresMinor: number;
  readonly loadFactor: number;
  readonly fullest: number;
  readonly capacity: number;
}

function resultOf(departure: Departure, timeZone: string, now: number): Result {
  const { ledger, cancellation } = departure;
  const confirmed = entriesWhere(ledger, ({ state }) => state === 'confirmed');
  const [loads, capacity] = [loadsAt(ledger, now), capacityOf(departure)];
  return {
    weekday: localTime(timeZone, startOf(departure)).weekday,
    ran: !cancellation,
    revenueMinor: revenueMinor(ledger),
    seats: confirmed.reduce((sum, { seats }) => sum + seats, 0),
    faresMinor: confirmed.reduce((sum, entry) => sum + entry.revenueMinor, 0),
    loadFactor: loadFactorOf(loads, capacity),
    fullest: Math.max(...loads),
    capacity,
  };
}

function figuresOf(results: readonly Result[], currency: string): Figures {
  const ran = results.filter((result) => result.ran);
  const sum = (value: (result: Result) => number, among: readonly Result[] = ran): number =>
    among.reduce((all, result) => all + value(result), 0);
  const mean = (value: (result: Result) => number): number | undefined =>
    ran.length > 0 ? sum(value) / ran.length : undefined;
  const seatsSold = sum(({ seats }) => seats);
  return {
    departures: ran.length,
    seatsSold,
    revenue: money(
      sum((result) => result.revenueMinor, results),
      currency,
    ),
    averageFare:
      seatsSold > 0 ? money(Math.round(sum(({ faresMinor }) => faresMinor) / seatsSold), currency) : undefined,
    loadFactor: mean(({ loadFactor }) => loadFactor),
    fullestLoadFactor: mean(({ fullest, capacity }) => fullest / capacity),
    fullestSeats: mean(({ fullest }) => fullest),
    capacity: mean(({ capacity }) => capacity),
  };
}

/** It reads the latest week first, and stops where the allowance ends. Departures in an earlier currency are left out. */
export async function performanceOf(
  services: Services,
  id: string,
  query: PerformanceQuery,
  allowance = ALLOWANCE,
): Promise<Performance> {
  const { timeZone, currency } = (await services.catalogue.get(id)).route;
  const now = services.now();
  const lastDay = Date.parse(query.lastDate ?? localTime(timeZone, now).date) / DAY_MS;
  const end = query.lastDate ? serviceStart(timeZone, lastDay + 1) : now + 1;
  const left = { ...allowance };

  async function readWeek(monday: number): Promise<{ monday: number; results: Result[]; isWhole: boolean }> {
    const period = { after: serviceStart(timeZone, monday), before: Math.min(end, serviceStart(timeZone, monday + 7)) };
    const results: Result[] = [];
    for (let cursor: string | undefined; left.departures > 0 && left.bookings > 0; ) {
      const limit = Math.min(PAGE, left.departures);
      const { items, next } = await services.departures.list({ ...period, route: id, limit, cursor });
      left.departures -= next ? limit : items.length;
      for (const departure of items) {
        left.bookings -= departure.ledger.entries.size;
        if (departure.shape.currency === currency) results.push(resultOf(departure, timeZone, now));
      }
      if (!next) return { monday, results, isWhole: true };
      cursor = next;
    }
    return { monday, results, isWhole: false };
  }

  // Day 0 was a Thursday.
  const weeks = [await readWeek(lastDay - ((lastDay + 3) % 7))];
  while (weeks.length < query.weeks && weeks[0].isWhole) {
    const week = await readWeek(weeks[0].monday - 7);
    if (!week.isWhole) break;
    weeks.unshift(week);
  }
  const all = weeks.flatMap(({ results }) => results);
  const on = (weekday: Weekday): Result[] => all.filter((result) => result.weekday === weekday);
  return {
    firstDate: formatDay(weeks[0].monday),
    lastDate: formatDay(lastDay),
    cutShort: weeks.length < query.weeks || !weeks[0].isWhole,
    total: figuresOf(all, currency),
    weeks: weeks.map(({ monday, results }) => ({ week: formatDay(monday), ...figuresOf(results, currency) })),
    weekdays: WEEKDAYS.map((weekday) => ({ weekday, ...figuresOf(on(weekday), currency) })),
  };
}
