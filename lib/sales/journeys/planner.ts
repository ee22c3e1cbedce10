// Finds the journeys between two places, and reads and prices as few departures as it can.
import { unlessDeleted } from '../../catalogue/records.ts';
import { timeRangeOf } from '../../catalogue/time-range.ts';
import { mapAtOnce } from '../../common/batches.ts';
import type { Money } from '../../common/money.ts';
import { Refusal } from '../../common/refusal.ts';
import { DAY_MS, MINUTE_MS, type Period } from '../../common/time.ts';
import {
  type Connections,
  connectionsOf,
  type Ends,
  linesBetween,
  type RunningLine,
  type Stretch,
} from '../../network/connections.ts';
import { NETWORK_LIMITS } from '../../network/limits.ts';
import type { Line } from '../../network/records.ts';
import { lastAtOrBelow } from '../../route/search.ts';
import type { Departure } from '../departures/departure.ts';
import { type Priced, price, type Question } from '../quotes/quote.ts';
import type { Services } from '../services.ts';
import { arrivesOf, boardsOf, contest, type Journey, mayBeOnSale } from './contenders.ts';
import { Ride, tooManyRides } from './ride.ts';
import type { Start } from './starts.ts';

/** Routes whose lists or tables are fetched side by side. */
const ROUTES_AT_ONCE = 16;
/** After so many rounds of reading, full departures are plainly common, and the rest is read at once. */
const HOPEFUL_ROUNDS = 3;

type Window = Required<Period>;

/** A journey's place in the list: when it boards and arrives, and its departures. */
export type Position = readonly [number, number, string];

export const positionOf = (journey: Journey): Position => [
  boardsOf(journey).earliest,
  arrivesOf(journey).earliest,
  journey.map(({ departure }) => departure).join(' '),
];

export const inOrder = (a: Position, b: Position): number =>
  a[0] - b[0] || a[1] - b[1] || Number(a[2] > b[2]) - Number(a[2] < b[2]);

/** Undefined unless it is on sale. */
export function totalOf(journey: Journey): Money | undefined {
  const totals = journey.flatMap(({ priced }) => (priced?.answer.available ? priced.answer.total : []));
  return totals.length < journey.length
    ? undefined
    : { ...totals[0], amount: totals.reduce((sum, { amount }) => sum + amount, 0) };
}

const timesOf = (journey: Journey): string => `${boardsOf(journey).earliest} ${arrivesOf(journey).earliest}`;

/** Of journeys with a change and the same times, the cheapest stays, and of those the one with most time to change. */
function withoutTies(journeys: readonly Journey[]): Journey[] {
  const cost = (journey: Journey): number => totalOf(journey)?.amount ?? Number.MAX_VALUE;
  const wait = ([first, second]: Journey): number => second.boards.earliest - first.arrives.earliest;
  const direct = journeys.filter(({ length }) => length === 1);
  const changing = journeys
    .filter(({ length }) => length > 1)
    .sort((a, b) => cost(a) - cost(b) || wait(b) - wait(a) || inOrder(positionOf(a), positionOf(b)));
  // A direct one with the times of another is not on sale, or that would be out already.
  const [directTimes, taken] = [new Set(direct.map(timesOf)), new Set<string>()];
  const stays = (journey: Journey): boolean => {
    const isFirst = !taken.has(timesOf(journey));
    taken.add(timesOf(journey));
    return isFirst && (mayBeOnSale(journey) || !directTimes.has(timesOf(journey)));
  };
  return [...direct, ...changing.filter(stays)];
}

function withWays<From, To>(
  { direct, changes }: Connections<From>,
  first: (way: From) => To[],
  onward: (way: From, to: readonly From[]) => To[],
): Connections<To> {
  return {
    direct: direct.flatMap(first),
    changes: changes.map((change) => ({
      to: change.to.flatMap(first),
      onward: change.onward.flatMap((way) => onward(way, change.to)),
    })),
  };
}

