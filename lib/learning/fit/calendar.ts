// A route's `weekdays` and `hours` as lists of factors, and their fit.
import { localTime, WEEKDAYS } from '../../route/local-time.ts';
import type { Route } from '../../route/schema.ts';
import { fitFactors, fitSpread, type Turnout } from './departures.ts';
import type { ObservedDeparture } from './history.ts';
import type { Finding } from './significance.ts';

const KEYS: Record<CalendarField, readonly string[]> = {
  weekdays: WEEKDAYS,
  hours: Array.from({ length: 24 }, (_, hour) => String(hour)),
};
/** A timetable may have other hours on Sundays, so that the two explain the same. They settle in turns. */
const ROUNDS = 4;

export const CALENDAR_FIELDS = ['weekdays', 'hours'] as const;
export type CalendarField = (typeof CALENDAR_FIELDS)[number];

export type Calendar = Pick<Route, CalendarField>;

export function factorsOf(calendar: Calendar, field: CalendarField): number[] {
  return KEYS[field].map((key) => calendar[field]?.[key] ?? 1);
}

/** As a route has them: rounded, and without those of 1. */
export function factorField(field: CalendarField, factors: readonly number[]): Calendar[CalendarField] {
  const entries = factors.map((factor, i) => [KEYS[field][i], Number(factor.toPrecision(3))] as const);
  const kept = entries.filter(([, factor]) => factor !== 1);
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

export interface Differences extends Record<CalendarField, Finding<Calendar[CalendarField]>> {
  readonly demandSpread: Finding<number>;
}

/** The local days and hours at which some departures start. */
export class Starts {
  private readonly levels: Record<CalendarField, Uint8Array>;

  constructor(
    private readonly guess: Route,
    departures: readonly ObservedDeparture[],
  ) {
    this.levels = { weekdays: new Uint8Array(departures.length), hours: new Uint8Array(departures.length) };
    for (const [d, { departsAt }] of departures.entries()) {
      const { weekday, hour } = localTime(guess.timeZone, departsAt);
      this.levels.weekdays[d] = WEEKDAYS.indexOf(weekday);
      this.levels.hours[d] = hour;
    }
  }

  /** Each departure's value times its factors. */
  scaled(values: Float64Array, calendar: Calendar): Float64Array {
    const [weekdays, hours] = CALENDAR_FIELDS.map((field) => factorsOf(calendar, field));
    return values.map((value, d) => value * weekdays[this.levels.weekdays[d]] * hours[this.levels.hours[d]]);
  }

  /** What `turnout` expects is without `weekdays` and `hours`. */
  fit(turnout: Turnout): Differences {
    const calendar: Calendar = { weekdays: this.guess.weekdays, hours: this.guess.hours };
    const expecting = (known: Calendar): Turnout => ({ ...turnout, expected: this.scaled(turnout.expected, known) });
    const refit = (field: CalendarField): Finding<Calendar[CalendarField]> => {
      const others = expecting({ ...calendar, [field]: undefined });
      const { value, margin } = fitFactors(others, this.levels[field], factorsOf(this.guess, field));
      calendar[field] = value && factorField(field, value);
      return { value: calendar[field], margin };
    };
    for (let round = 1; round < ROUNDS; round++) CALENDAR_FIELDS.forEach(refit);
    const [weekdays, hours] = CALENDAR_FIELDS.map(refit);
    const fitted = CALENDAR_FIELDS.reduce((sum, f) => sum + (calendar[f] ? new Set(this.levels[f]).size - 1 : 0), 0);
    return { weekdays, hours, demandSpread: fitSpread(expecting(calendar), fitted, this.guess.demandSpread) };
  }
}
