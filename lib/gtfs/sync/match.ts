// Which run on sale is which trip of a new edition. Feeds renumber their trips, so stops and times say more than ids.
import { parseTime } from '../../text/clock.ts';
import type { Run } from '../../timetables/timetable.ts';
import { file, groupBy } from '../lists.ts';
import { isSame } from '../merge.ts';
import { countOf, type DaySets, type Days } from './days.ts';
import type { FeedRoute } from './edition.ts';
import type { FeedRun } from './feed-runs.ts';
import type { GivenRun, Memory, OwnRoute } from './memory.ts';

/** A run that a sync gave. */
export interface KnownRun extends Pick<FeedRun, 'start' | 'minutes' | 'days'> {
  readonly route: OwnRoute;
  readonly given: GivenRun;
  /** As its timetable has it now. */
  readonly current: Run | undefined;
}

/** A run as the feed now has it. */
export interface Match {
  readonly route: FeedRoute;
  readonly run: FeedRun;
  readonly known?: KnownRun;
  /** The trip's, unless runs on sale divide them otherwise. */
  days: Days;
  readonly trips: string[];
}

type Placed = Pick<Match, 'route' | 'run'>;

/** A trip with a new id is still the same run if it is no further from the old time. */
const NEAR_SECONDS = 1_800;

const stopIds = ({ outline }: Pick<Memory, 'outline'>): string[] => outline.stops.map(({ id }) => id);
const exactKey = (route: Pick<Memory, 'outline'>, start: number): string => JSON.stringify([start, stopIds(route)]);
export const isSameLine = (a: Memory['line'], b: Memory['line']): boolean =>
  a.id === b.id || (a.name !== '' && a.name === b.name);

/** An interrupted sync may leave a run in the memory of two routes. It is the one whose timetable has it. */
export function knownRuns(own: readonly OwnRoute[], sets: DaySets): KnownRun[] {
  const known = new Map<string, KnownRun>();
  for (const route of own) {
    const runs = new Map(route.timetable.value.runs.map((run) => [run.id, run]));
    for (const given of route.memory.runs) {
      const { id, time, minutes = [] } = given.run;
      if (known.get(id)?.current) continue;
      known.set(id, {
        route,
        given,
        current: runs.get(id),
        start: Number(parseTime(time)),
        minutes,
        days: sets.ofRun(given.run),
      });
    }
  }
  return [...known.values()];
}

/** How far apart two runs are at the first stop that they share. Undefined unless they share two, in order. */
function secondsApart(known: KnownRun, { route, run }: Placed): number | undefined {
  const old = stopIds(known.route.memory);
  const shared = stopIds(route).flatMap((id, i) => (old.includes(id) ? [[old.indexOf(id), i]] : []));
  if (shared.length < 2 || shared[0][0] > shared[shared.length - 1][0]) return undefined;
  const [[was, is]] = shared;
  return Math.abs(run.start + 60 * run.minutes[is] - known.start - 60 * known.minutes[was]);
}

/** Finds the runs that a trip could be: of its line or with its ends, and near it in time. */
export function neighbours(known: readonly KnownRun[]): (placed: Placed) => KnownRun[] {
  const slot = ({ start, minutes }: Pick<FeedRun, 'start' | 'minutes'>, i: number): number =>
    Math.floor((start + 60 * minutes[i]) / NEAR_SECONDS);
  const bySlot = new Map<string, KnownRun[]>();
  for (const run of known) {
    for (const [i, id] of stopIds(run.route.memory).entries()) file(bySlot, `${slot(run, i)} ${id}`, run);
  }
  const ends = (route: Pick<Memory, 'outline'>): string[] => [route.outline.stops[0].id, stopIds(route).at(-1) ?? ''];
  return (placed) => {
    const { route, run } = placed;
    const passing = stopIds(route).flatMap((id, i) =>
      [-1, 0, 1].flatMap((step) => bySlot.get(`${slot(run, i) + step} ${id}`) ?? []),
    );
    return [...new Set(passing)].filter(
      (other) =>
        (isSameLine(other.route.memory.line, route.line) || isSame(ends(other.route.memory), ends(route))) &&
        (secondsApart(other, placed) ?? Number.POSITIVE_INFINITY) <= NEAR_SECONDS,
    );
  };
}

