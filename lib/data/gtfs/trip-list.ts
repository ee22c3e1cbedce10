import { detached } from '../csv.ts';
import { formatTime, parseTime } from './clock.ts';
import type { Feed } from './feed.ts';
import type { Row } from './row.ts';

export interface TripSummary {
  readonly id: string;
  readonly line: string;
  readonly service: string;
  /** From its first stop. For a trip that runs by headway, its first run's time, and a `+`. */
  readonly departs: string;
  readonly stops: number;
  readonly from: string;
  readonly to: string;
}

/** Each pass over stop_times.txt sums up this many trips, which bounds the memory whatever the feed's shape. */
const TRIPS_A_PASS = 400_000;

/** A stop or a route, which many trips share. */
interface Named {
  name: string;
}

interface Tally {
  readonly line: Named;
  readonly service: Named;
  stops: number;
  firstSequence: number;
  lastSequence: number;
  from?: Named;
  to?: Named;
  departs?: number;
  firstRun?: number;
}

/** The ids that a pass meets. Each is its own name until its file gives it a better one. */
class Names {
  private readonly byId = new Map<string, Named>();

  of(id: string): Named {
    const known = this.byId.get(id);
    if (known) return known;
    const named = { name: detached(id) };
    this.byId.set(named.name, named);
    return named;
  }

  rename(id: string, read: () => string): void {
    const named = this.byId.get(id);
    if (named) named.name = detached(read()) || named.name;
  }
}

class Pass {
  readonly trips = new Map<string, Tally>();
  private readonly stops = new Names();
  private readonly lines = new Names();
  private readonly services = new Names();

  addTrip(row: Row): void {
    this.trips.set(detached(row.text('trip_id')), {
      line: this.lines.of(row.raw('route_id')),
      service: this.services.of(row.text('service_id')),
      stops: 0,
      firstSequence: 0,
      lastSequence: 0,
      from: undefined,
      to: undefined,
      departs: undefined,
      firstRun: undefined,
    });
  }

  async *summaries(feed: Feed): AsyncIterable<TripSummary> {
    await feed.scan('stop_times.txt', (row) => this.addCall(row));
    await feed.scan('frequencies.txt', (row) => {
      const [trip, start] = [this.trips.get(row.raw('trip_id')), parseTime(row.raw('start_time'))];
      if (trip && start !== undefined) trip.firstRun = Math.min(start, trip.firstRun ?? start);
    });
    await feed.scan('stops.txt', (row) => this.stops.rename(row.raw('stop_id'), () => row.text('stop_name')));
    await feed.scan('routes.txt', (row) =>
      this.lines.rename(row.raw('route_id'), () => row.text('route_short_name') || row.text('route_long_name')),
    );
    for (const [id, { line, service, stops, from, to, departs, firstRun }] of this.trips) {
      const once = departs === undefined ? '' : formatTime(departs);
      const time = firstRun === undefined ? once : `${formatTime(firstRun)}+`;
      yield {
        id,
        line: line.name,
        service: service.name,
        departs: time,
        stops,
        from: from?.name ?? '',
        to: to?.name ?? '',
      };
    }
  }

  // Nothing is checked here: a fault in one trip must not hide the others.
  private addCall(row: Row): void {
    const trip = this.trips.get(row.raw('trip_id'));
    if (!trip) return;
    const sequence = Number(row.raw('stop_sequence'));
    if (trip.stops === 0 || sequence < trip.firstSequence) {
      trip.firstSequence = sequence;
      trip.from = this.stops.of(row.raw('stop_id'));
      trip.departs = parseTime(row.raw('departure_time') || row.raw('arrival_time'));
    }
    if (trip.stops === 0 || sequence >= trip.lastSequence) {
      trip.lastSequence = sequence;
      trip.to = this.stops.of(row.raw('stop_id'));
    }
    trip.stops++;
  }
}

/** Every trip, in the order of trips.txt. */
export async function* listTrips(feed: Feed, tripsAPass = TRIPS_A_PASS): AsyncIterable<TripSummary> {
  let pass = new Pass();
  for await (const rows of feed.batches('trips.txt')) {
    for (const row of rows) {
      pass.addTrip(row);
      if (pass.trips.size < tripsAPass) continue;
      yield* pass.summaries(feed);
      pass = new Pass();
    }
  }
  if (pass.trips.size > 0) yield* pass.summaries(feed);
}
