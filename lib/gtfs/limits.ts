import { ROUTE_LIMITS } from '../route/limits.ts';

export const GTFS_LIMITS = {
  /** Of the files that Fareline reads, together. Others, such as shapes.txt, are never unpacked. */
  unpackedBytes: 2 * 2 ** 30,
  /** The same, for a zip that a browser unpacks in its memory. */
  browserBytes: 20 * 2 ** 20,
  /** In a zip, or in a folder and the folders in it. */
  entries: 10_000,
  /** That one file has about one trip: its calls, its headways, its service's dates. */
  tripRows: 50_000,
  /** That calendar.txt has about one service. GTFS allows one; merged feeds have a few. */
  calendarRows: 100,
  /** Of a trip, before any are left out. */
  calls: 1_000,
  /** Of one file, for the trips that still run, when a whole feed is put on sale. */
  loadedRows: 3_000_000,
  /** That one feed may make. */
  routes: 1_000,
  runsADay: 2_500,
  /** In major units. A profile runs up to twice its fare. */
  fare: ROUTE_LIMITS.amount / 2,
  /** Of an operator's fare table. */
  fareBytes: 20 * 2 ** 20,
  /** In one timetable. */
  departures: 100_000,
} as const;
