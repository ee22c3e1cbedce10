import { InputError, show } from '../common/input-error.ts';
import { DAY_SECONDS } from '../text/clock.ts';
import type { Feed } from './feed.ts';
import { GTFS_LIMITS } from './limits.ts';
import type { Row } from './row.ts';

/** A row of stop_times.txt. */
export interface Call {
  readonly stopId: string;
  readonly sequence: number;
  /** In seconds of the service day. Both are undefined where the feed gives no time. */
  readonly arrives: number | undefined;
  readonly leaves: number | undefined;
  readonly row: Row;
}

function timed(call: Omit<Call, 'arrives' | 'leaves'>, arrives?: number, leaves?: number): Call {
  return {
    stopId: call.stopId,
    sequence: call.sequence,
    row: call.row,
    arrives: arrives ?? leaves,
    leaves: leaves ?? arrives,
  };
}

function readCall(row: Row): Call {
  const [arrives, leaves] = [row.time('arrival_time'), row.time('departure_time')];
  const stopId = row.text('stop_id') || row.missing('stop_id');
  const sequence = row.whole('stop_sequence', 0) ?? row.missing('stop_sequence');
  return timed({ stopId, sequence, row }, arrives, leaves);
}

function isArea(row: Row): boolean {
  return row.raw('stop_id') === '' && (row.raw('location_id') !== '' || row.raw('location_group_id') !== '');
}

/** Of calls with one sequence number, those with a time take their order from it, and the others stay where they are. */
function inTravelOrder(feed: Feed, calls: readonly Call[]): Call[] {
  const seen = new Set<string>();
  const isNew = (key: string): boolean => !seen.has(key) && Boolean(seen.add(key));
  const sorted = calls
    .filter(({ sequence, stopId, leaves }) => isNew(`${sequence} ${leaves} ${stopId}`))
    .sort((a, b) => a.sequence - b.sequence);
  const twin = sorted.find(
    (call, i) => call.sequence === sorted[i - 1]?.sequence && call.stopId !== sorted[i - 1].stopId,
  );
  if (twin) {
    feed.remark(
      `Note: several stops have the stop_sequence ${twin.sequence}; their times, or the file, give their order.`,
    );
  }
  const byTime = sorted
    .filter(({ leaves }) => leaves !== undefined)
    .sort((a, b) => a.sequence - b.sequence || Number(a.leaves) - Number(b.leaves));
  let next = 0;
  return sorted.map((call) => (call.leaves === undefined ? call : byTime[next++]));
}

/** Some exporters write 00:00:00 for a blank. It is no midnight if the next time still fits the same day. */
function withoutZeros(feed: Feed, calls: readonly Call[]): readonly Call[] {
  if (!calls.some(({ arrives, leaves }) => arrives === 0 || leaves === 0)) return calls;
  const times = calls.flatMap(({ arrives, leaves }) => [arrives, leaves]);
  const kept = times.map((time, i) => {
    if (time !== 0) return time;
    const before = times.slice(0, i).findLast(Boolean);
    const after = i === times.length - 1 ? times[i - 1] : times.slice(i).find(Boolean);
    if (!before || !after || after < before || (before <= DAY_SECONDS && after >= DAY_SECONDS)) return time;
    feed.remark(
      `Note: 00:00:00 at stop ${show(calls[i >> 1].stopId)} is taken for a blank, since the next time fits the same day.`,
    );
    return undefined;
  });
  return calls.map((call, i) => timed(call, kept[2 * i], kept[2 * i + 1]));
}

/** A stop that is served on demand has a window for a time. Passengers must be there when it opens. */
function withWindow(feed: Feed, call: Call, isLast: boolean): Call {
  if (call.leaves !== undefined) return call;
  const time = call.row.time(isLast ? 'end_pickup_drop_off_window' : 'start_pickup_drop_off_window');
  if (time === undefined) return call;
  feed.remark(`Guessed: the time at stop ${show(call.stopId)}, as the ${isLast ? 'end' : 'start'} of its window.`);
  return timed(call, time);
}

/** A trip's calls in travel order, at least two, and when it leaves its first stop. */
export async function readCalls(feed: Feed, tripId: string): Promise<{ calls: Call[]; start: number }> {
  const rows = await feed.find('stop_times.txt', 'trip_id', tripId, GTFS_LIMITS.calls);
  if (rows.some(isArea)) feed.remark('Note: the areas that the trip serves on demand are left out.');
  const written = inTravelOrder(feed, rows.filter((row) => !isArea(row)).map(readCall));
  const calls = withoutZeros(feed, written).map((call, i) => withWindow(feed, call, i === written.length - 1));
  const second = calls.findIndex(({ stopId }) => stopId !== calls[0].stopId);
  if (second < 0) {
    const message = `trip ${show(tripId)} has ${calls.length === 0 ? 'no stops' : 'one stop'}; it needs at least two`;
    throw new InputError([{ path: 'stop_times.txt', message }]);
  }
  // A wait at the first stop may take several rows.
  const start = calls.slice(0, second).findLast(({ leaves }) => leaves !== undefined)?.leaves;
  if (start === undefined) throw calls[0].row.fault("departure_time is missing; a trip's first stop must have one");
  return { calls: calls.map((call, i) => (i < second ? timed(call, start) : call)), start };
}
