import { InputError, show } from '../common/input-error.ts';
import type { Feed } from './feed.ts';
import { GTFS_LIMITS } from './limits.ts';
import type { Row } from './row.ts';

/** One visit of a trip to a stop. */
export interface Call {
  readonly stopId: string;
  readonly sequence: number;
  /** In seconds of the service day. Both are undefined where the feed gives no time. */
  readonly arrives: number | undefined;
  readonly leaves: number | undefined;
  readonly row: Row;
}

function readCall(row: Row): Call {
  const [arrives, leaves] = [row.time('arrival_time'), row.time('departure_time')];
  return {
    stopId: row.text('stop_id') || row.missing('stop_id'),
    sequence: row.whole('stop_sequence', 0) ?? row.missing('stop_sequence'),
    arrives: arrives ?? leaves,
    leaves: leaves ?? arrives,
    row,
  };
}

function isArea(row: Row): boolean {
  return row.raw('stop_id') === '' && (row.raw('location_id') !== '' || row.raw('location_group_id') !== '');
}

/** A trip's calls in travel order, at least two, and when it leaves the first. */
export async function readCalls(feed: Feed, tripId: string): Promise<{ calls: Call[]; start: number }> {
  const rows = await feed.find('stop_times.txt', 'trip_id', tripId, GTFS_LIMITS.calls);
  if (rows.some(isArea)) feed.remark('Note: the areas that the trip serves on demand are left out.');
  const calls = rows
    .filter((row) => !isArea(row))
    .map(readCall)
    .sort((a, b) => a.sequence - b.sequence || (a.leaves ?? 0) - (b.leaves ?? 0))
    .filter((call, i, all) => i === 0 || call.sequence !== all[i - 1].sequence || call.stopId !== all[i - 1].stopId);
  if (calls.length < 2) {
    const message = `trip ${show(tripId)} has ${calls.length === 0 ? 'no stops' : 'one stop'}; it needs at least two`;
    throw new InputError([{ path: 'stop_times.txt', message }]);
  }
  const twin = calls.find((call, i) => i > 0 && call.sequence === calls[i - 1].sequence);
  if (twin) feed.remark(`Note: several stops have the stop_sequence ${twin.sequence}; their times give their order.`);
  const start = calls[0].leaves;
  if (start === undefined) throw calls[0].row.fault("departure_time is missing; a trip's first stop must have one");
  return { calls, start };
}
