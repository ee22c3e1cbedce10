// What `fit` tells its user, beside the route.

import { acceptanceAt, usualFare } from '../../route/acceptance.ts';
import { DemandCurve } from '../../route/demand.ts';
import { ROUTE_LIMITS } from '../../route/limits.ts';
import { Market } from '../../route/market.ts';
import { columns } from '../../text/columns.ts';
import { counted, percent } from '../../text/quantities.ts';
import type { Log } from '../log/read.ts';
import { type Contrast, findContrasts } from './assumptions.ts';
import { chanceOfSale, LEAST_VISIBLE_SHARE } from './clients.ts';
import type { Fit } from './fit.ts';
import { decisionsOf, hoursBefore, isDecision, type Observation } from './history.ts';
import { marketRemarks } from './market-report.ts';
import { ENOUGH_OFFERS } from './profiles.ts';

/** Prices closer together than this factor show the level of a curve, but not its slope. */
const NARROW = 1.1;
/** A usual fare beyond the prices seen by this factor rests on the curve's shape alone. */
const FAR = 1.5;
const GOOD_COVERAGE = 0.8;
/** Below this, enough departures may have had no question at all for their absence to matter. */
const FEW_ROWS_A_DEPARTURE = 3;

interface Seen {
  rows: number;
  offers: number;
  sold: number;
  lowest: number;
  highest: number;
  /** The same over the willingness of their time, which is how a profile sees them. */
  range: [lowest: number, highest: number];
}

function seenByRelation(fitted: Market, observations: Iterable<Observation>): Seen[] {
  const lowest = Number.POSITIVE_INFINITY;
  const all = fitted.relations.map(
    (): Seen => ({ rows: 0, offers: 0, sold: 0, lowest, highest: 0, range: [lowest, 0] }),
  );
  for (const observation of observations) {
    const seen = all[observation.relation.index];
    seen.rows++;
    if (!isDecision(observation)) continue;
    seen.offers++;
    seen.sold += Number(observation.accepted);
    seen.lowest = Math.min(seen.lowest, observation.price);
    seen.highest = Math.max(seen.highest, observation.price);
    const price = observation.price / fitted.willingness(hoursBefore(observation));
    seen.range = [Math.min(seen.range[0], price), Math.max(seen.range[1], price)];
  }
  return all;
}

function remarkOn({ rows, offers, sold, lowest, highest }: Seen, salesOnly: boolean): string {
  if (rows === 0) return 'too little data: no rows';
  if (offers < ENOUGH_OFFERS) return 'too little data';
  if (salesOnly) return '';
  if (sold === 0 || sold === offers) return sold === 0 ? 'nobody bought' : 'everybody bought';
  return highest < NARROW * lowest ? 'prices hardly varied' : '';
}

function table(guess: Market, { route, counted: history }: Fit, seen: readonly Seen[]): string[] {
  const money = (amount: number): string => amount.toFixed(guess.scale);
  const rows = guess.relations.map(({ from, to, acceptance }, r) => [
    `${from} → ${to}`,
    String(seen[r].rows),
    String(seen[r].sold),
    seen[r].offers > 0 ? `${money(seen[r].lowest)}–${money(seen[r].highest)}` : 'none',
    money(usualFare(acceptance)),
    money(usualFare(route.relations[r].acceptance)),
    remarkOn(seen[r], history.salesOnly),
  ]);
  rows.unshift(['relation', 'asked', 'sold', 'prices seen', 'usual fare: guess', 'fitted', '']);
  return columns(rows, (column) => column === 0 || column === rows[0].length - 1);
}

function describeContrast(contrast: Contrast): string {
  const gap = `${Math.round(100 * Math.abs(contrast.gap))} points ${contrast.gap > 0 ? 'more' : 'less'} often`;
  const [cause, who] =
    contrast.group === 'late'
      ? ['lead time', `clients who ask in the last ${Math.max(1, Math.round(contrast.withinHours))} hours`]
      : ['party size', 'parties of two or more'];
  const finding = `${who} accept the same prices ${gap} than the others`;
  return `Warning: willingness to pay varies with ${cause}: ${finding}. The profiles are an average of both.`;
}

