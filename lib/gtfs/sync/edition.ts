// What one edition of a feed would put on sale, whatever the service has now.
import { InputError, show } from '../../common/input-error.ts';
import { localTime } from '../../route/local-time.ts';
import { parseDay } from '../../text/clock.ts';
import { counted } from '../../text/quantities.ts';
import type { FareTable } from '../fares/table.ts';
import type { Feed } from '../feed.ts';
import { slug } from '../ids.ts';
import { checkedRoute, routeName } from '../import-route.ts';
import { GTFS_LIMITS } from '../limits.ts';
import { best, groupBy } from '../lists.ts';
import { type Outline, startingRoute } from '../starting-route.ts';
import { findAgency, lineName } from '../trip.ts';
import { DaySets } from './days.ts';
import { type FeedRun, type Pattern, readFeedRuns } from './feed-runs.ts';
import { Report, type Skipped } from './report.ts';
import { type FareSources, lackOfFares, tripsOf, usualFares } from './usual-fares.ts';

export interface EditionRequest extends FareSources {
  readonly seats: number;
  /** On sale after today. */
  readonly days: number;
  /** Tells this feed from another of the same agency. */
  readonly name?: string;
  /** In days since 1970. The weeks that end with the feed run on to it. */
  readonly extendTo?: number;
  /** In epoch milliseconds. */
  readonly now: number;
  readonly onProgress?: (share: number) => void;
}

export interface FeedRoute {
  /** Its id, if it is new and no other route has that. */
  readonly name: string;
  readonly line: { readonly id: string; readonly name: string };
  readonly outline: Outline;
  readonly runs: readonly FeedRun[];
}

export interface Edition {
  readonly name: string | undefined;
  readonly agencies: readonly string[];
  readonly now: number;
  readonly sets: DaySets;
  readonly daysAhead: number;
  readonly routes: readonly FeedRoute[];
  readonly skipped: readonly Skipped[];
  /** The skipped trips that have a fault. What is on sale of them stays. */
  readonly faulty: ReadonlySet<string>;
  readonly unmatchedFares: FareTable['unmatched'];
  readonly remarks: readonly string[];
}

const NAME_PART = 18;

/** A name in another script would leave only a stray digit or two in an id. */
const isLatin = (name: string): boolean => /^[\p{Script=Latin}\P{L}]+$/u.test(name);

/** Unicode takes no accent off these letters. */
const withoutStrokes = (name: string): string =>
  name.replaceAll('ß', 'ss').replace(/[łŁđĐøØıħ]/g, (letter) => 'lLdDoOih'['łŁđĐøØıħ'.indexOf(letter)]);

/** The first words of a name, or else of its id. */
function idPart([name, id]: string[]): string {
  const words = slug(isLatin(name) ? withoutStrokes(name) : id, NAME_PART + 1);
  return words.length > NAME_PART ? words.replace(/_[^_]*$|.$/, '') : words;
}

function feedRoute({ served, runs }: Pattern, rest: Omit<Outline, 'stops' | 'timeZone'>): FeedRoute {
  const { line } = served[0];
  const timings = groupBy(runs, ({ minutes, arrivals }) => `${minutes} ${arrivals}`);
  const [usual] = best([...timings.keys()].sort(), (key) => timings.get(key)?.length ?? 0);
  const [{ minutes, arrivals }] = timings.get(usual) as FeedRun[];
  const stops = served.map(({ stop, site }, i) => ({
    id: stop.id,
    ...(site.name && { name: site.name.slice(0, 1_000) }),
    minutesAfterStart: minutes[i],
    ...(arrivals[i] < minutes[i] && { arrivesAfterStart: arrivals[i] }),
    ...site.position,
  }));
  const ends = [served[0], served[served.length - 1]].map(({ site }) => [site.name, site.id]);
  return {
    name: [[lineName(line), line.id], ...ends].map(idPart).filter(Boolean).join('-') || 'route',
    line: { id: line.id, name: lineName(line) },
    outline: { name: routeName(served), timeZone: line.timeZone, stops, ...rest },
    runs: runs.toSorted((a, b) => a.start - b.start),
  };
}

function nothingToSell(skipped: readonly Skipped[], remarks: readonly string[]): InputError {
  const reasons = [...groupBy(skipped, ({ reason }) => reason)].map(([reason, [first, ...others]]) => ({
    path: `trip ${show(first.trip)}${others.length > 0 ? ` and ${others.length} more` : ''}`,
    message: reason,
  }));
  const notes = remarks.filter((remark) => remark.startsWith('Note')).map((message) => ({ path: '', message }));
  return new InputError([{ path: '', message: 'has no trip that can be put on sale' }, ...reasons, ...notes]);
}

/** Reads the whole feed. Bad input that concerns one trip skips it; any other throws an InputError. */
export async function readEdition(source: Feed, request: EditionRequest): Promise<Edition> {
  const { seats, days, name, extendTo, now, onProgress = () => {} } = request;
  const report = new Report();
  const feed = source.remarkingTo(report.remark);
  const sets = new DaySets(Number(parseDay(localTime((await findAgency(feed)).timeZone, now).date)));
  const reading = { feed, sets, report, onProgress, extendTo, daysAhead: days, alsoWrong: lackOfFares(feed, request) };
  const agencies = new Set<string>();
  await feed.scan('agency.txt', (row) =>
    agencies.add((row.raw('agency_name') || row.raw('agency_id')).normalize('NFKC')),
  );

  const runs = await readFeedRuns(reading);
  if (runs.patterns.length === 0) throw nothingToSell(report.skipped, report.remarks);
  if (runs.patterns.length > GTFS_LIMITS.routes) {
    const limit = GTFS_LIMITS.routes.toLocaleString('en');
    throw new InputError(
      `makes ${counted(runs.patterns.length, 'route')}, and the limit is ${limit}; cut it to fewer lines`,
    );
  }
  const { currency, byPattern, unmatched } = await usualFares(reading, runs, request);
  const faulty = new Set(report.skipped.map(({ trip }) => trip));
  const routes: FeedRoute[] = [];
  for (const [pattern, fares] of byPattern) {
    await report.about(tripsOf(pattern), () => {
      if (pattern.journeys.length === 0) throw new InputError('it has no stop to board at before one to alight at');
      if (fares.length === 0) throw new InputError('the fare table sells no pair of its stops');
      const route = feedRoute(pattern, { currency, seats, fares, daysOnSale: days, learn: true });
      checkedRoute(startingRoute(route.outline));
      routes.push(route);
    });
  }
  const { skipped, remarks } = report;
  if (routes.length === 0) throw nothingToSell(skipped, remarks);
  return {
    name,
    agencies: [...agencies].sort(),
    now,
    sets,
    daysAhead: days,
    routes,
    skipped,
    faulty,
    unmatchedFares: unmatched,
    remarks,
  };
}