const offsetMs = (minutes: number): number => Math.min(minutes * MINUTE_MS, NETWORK_LIMITS.runDays * DAY_MS);

/** When a departure must start, to be boarded for this stretch in that window. */
function startsFor({ line: { times }, firstLeg }: Stretch, { after, before }: Window): Window {
  return {
    after: after - offsetMs(times.most.minutes[firstLeg]) - 1,
    before: before - offsetMs(times.least.minutes[firstLeg]) + 1,
  };
}

const hull = (windows: readonly Window[]): Window =>
  windows.reduce((a, b) => ({ after: Math.min(a.after, b.after), before: Math.max(a.before, b.before) }));

/** Each stretch with the starts that matter, for journeys that board in a window, which may depend on the line. */
function withStarts(
  connections: Connections,
  boarding: (line: Line) => Window,
): Connections<readonly [Stretch, Window]> {
  const changing = ({ line, firstLeg, endLeg }: Stretch): Window => {
    const { after, before } = boarding(line);
    const longest = line.times.most.arrivals[endLeg] - line.times.least.minutes[firstLeg];
    return { after, before: before + offsetMs(longest) + NETWORK_LIMITS.changeMinutes * MINUTE_MS };
  };
  return withWays(
    connections,
    (stretch) => [[stretch, startsFor(stretch, boarding(stretch.line))] as const],
    (stretch, to) => [[stretch, startsFor(stretch, hull(to.map(changing)))] as const],
  );
}

async function runningLines({ solving, catalogue }: Services, lines: readonly Line[]): Promise<RunningLine[]> {
  const records = await solving.records.recentAll(lines.map(({ id }) => id));
  const running = await mapAtOnce(lines, ROUTES_AT_ONCE, async (line, i) => {
    const record = unlessDeleted(records[i]);
    const outline = record && (await catalogue.outlineIn(record));
    // The map may be a moment behind a route that has been given other stops.
    if (!record || outline?.minutes.length !== line.stops.length) return [];
    return { ...line, outline, times: timeRangeOf(record, outline) };
  });
  return running.flat();
}

export class Planner {
  /** Set if rides were left out because their route has no prices. */
  notReady?: Refusal;
  private ridesPriced = 0;
  private compared = 0;

  private constructor(
    private readonly services: Services,
    private readonly question: Question,
    private readonly connections: Connections,
    private readonly starts: ReadonlyMap<string, { all: readonly Start[]; instants: readonly number[] }>,
  ) {}

  /** For journeys that board in this window. */
  static async open(services: Services, question: Question & Ends, window: Window): Promise<Planner> {
    const lines = await runningLines(services, linesBetween(await services.network.map(), question));
    const connections = connectionsOf(lines, question);
    const { direct, changes } = withStarts(connections, () => window);
    const wanted = new Map<string, Window>();
    for (const [{ line }, own] of [...direct, ...changes.flatMap(({ to, onward }) => [...to, ...onward])]) {
      wanted.set(line.id, hull([own, wanted.get(line.id) ?? own]));
    }
    const starts = await mapAtOnce([...wanted], ROUTES_AT_ONCE, async ([route, period]) => {
      const all = await services.starts.around(route, period);
      return [route, { all, instants: all.map(({ startsAt }) => startsAt) }] as const;
    });
    return new Planner(services, question, connections, new Map(starts));
  }

