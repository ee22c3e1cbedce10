import { formatTime, parseTime } from '../text/clock.ts';
import { detached } from '../text/lines.ts';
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
const TRIPS_A_PASS = 500_000;
const NONE = -1;

/** Numbers the ids that a pass meets. Each is its own name until its file gives it a better one. */
class Register {
  readonly numbers = new Map<string, number>();
  readonly names: string[] = [];

  add(id: string): number {
    const known = this.numbers.get(id);
    if (known !== undefined) return known;
    const copy = detached(id);
    this.numbers.set(copy, this.names.length);
    return this.names.push(copy) - 1;
  }

  rename(id: string, readName: () => string): void {
    const i = this.numbers.get(id);
    if (i !== undefined) this.names[i] = detached(readName()) || this.names[i];
  }
}

// A trip's tally is a run of numbers in one array: as objects, those of finished passes pile up before they are freed.
const [LINE, SERVICE, STOPS, FIRST_SEQUENCE, FROM, DEPARTS, LAST_SEQUENCE, TO, FIRST_RUN] = Array(9).keys();
const FIELDS = FIRST_RUN + 1;

class Pass {
  readonly trips = new Register();
  private readonly stops = new Register();
  private readonly lines = new Register();
  private readonly services = new Register();
  private readonly tallies: Float64Array;

  constructor(tallies: Float64Array) {
    this.tallies = tallies;
  }

  addTrip(row: Row): void {
    const at = FIELDS * this.trips.add(row.text('trip_id'));
    this.tallies.fill(NONE, at, at + FIELDS);
    this.tallies[at + LINE] = this.lines.add(row.raw('route_id'));
    this.tallies[at + SERVICE] = this.services.add(row.text('service_id'));
    this.tallies[at + STOPS] = 0;
  }

  async complete(feed: Feed): Promise<Iterable<TripSummary>> {
    await feed.scan('stop_times.txt', (row) => this.addCall(row));
    await feed.scan('frequencies.txt', (row) => this.addHeadway(row));
    await feed.scan('stops.txt', (row) => this.stops.rename(row.raw('stop_id'), () => row.text('stop_name')));
    await feed.scan('routes.txt', (row) =>
      this.lines.rename(row.raw('route_id'), () => row.text('route_short_name') || row.text('route_long_name')),
    );
    return this.summaries();
  }

  // Nothing is checked here: a fault in one trip must not hide the others.
  private addCall(row: Row): void {
    const trip = this.trips.numbers.get(row.raw('trip_id'));
    if (trip === undefined) return;
    const { tallies } = this;
    const at = FIELDS * trip;
    const sequence = Number(row.raw('stop_sequence'));
    const isFirstSeen = tallies[at + STOPS]++ === 0;
    if (isFirstSeen || sequence < tallies[at + FIRST_SEQUENCE]) {
      tallies[at + FIRST_SEQUENCE] = sequence;
      tallies[at + FROM] = this.stops.add(row.raw('stop_id'));
      tallies[at + DEPARTS] = parseTime(row.raw('departure_time') || row.raw('arrival_time')) ?? NONE;
    }
    if (isFirstSeen || sequence >= tallies[at + LAST_SEQUENCE]) {
      tallies[at + LAST_SEQUENCE] = sequence;
      tallies[at + TO] = this.stops.add(row.raw('stop_id'));
    }
  }

  private addHeadway(row: Row): void {
    const [trip, start] = [this.trips.numbers.get(row.raw('trip_id')), parseTime(row.raw('start_time'))];
    if (trip === undefined || start === undefined) return;
    const at = FIELDS * trip + FIRST_RUN;
    if (this.tallies[at] === NONE || start < this.tallies[at]) this.tallies[at] = start;
  }

  private *summaries(): Iterable<TripSummary> {
    for (const [trip, id] of this.trips.names.entries()) {
      const tally = this.tallies.subarray(FIELDS * trip, FIELDS * (trip + 1));
      const once = tally[DEPARTS] === NONE ? '' : formatTime(tally[DEPARTS]);
      yield {
        id,
        line: this.lines.names[tally[LINE]],
        service: this.services.names[tally[SERVICE]],
        departs: tally[FIRST_RUN] === NONE ? once : `${formatTime(tally[FIRST_RUN])}+`,
        stops: tally[STOPS],
        from: this.stops.names[tally[FROM]] ?? '',
        to: this.stops.names[tally[TO]] ?? '',
      };
    }
  }
}

/** Every trip, in the order of trips.txt, many at a time. Each batch must be read before the next is asked for. */
export async function* listTrips(feed: Feed, tripsAPass = TRIPS_A_PASS): AsyncIterable<Iterable<TripSummary>> {
  const tallies = new Float64Array(FIELDS * tripsAPass);
  let pass = new Pass(tallies);
  for await (const rows of feed.batches('trips.txt')) {
    for (const row of rows) {
      pass.addTrip(row);
      if (pass.trips.names.length < tripsAPass) continue;
      yield await pass.complete(feed);
      pass = new Pass(tallies);
    }
  }
  if (pass.trips.names.length > 0) yield await pass.complete(feed);
}
