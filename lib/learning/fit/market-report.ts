// What `fit` says of the four fields of a market that changes: what it found, and what the log can't show.
import type { Market } from '../../route/market.ts';
import type { Route } from '../../route/schema.ts';
import { decimal, percent } from '../../text/quantities.ts';
import { CALENDAR_FIELDS, type CalendarField } from './calendar.ts';
import type { MARKET_FIELDS } from './estimates.ts';
import type { Fit } from './fit.ts';
import type { Finding } from './significance.ts';

/** A log that would miss an effect of this size says next to nothing of it. */
const BLIND = 1;
const ROUGH = 0.3;

interface Wording<Value> {
  readonly field: (typeof MARKET_FIELDS)[number];
  /** What the field says, as in "no sign that …". */
  readonly effect: string;
  /** What a log needs in order to show it. */
  readonly needs: string;
  describe(value: Value): string;
}

function line<Value>(guess: Route, finding: Finding<Value> | undefined, wording: Wording<Value>): string {
  const { field, effect, needs } = wording;
  const { value, margin = Number.POSITIVE_INFINITY } = finding ?? {};
  const dropped = guess[field] && finding && !value ? " The guess's is left out." : '';
  if (margin > BLIND && (!value || JSON.stringify(value) === JSON.stringify(guess[field]))) {
    const kept = guess[field] && !dropped ? " The guess's is kept." : dropped;
    return `${field}: the log can't show whether ${effect}; that takes ${needs}.${kept}`;
  }
  const size = percent(Math.max(margin, 0.01));
  if (!value) return `${field}: no sign that ${effect}. A difference of under ${size} might not show.${dropped}`;
  const rough = margin > ROUGH ? ` That is rough; to be surer takes ${needs}.` : '';
  return `${field}: ${wording.describe(value)}.${rough}`;
}

const CALENDAR_WORDS: Record<CalendarField, Pick<Wording<unknown>, 'effect' | 'needs'>> = {
  weekdays: { effect: 'some days of the week are busier', needs: 'more weeks of departures, on different days' },
  hours: { effect: 'some hours of the day are busier', needs: 'more departures, at two or more hours of the day' },
};

export function* marketRemarks({ route: guess }: Market, { willingness, differences, counted }: Fit): Iterable<string> {
  const needs =
    (counted.salesOnly && 'the offers that were declined too') ||
    (guess.pricing?.method === 'poisson' && 'a route that does not name the method "poisson"') ||
    'more offers, at prices that differ at each lead time';
  yield line(guess, willingness, {
    field: 'willingness',
    effect: 'late clients pay more, or less',
    needs,
    describe(points) {
      const [first, last] = [points[0], points[points.length - 1]];
      return `the last clients pay ${decimal(last.factor / first.factor, 2)} times what those ${first.hoursBefore} hours before do`;
    },
  });
  for (const field of CALENDAR_FIELDS) {
    yield line(guess, differences?.[field], {
      field,
      ...CALENDAR_WORDS[field],
      describe(factors = {}) {
        const listed = Object.entries(factors).map(
          ([key, factor]) => `${key}${field === 'hours' ? ':00' : ''} ${decimal(factor, 2)}`,
        );
        return `demand is that of an ordinary departure times ${listed.join(', ')}`;
      },
    });
  }
  yield line(guess, differences?.demandSpread, {
    field: 'demandSpread',
    effect: 'departures differ by more than chance',
    needs: 'more departures, or busier ones',
    describe: (spread) => `departures differ by ${percent(spread)}, beyond chance, their day and their hour`,
  });
}
