// Each pair's usual fare: from the operator's table, else from the feed, else by distance.
import { InputError, show } from '../../common/input-error.ts';
import { counted } from '../../text/quantities.ts';
import { shortestWays } from '../fares/distances.ts';
import { FeedFares } from '../fares/feed-fares.ts';
import { type FareFile, type FareTable, NOT_SOLD, readFareTable } from '../fares/table.ts';
import type { Feed } from '../feed.ts';
import type { Journey } from '../halts.ts';
import { groupBy, someOf } from '../lists.ts';
import type { UsualFare } from '../starting-route.ts';
import type { FeedRuns, Pattern, Reading } from './feed-runs.ts';

export interface FareSources {
  readonly fares?: FareFile;
  readonly farePerKm?: number;
  readonly currency?: string;
}

export interface UsualFares {
  readonly currency: string;
  /** Empty for a pattern of which nothing is to be sold. One that was skipped is missing. */
  readonly byPattern: ReadonlyMap<Pattern, readonly UsualFare[]>;
  readonly unmatched: FareTable['unmatched'];
}

/** Fares rise more slowly than distance: twice as far costs some 1.75 times as much. */
const TAPER = 0.8;
const LEAST_KM = 0.5;
const MOST_NAMED = 20;

const ADVICE = 'give a fare table with --fares FILE, or a rate with --fare-per-km F';
const NO_FARES = `has no fares; ${ADVICE}, and the currency, as in --fare-per-km 0.1 --currency EUR`;

export const tripsOf = ({ runs }: Pattern): string[] => [...new Set(runs.flatMap(({ trips }) => trips))];

function onlyCurrency(codes: ReadonlySet<string>, sources: FareSources): string {
  if (codes.size === 1) return [...codes][0];
  if (codes.size > 1)
    throw new InputError(`has fares in ${[...codes].sort().join(' and ')}; choose one with --currency`);
  if (sources.fares || sources.farePerKm)
    throw new InputError('has no fares to take the currency from; add it, as in --currency EUR');
  throw new InputError(NO_FARES);
}

/** What to say if it is plain, without reading the feed, that no trip will have a fare. */
export const lackOfFares = (feed: Feed, { fares, farePerKm }: FareSources): string | undefined =>
  fares || farePerKm || feed.has('fare_attributes.txt') || feed.has('fare_leg_rules.txt') ? undefined : NO_FARES;

function remarkOnUnmatched({ feed }: Reading, { name }: FareFile, { unmatched }: FareTable): void {
  for (const [stop, rows] of groupBy(unmatched, (row) => row.stop)) {
    const lines = [...new Set(rows.map(({ line }) => `line ${line}`))];
    feed.remark(
      `Note: ${name}: ${show(stop)} is no stop of a trip that runs, so nothing is taken from ${someOf(lines, MOST_NAMED)}.`,
    );
  }
}

/** The fare at a distance that the listed ones suggest. Rounded, so that it doesn't move with every change to them. */
function impliedBy(listed: readonly { fare: number; km: number }[]): ((km: number) => number) | undefined {
  const scale = (km: number): number => Math.max(km, LEAST_KM) ** TAPER;
  const rates = listed.map(({ fare, km }) => fare / scale(km)).sort((a, b) => a - b);
  return rates.length > 0 ? (km) => Number((rates[rates.length >> 1] * scale(km)).toPrecision(2)) : undefined;
}

export async function usualFares(
  reading: Reading,
  { patterns, places }: FeedRuns,
  sources: FareSources,
): Promise<UsualFares> {
  const { feed, report } = reading;
  const { fares: file, farePerKm } = sources;
  const feedFares = await FeedFares.read(feed, patterns);
  const codes = new Set<string>();
  const sound: Pattern[] = [];
  for (const pattern of patterns) {
    await report.about(tripsOf(pattern), () => {
      for (const code of feedFares.currencies(pattern)) codes.add(code);
      sound.push(pattern);
    });
  }
  if (sound.length === 0) return { currency: '', byPattern: new Map(), unmatched: [] };
  const currency = sources.currency ?? onlyCurrency(codes, sources);
  const table = file && (await readFareTable(file, places, currency));
  if (table) remarkOnUnmatched(reading, file, table);

  const counts = { table: 0, feed: 0, distance: 0, none: 0, withheld: 0 };
  const listed = new Map<Pattern, (number | undefined)[]>();
  for (const pattern of sound) {
    await report.about(tripsOf(pattern), () => {
      const own = pattern.journeys.map(({ from, to }) => table?.fare(from.site.id, to.site.id));
      const feeds = own.includes(undefined) ? feedFares.prices(pattern, currency) : [];
      const fares = own.map((fare, i) => fare ?? feeds[i]);
      if (farePerKm === undefined && fares.length > 0 && fares.every((fare) => fare === undefined)) {
        throw new InputError(`it has no fares in ${currency}; ${ADVICE}`);
      }
      for (const [i, fare] of fares.entries()) if (fare) counts[own[i] ? 'table' : 'feed']++;
      counts.withheld += own.filter((fare) => fare === NOT_SOLD).length;
      listed.set(pattern, fares);
    });
  }

  const kmOf = [...listed.values()].some((fares) => fares.includes(undefined))
    ? shortestWays(patterns)
    : () => undefined;
  const known = [...listed].flatMap(([{ journeys }, fares]) =>
    journeys.flatMap((journey, i) => {
      const [fare, km] = [fares[i], kmOf(journey)];
      return fare && km !== undefined ? { fare, km } : [];
    }),
  );
  const fareAt = farePerKm === undefined ? impliedBy(known) : (km: number) => farePerKm * Math.max(km, LEAST_KM);
  const byDistance = (journey: Journey): number => {
    const km = kmOf(journey);
    const fare = km === undefined ? undefined : fareAt?.(km);
    counts[fare ? 'distance' : 'none']++;
    return fare ?? NOT_SOLD;
  };
  const byPattern = new Map<Pattern, UsualFare[]>();
  for (const [pattern, fares] of listed) {
    await report.about(tripsOf(pattern), () => {
      const sold = pattern.journeys
        .map((journey, i) => ({
          from: journey.from.stop.id,
          to: journey.to.stop.id,
          fare: fares[i] ?? byDistance(journey),
        }))
        .filter(({ fare }) => fare !== NOT_SOLD);
      if (sold.length === 0 && fares.includes(undefined)) {
        throw new InputError(
          'its stops have no coordinates to give a fare by distance; list its fares with --fares FILE',
        );
      }
      byPattern.set(pattern, sold);
    });
  }

  const of = (count: number): string => `the usual fares of ${counted(count, 'relation')}`;
  if (counts.table > 0) feed.remark(`From ${file?.name}: ${of(counts.table)}, in ${currency}.`);
  if (counts.withheld > 0)
    feed.remark(`Not sold, with an empty fare in ${file?.name}: ${counted(counts.withheld, 'relation')}.`);
  if (counts.feed > 0) feed.remark(`From the feed: ${of(counts.feed)}, in ${currency}.`);
  if (counts.distance > 0) {
    const basis = farePerKm === undefined ? 'in line with the other fares' : `at ${farePerKm} ${currency} a kilometre`;
    feed.remark(`Guessed: ${of(counts.distance)}, by distance, ${basis}.`);
  }
  if (counts.none > 0)
    feed.remark(`Note: not sold, with neither a fare nor coordinates: ${counted(counts.none, 'relation')}.`);
  return { currency, byPattern, unmatched: table?.unmatched ?? [] };
}