/** Pairs trips with runs, one to one, those of the lowest rank first. */
function pairUp(
  pairs: Map<FeedRun, KnownRun>,
  open: readonly Placed[],
  candidates: (placed: Placed) => readonly KnownRun[],
  rank: (known: KnownRun, placed: Placed) => number[],
): void {
  const ranked = open
    .flatMap((placed) => candidates(placed).map((known) => ({ known, run: placed.run, rank: rank(known, placed) })))
    .sort((a, b) => a.rank.map((value, i) => value - b.rank[i]).find(Boolean) ?? 0);
  const taken = new Set(pairs.values());
  for (const { known, run } of ranked) {
    if (pairs.has(run) || taken.has(known)) continue;
    pairs.set(run, known);
    taken.add(known);
  }
}

/**
 * A feed may split a daily trip into weekdays and weekends, or join those. While stops and times are the same, each
 * date stays with the run that has it, and so keeps its departure.
 */
function keepDates(matches: readonly Match[], twinsOf: (placed: Placed) => readonly KnownRun[]): Match[] {
  const byKnown = new Map(matches.flatMap((match) => (match.known ? [[match.known, match] as const] : [])));
  const added: Match[] = [];
  const fits = (a: Match, b: Match): boolean =>
    a.route === b.route && isSame([a.run.minutes, a.run.arrivals], [b.run.minutes, b.run.arrivals]);
  const hand = (days: Days, from: Match, to: Match): void => {
    from.days &= ~days;
    to.days |= days;
    to.trips.push(...from.run.trips.filter((trip) => !to.trips.includes(trip)));
  };
  for (const match of matches) {
    let heir: Match | undefined;
    for (const known of twinsOf(match)) {
      const other = byKnown.get(known) ?? { ...match, known, days: 0n, trips: [] };
      const days = match.days & known.days & ~(match.known?.days ?? 0n) & ~other.days;
      if (days === 0n || known.given.retiredOn || !fits(match, other)) continue;
      if (!byKnown.has(known)) added.push(other);
      byKnown.set(known, other);
      hand(days, match, other);
      heir = other;
    }
    if (heir && !match.known) hand(match.days & ~heir.days, match, heir);
  }
  return [...matches, ...added].filter(({ days }) => days !== 0n);
}

export function matchRuns(routes: readonly FeedRoute[], known: readonly KnownRun[]): Match[] {
  const all = routes.flatMap((route) => route.runs.map((run) => ({ route, run })));
  const isNamed = ({ given }: KnownRun, { run }: Placed): boolean => given.name === run.name;
  const overlap = ({ days }: KnownRun, { run }: Placed): Days => days & run.days;
  const ties = (other: KnownRun, placed: Placed): number[] => [
    Number(Boolean(other.given.retiredOn)),
    -countOf(overlap(other, placed)),
  ];

  const pairs = new Map<FeedRun, KnownRun>();
  const byExactKey = groupBy(known, ({ route, start }) => exactKey(route.memory, start));
  const twinsOf = (placed: Placed): KnownRun[] =>
    (byExactKey.get(exactKey(placed.route, placed.run.start)) ?? []).filter((other) => overlap(other, placed) !== 0n);
  pairUp(pairs, all, twinsOf, (other, placed) => [
    Number(!isSameLine(other.route.memory.line, placed.route.line)),
    Number(!isNamed(other, placed)),
    ...ties(other, placed),
  ]);

  // A trip that has kept its id may have moved by any time, but a much nearer run of another id is more likely.
  const paired = new Set(pairs.values());
  const rest = known.filter((run) => !paired.has(run));
  const [near, byName] = [neighbours(rest), groupBy(rest, ({ given }) => given.name)];
  pairUp(
    pairs,
    all.filter(({ run }) => !pairs.has(run)),
    (placed) => [
      ...(byName.get(placed.run.name) ?? []).filter((other) => secondsApart(other, placed) !== undefined),
      ...near(placed).filter((other) => overlap(other, placed) !== 0n),
    ],
    (other, placed) => [
      Number(overlap(other, placed) === 0n),
      Number(secondsApart(other, placed)) - (isNamed(other, placed) ? NEAR_SECONDS : 0),
      ...ties(other, placed),
    ],
  );
  const matches = all.map(({ route, run }) => ({
    route,
    run,
    known: pairs.get(run),
    days: run.days,
    trips: [...run.trips],
  }));
  return keepDates(matches, twinsOf);
}