function* acceptanceRemarks(fitted: Market, { counted: history, route }: Fit, seen: readonly Seen[]): Iterable<string> {
  const { observations, salesOnly } = history;
  const remarks = seen.map((one) => remarkOn(one, salesOnly));
  const thin = remarks.filter((remark) => remark.startsWith('too little')).length;
  if (salesOnly) {
    yield "This is a log of sales alone (it has no accepted column), which can't show acceptance: the profiles are kept.";
    yield 'Each sale counts for the clients that its profile says declined, and hours without room are left out.';
    const unlikely = observations.filter((sale) => chanceOfSale(fitted, sale) < LEAST_VISIBLE_SHARE).length;
    if (unlikely > 0) {
      const prices = `prices that the profiles say under ${percent(LEAST_VISIBLE_SHARE)} accept`;
      yield `Warning: the log has ${counted(unlikely, 'sale')} at ${prices}. Raise the profiles, or demand comes out too high.`;
    }
    return;
  }
  const decisions = decisionsOf(observations);
  const sold = seen.reduce((sum, one) => sum + one.sold, 0);
  if (decisions.length === 0) yield 'Warning: no offer has a known answer, so the profiles are kept.';
  else if (sold === decisions.length) {
    yield 'Warning: every offer was accepted. If this is a log of sales alone, remove its accepted column.';
  } else if (sold === 0) yield 'Warning: no offer was accepted.';
  if (thin > 0 && decisions.length > 0) {
    yield `Too little data on ${counted(thin, 'relation')}: under ${ENOUGH_OFFERS} offers, a profile leans on the others and the guess.`;
  }
  if (remarks.includes('prices hardly varied')) {
    yield "Where prices hardly varied, the log shows how many pay that price. The curve's slope is mostly the guess's.";
  }
  const untested = seen.filter(
    ({ offers, range }, r) => offers > 0 && acceptanceAt(route.relations[r].acceptance, range[1]) > 0.5,
  );
  if (untested.length > 0) {
    yield `On ${counted(untested.length, 'relation')} most clients accept even the highest price seen. Fit again once higher ones were offered.`;
  }
  const far = route.relations.filter(({ acceptance }, r) => {
    const [fare, [lowest, highest]] = [usualFare(acceptance), seen[r].range];
    return seen[r].offers > 0 && (fare > FAR * highest || FAR * fare < lowest);
  });
  if (far.length > 0) {
    const where = `${counted(far.length, 'relation')}, such as ${far[0].from} → ${far[0].to}`;
    yield `Warning: the fitted fare is far from every price seen on ${where}. It rests on the guess and the curve's shape.`;
  }
  yield* findContrasts(fitted, decisions).map(describeContrast);
}

function* demandRemarks(guess: Market, { route, counted: history, demandCoverage }: Fit): Iterable<string> {
  if (!history.seatsKnown) yield 'The log has no seats column, so the party sizes are kept.';
  if (demandCoverage === undefined) {
    yield 'The log spans less than an hour, which is too little to show demand: that is kept.';
    return;
  }
  const { total } = new DemandCurve(route.demand);
  yield `Demand: ${total.toFixed(1)} clients a departure; the guess had ${guess.demand.total.toFixed(1)}.`;
  if (total > 0.99 * ROUTE_LIMITS.expectedClients) yield "Warning: demand was cut to a route's limit.";
  if (demandCoverage < GOOD_COVERAGE) {
    yield `Too little data on demand: the log covers ${percent(demandCoverage)} of a booking period. The rest follows the guess.`;
  }
  if (history.observations.length < FEW_ROWS_A_DEPARTURE * history.departures.length) {
    yield 'Warning: departures have few rows each. Those with none are not in the log, so demand may be too high.';
  }
}

export function reportOn(guess: Market, { history, skipped, notes }: Log, fit: Fit): string {
  const { observations, departures } = history;
  const repeats = observations.length - fit.counted.observations.length;
  const fitted = new Market(fit.route);
  const seen = seenByRelation(fitted, fit.counted.observations);
  return [
    `${counted(observations.length, 'row')} used, ${skipped.total.toLocaleString('en')} skipped; ${counted(departures.length, 'departure')}.`,
    ...skipped.describe().map((line) => `  Skipped because ${line}`),
    ...(repeats > 0
      ? [
          `A search and a shopper's repeats count once, and an exchange not at all, which leaves out ${counted(repeats, 'row')}.`,
        ]
      : []),
    ...notes,
    '',
    ...table(guess, fit, seen),
    '',
    ...demandRemarks(guess, fit),
    ...acceptanceRemarks(fitted, fit, seen),
    '',
    ...marketRemarks(guess, fit),
  ].join('\n');
}
