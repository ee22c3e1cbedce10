// Every time is shown and typed in the route's zone, wherever the operator sits.
import { Temporal } from 'temporal-polyfill';
import { InputError } from '../common/input-error.ts';
import { plural } from './numbers.ts';

const inZone = (instant: string, timeZone: string): Temporal.ZonedDateTime =>
  Temporal.Instant.fromEpochMilliseconds(Date.parse(instant)).toZonedDateTimeISO(timeZone);

const rfc3339 = (time: Temporal.ZonedDateTime): string => time.toString({ timeZoneName: 'never' });

const DATES = new Intl.DateTimeFormat('en-GB', {
  timeZone: 'UTC',
  weekday: 'short',
  day: 'numeric',
  month: 'short',
  year: 'numeric',
});

/** A date as in "Tue 22 Dec 2026". */
export const formatDate = (date: string): string => DATES.format(Date.parse(date)).replace(',', '');

/** As in "Tue 22 Dec". */
export const formatDay = (date: string): string => formatDate(date).replace(/ \d+$/, '');

export const dateOf = (instant: string, timeZone: string): string => toLocalInput(instant, timeZone).slice(0, 10);

export const formatTime = (instant: string, timeZone: string): string => toLocalInput(instant, timeZone).slice(-5);

/** As in "Tue 22 Dec 2026, 08:30". */
export const formatInstant = (instant: string, timeZone: string): string =>
  `${formatDate(dateOf(instant, timeZone))}, ${formatTime(instant, timeZone)}`;

export const today = (timeZone: string): string => dateOf(new Date().toISOString(), timeZone);

export const addDays = (date: string, days: number): string => Temporal.PlainDate.from(date).add({ days }).toString();

export const mondayOf = (date: string): string => addDays(date, 1 - Temporal.PlainDate.from(date).dayOfWeek);

/** As in "2 h 5 min". */
export function formatMinutes(minutes: number): string {
  const [hours, rest] = [Math.floor(Math.round(minutes) / 60), Math.round(minutes) % 60];
  return [hours > 0 && `${hours} h`, (rest > 0 || hours === 0) && `${rest} min`].filter(Boolean).join(' ');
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

/** While a year is being typed, a date field holds 0002, 0020 and 0203. */
export const isDate = (text: string): boolean =>
  /^2\d{3}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text) === true;

export function parseDate(text: string): string {
  if (!isDate(text)) throw new InputError('Enter a date.');
  return text;
}

/** A typed time of day, as HH:MM. As in a timetable, 24:30 is half an hour after that day's end. */
export function parseTime(text: string): string {
  const [, hours, minutes] = /^([0-3]?\d|4[0-7])[:.]?([0-5]\d)$/.exec(text) ?? [];
  if (!hours) throw new InputError('Enter a time such as 08:30.');
  return `${hours.padStart(2, '0')}:${minutes}`;
}

export const startOfDay = (date: string, timeZone: string): string =>
  rfc3339(Temporal.PlainDate.from(date).toZonedDateTime(timeZone));

/** The period that holds these dates, both included. */
export const periodOf = (first: string, last: string, timeZone: string): { after: string; before: string } => ({
  after: startOfDay(first, timeZone),
  before: startOfDay(addDays(last, 1), timeZone),
});