  /** In order. With `most`, at least so many that board after their window has opened, if there are that many. */
  async journeys(boarding: (line: Line) => Window, most = Number.POSITIVE_INFINITY): Promise<Journey[]> {
    const { minChangeMinutes } = await this.services.network.settings();
    const rides = this.ridesFor(boarding);
    const departures = new Map<string, Departure | undefined>();
    const mayBoard = ({ boards, stretch }: Ride): boolean => {
      const { after, before } = boarding(stretch.line);
      return boards.latest >= after && boards.earliest < before;
    };

    for (let round = 0; ; round++) {
      const isHopeful = round < HOPEFUL_ROUNDS;
      const { contenders, winners, compared } = contest(rides, { minChangeMinutes, mayBoard, isHopeful });
      this.compared += compared;
      if (this.compared > NETWORK_LIMITS.comparedJourneys) throw tooManyRides();
      const counted = contenders.filter(
        (journey) => boardsOf(journey).earliest > boarding(journey[0].stretch.line).after,
      );
      const boardings = new Map(counted.map((journey) => [timesOf(journey), boardsOf(journey).earliest]));
      const end = [...boardings.values()].sort((a, b) => a - b)[most - 1] ?? Number.POSITIVE_INFINITY;
      const until = (instant: number): Journey[] =>
        contenders.filter((journey) => boardsOf(journey).earliest <= instant);
      const shown = until(end);
      // Whatever could still put one of them out boards before that arrives.
      const rivals = isHopeful
        ? [...winners].flatMap(([winner, earliest]) => (earliest <= end ? [winner] : []))
        : until(shown.reduce((last, journey) => Math.max(last, journey.length > 1 ? arrivesOf(journey).latest : 0), 0));
      const unknown = new Set([...shown, ...rivals].flat().filter(({ priced }) => !priced));
      if (unknown.size === 0) return withoutTies(shown).sort((a, b) => inOrder(positionOf(a), positionOf(b)));
      await this.learn([...unknown], departures);
    }
  }

  private ridesFor(boarding: (line: Line) => Window): Connections<Ride> {
    const made = new Map<string, Ride>();
    const ridesOf = ([stretch, { after, before }]: readonly [Stretch, Window]): Ride[] => {
      const { all = [], instants = [] } = this.starts.get(stretch.line.id) ?? {};
      const rides = all
        .slice(lastAtOrBelow(instants, after), lastAtOrBelow(instants, before) + 1)
        .map(({ id, startsAt }) => {
          const key = `${stretch.line.id} ${id} ${stretch.firstLeg} ${stretch.endLeg}`;
          const ride = made.get(key) ?? new Ride(id, startsAt, stretch);
          made.set(key, ride);
          return ride;
        });
      if (made.size > NETWORK_LIMITS.rides) throw tooManyRides();
      // An index may list a departure twice while it is being moved.
      return [...new Set(rides)];
    };
    return withWays(withStarts(this.connections, boarding), ridesOf, ridesOf);
  }

  private async learn(rides: readonly Ride[], departures: Map<string, Departure | undefined>): Promise<void> {
    this.ridesPriced += rides.length;
    if (this.ridesPriced > NETWORK_LIMITS.pricedRides) throw tooManyRides();
    const unread = [...new Set(rides.map(({ departure }) => departure))].filter((id) => !departures.has(id));
    for (const [i, departure] of (await this.services.departures.getAll(unread)).entries())
      departures.set(unread[i], departure);

    // Route by route, so that each table is needed only once, however few fit in memory.
    const byRoute = new Map<string, Ride[]>();
    for (const ride of rides)
      if (!byRoute.get(ride.stretch.line.id)?.push(ride)) byRoute.set(ride.stretch.line.id, [ride]);
    await mapAtOnce([...byRoute.values()], ROUTES_AT_ONCE, async (own) => {
      try {
        for (const ride of own) ride.learn(await this.priceOf(ride, departures.get(ride.departure)));
      } catch (error) {
        if (!(error instanceof Refusal && error.code === 'route-not-ready')) throw error;
        this.notReady = error;
        for (const ride of own) ride.learn(undefined);
      }
    });
  }

  private async priceOf(
    { stretch: { line, firstLeg, endLeg } }: Ride,
    departure?: Departure,
  ): Promise<Priced | undefined> {
    if (departure?.settings.route !== line.id) return undefined;
    return price(this.services, departure, {
      ...this.question,
      from: line.stops[firstLeg].id,
      to: line.stops[endLeg].id,
    });
  }
}
