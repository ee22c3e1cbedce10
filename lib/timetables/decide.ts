// What a timetable does with one departure: a three-way merge of what it last gave the departure, what the departure
// has now, and what it says now. Where the first two differ, the operator has set something, which stays.
import { isDeepStrictEqual } from 'node:util';
import type { Shape } from '../catalogue/record.ts';
import { fingerprint } from '../common/fingerprint.ts';
import { wasBooked } from '../sales/bookings/ledger.ts';
import {
  type DeletedDeparture,
  type Departure,
  type DepartureSettings,
  isDeleted,
  startOf,
} from '../sales/departures/departure.ts';
import type { Course } from '../sales/departures/stamp.ts';

export type ConflictKind = 'changed' | 'removed' | 'foreign';

/** One run on one date. */
export interface Slot {
  /** What the timetable says; nothing if the run doesn't start on that date. */
  readonly said?: Course;
  /** What it said when it last listed the departure as a conflict. */
  readonly saidBefore?: Course;
  /** Of the route that has the run. */
  readonly shape?: Shape;
  /** Before or beyond the days that are on sale. */
  readonly outside?: 'past' | 'beyond';
}

export type Write =
  /** A `restamp` changes only what the departure remembers. */
  | { readonly action: 'create' | 'move' | 'restamp'; readonly settings: DepartureSettings; readonly given: Course }
  | { readonly action: 'remove' };

export interface Decision {
  readonly write?: Write;
  readonly conflict?: ConflictKind;
}

/** Each is kept or replaced whole, or a vehicle might leave a stop before it arrives. */
const PARTS = {
  route: ({ route }: Course) => ({ route }),
  start: ({ departsAt }: Course) => ({ departsAt }),
  times: ({ minutes, arrivals }: Course) => ({ minutes, arrivals }),
  demand: ({ demandFactor }: Course) => ({ demandFactor }),
};

type Part = keyof typeof PARTS;

const ALL_PARTS = Object.keys(PARTS) as Part[];

function agree(part: Part, a: Course, b: Course): boolean {
  if (part === 'start') return Date.parse(a.departsAt) === Date.parse(b.departsAt);
  return isDeepStrictEqual(PARTS[part](a), PARTS[part](b));
}

export const differences = (a: Course, b: Course): Part[] => ALL_PARTS.filter((part) => !agree(part, a, b));

/** As JSON would give it back: without the fields that are not set. */
export function withParts<Into extends Course>(into: Into, from: Course, parts: readonly Part[]): Into {
  const all = Object.assign({}, into, ...parts.map((part) => PARTS[part](from)));
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined)) as unknown as Into;
}

/** What the operator has set to just what the timetable said is the timetable's again. */
function regiven(settings: Course, given: Course, said: Course | undefined): Course {
  const settled = said ? differences(given, said).filter((part) => agree(part, settings, said)) : [];
  return withParts(given, settings, settled);
}

function merged(settings: DepartureSettings, given: Course, said: Course): DepartureSettings {
  const own = differences(settings, given);
  // The timetable's stop times mean nothing on a route that the operator chose.
  if (own.includes('route')) own.push('times');
  const taken = differences(given, said).filter((part) => !own.includes(part));
  return withParts(settings, said, taken);
}

/** Stands for what a timetable says, on a departure that the operator has chosen to keep in spite of it. */
export const markOf = (said: Course | undefined): number =>
  fingerprint(JSON.stringify(said ? [said.route, Date.parse(said.departsAt), said.minutes, said.arrivals] : []));

/** It was on sale, and has started. One that was given a time in the past never ran, so it can still be corrected. */
function isHistory(departure: Departure, now: number): boolean {
  const start = startOf(departure);
  return start <= now && (wasBooked(departure.ledger) || (departure.timetable?.at ?? 0) < start);
}

function decideAbsent(marker: DeletedDeparture | undefined, { said, outside }: Slot): Decision {
  if (!said || outside || marker?.deletedBy === 'operator') return {};
  const { given, edited } = marker?.timetable ?? {};
  const settings = given && edited ? merged(edited, regiven(edited, given, said), said) : said;
  return { write: { action: 'create', settings, given: said } };
}

/** The settings with which a departure would follow its timetable. One that was made by hand keeps its demand. */
export function following({ settings, timetable }: Departure, said: Course, saidBefore?: Course): DepartureSettings {
  if (!timetable?.given) return withParts(settings, said, ['route', 'start', 'times']);
  return merged(settings, regiven(settings, regiven(settings, timetable.given, saidBefore), said), said);
}

export function decide(found: Departure | DeletedDeparture | undefined, slot: Slot, now: number): Decision {
  if (!found || isDeleted(found)) return decideAbsent(found, slot);
  const { settings, timetable: stamp } = found;
  const { said, saidBefore, shape, outside } = slot;
  if (found.cancellation || isHistory(found, now)) return {};
  if (!stamp?.given) return said && stamp?.kept === undefined ? { conflict: 'foreign' } : {};

  const isKept = stamp.kept === markOf(said);
  const next = said && following(found, said, saidBefore);
  const differs = !next || differences(next, settings).length > 0;
  const restamp = (given: Course): Write | undefined =>
    stamp.given && differences(given, stamp.given).length > 0 ? { action: 'restamp', settings, given } : undefined;

  if (wasBooked(found.ledger) || isKept) {
    const given = regiven(settings, regiven(settings, stamp.given, saidBefore), said);
    return { write: restamp(given), conflict: differs && !isKept ? (said ? 'changed' : 'removed') : undefined };
  }
  if (!next || outside === 'beyond') return { write: { action: 'remove' } };
  // A route may change its stops just as its first departures are made.
  const isMisshapen = shape && next.route === said.route && !isDeepStrictEqual(found.shape, shape);
  return { write: differs || isMisshapen ? { action: 'move', settings: next, given: said } : restamp(said) };
}
