// Every time is shown and typed in the route's zone, wherever the operator sits.
import { Temporal } from 'temporal-polyfill';
import { InputError } from '../common/input-error.ts';
import { plural } from './numbers.ts';

const inZone = (instant: string, timeZone: string): Temporal.ZonedDateTime =>
  Temporal.Instant.fromEpochMilliseconds(Date.parse(instant)).toZonedDateTimeISO(timeZone);

const rfc3339 = (time: Temporal.ZonedDateTime): string => time.toString({ timeZoneName: 'never' });

/** As in "Tue 22 Dec 2026, 08:30". */
export function formatInstant(instant: string, timeZone: string): string {
  const day = { weekday: 'short', day: 'numeric', month: 'short', year: 'numeric' } as const;
  const date = new Date(instant).toLocaleDateString('en-GB', { timeZone, ...day }).replace(',', '');
  return `${date}, ${toLocalInput(instant, timeZone).slice(-5)}`;
}

export function formatHours(hours: number): string {
  if (hours < 1) return plural(Math.ceil(hours * 60), 'minute');
  return hours < 48 ? plural(Math.round(hours), 'hour') : plural(Math.round(hours / 24), 'day');
}

/** The value of a datetime-local field. */
export const toLocalInput = (instant: string, timeZone: string): string =>
  inZone(instant, timeZone).toPlainDateTime().toString({ smallestUnit: 'minute' });

/** The instant that a datetime-local field names. Of an hour that the clocks repeat, the first. */
export function fromLocalInput(text: string, timeZone: string): string {
  if (!/^\d{4}-\d\d-\d\dT\d\d:\d\d/.test(text)) throw new InputError('Enter a date and a time.');
  const local = Temporal.PlainDateTime.from(text);
  const time = local.toZonedDateTime(timeZone);
  if (!time.toPlainDateTime().equals(local)) throw new InputError(`The clocks skip this time in ${timeZone}.`);
  return rfc3339(time);
}

/** The first instant of a date, or undefined if the text is no date. */
export function startOfDay(date: string, timeZone: string): string | undefined {
  // While a year is being typed, a date field holds 0002, 0020 and 0203.
  if (!/^2\d{3}-/.test(date)) return undefined;
  try {
    return rfc3339(Temporal.PlainDate.from(date).toZonedDateTime(timeZone));
  } catch {
    return undefined;
  }
}
