// Which rows of a log are about the same departure.
import { fingerprint } from '../../common/fingerprint.ts';
import { InputError } from '../../common/input-error.ts';
import { HOUR_MS, MINUTE_MS } from '../../common/time.ts';
import type { Market } from '../../route/market.ts';
import type { ObservedDeparture } from '../fit/history.ts';
import { LOG_LIMITS } from './format.ts';
import type { Question } from './question.ts';

/** How far a run may be from the route's times between two stops, with an id that ties its rows together and without. */
const SLACK_MS = { named: 12 * HOUR_MS, unnamed: 10 * MINUTE_MS };
/** So many rows would have shared their time with a row from another stop, if the times were those of the start. */
const TELLING_ROWS = 5;
/** The share of those that may do so all the same, as where one run starts while another is at a later stop. */
const COINCIDENCES = 0.1;

/** The rows with one id and time. */
interface Group {
  /** The fingerprint of `departure`, or 0. */
  readonly id: number;
  departsAt: number;
  /** Where its first row boards. */
  readonly stop: number;
  demandFactor: number;
  /** The rows that give a demand factor. */
  factors: number;
}

/** The mean over the rows, as the factor may have been changed during the sale. */
function addFactor(group: Group, factor: number, rows: number): void {
  group.factors += rows;
  if (rows > 0) group.demandFactor += ((factor - group.demandFactor) * rows) / group.factors;
}

export class LogDepartures {
  private readonly groups: Group[] = [];
  private readonly places = new Map<number, number>();
  private readonly minutes: readonly number[];
  /** For each stop, the first one that the vehicle leaves at the same time, if the route gives times. */
  private readonly stops: readonly number[];
  private readonly boardings: number[];
  /** The rows that board at another stop than their group's first. */
  private mixed = 0;

  constructor({ route }: Market) {
    this.minutes = route.stops.map((stop) => stop.minutesAfterStart ?? 0);
    this.stops = this.minutes.map((minutes, i) => (minutes > 0 ? this.minutes.indexOf(minutes) : i));
    this.boardings = route.stops.map(() => 0);
  }

  /** Gives the place of the row's departure in what `byPlace` will give. */
  add({ departure, departsAt, relation, demandFactor }: Question): number {
    // The id alone won't do: many operators give every day's run the same number.
    const id = departure ? fingerprint(departure) : 0;
    const key = (id + fingerprint(String(departsAt))) % 1;
    const stop = this.stops[relation.firstLeg];
    let place = this.places.get(key);
    if (place === undefined) {
      place = this.groups.push({ id, departsAt, stop, demandFactor: 1, factors: 0 }) - 1;
      this.places.set(key, place);
    }
    if (place === LOG_LIMITS.departures) {
      const limit = `has more than the limit of ${LOG_LIMITS.departures.toLocaleString('en')} departures`;
      throw new InputError(`${limit}; if its departure column numbers tickets, ignore that with --column departure=`);
    }
    if (demandFactor) addFactor(this.groups[place], demandFactor, 1);
    if (this.groups[place].stop !== stop) this.mixed++;
    this.boardings[stop]++;
    return place;
  }

  /** Call it once, after the last row. With boarding times, several places hold the same departure. */
  byPlace(): { departures: readonly ObservedDeparture[]; hasBoardingTimes: boolean } {
    this.places.clear();
    const rows = this.boardings.reduce((sum, count) => sum + count);
    const sameStop = this.boardings.reduce((sum, count) => sum + (count / rows) ** 2, 0);
    const expected = (rows - this.groups.length) * (1 - sameStop);
    const isTelling = expected >= TELLING_ROWS && this.mixed < COINCIDENCES * expected;
    const runs = isTelling || this.mixed === 0 ? this.runs(isTelling) : this.groups;
    const hasBoardingTimes = runs.some((run, place) => run !== this.groups[place]);
    if (!hasBoardingTimes) return { departures: this.groups, hasBoardingTimes };
    for (const [place, group] of this.groups.entries()) {
      if (runs[place] === group) group.departsAt = this.startOf(group);
      else addFactor(runs[place], group.demandFactor, group.factors);
    }
    return { departures: runs, hasBoardingTimes };
  }

  private startOf({ departsAt, stop }: Group): number {
    return departsAt - this.minutes[stop] * MINUTE_MS;
  }

  /** For each group, that of the first stop of its run, were the times those of boarding. */
  private runs(alsoUnnamed: boolean): Group[] {
    const { groups } = this;
    const order = Array.from(groups.keys()).sort(
      (a, b) => groups[a].id - groups[b].id || this.startOf(groups[a]) - this.startOf(groups[b]),
    );
    const runs = groups.slice();
    let members: number[] = [];
    for (const place of order) {
      const group = groups[place];
      const slack = group.id ? SLACK_MS.named : alsoUnnamed ? SLACK_MS.unnamed : -1;
      // A vehicle leaves each stop once, and a later stop later.
      const isOnRun = (other: Group): boolean =>
        other.id === group.id &&
        (other.stop - group.stop) * (other.departsAt - group.departsAt) > 0 &&
        this.startOf(group) - this.startOf(other) <= slack;
      if (!members.every((member) => isOnRun(groups[member]))) members = [];
      members.push(place);
      const first = members.reduce((a, b) => (groups[b].stop < groups[a].stop ? b : a));
      for (const member of members) runs[member] = groups[first];
    }
    return runs;
  }
}
