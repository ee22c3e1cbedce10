import { LRUCache } from 'lru-cache';

export const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] as const;

export type Weekday = (typeof WEEKDAYS)[number];

export interface LocalTime {
  /** YYYY-MM-DD. */
  readonly date: string;
  readonly weekday: Weekday;
  readonly hour: number;
  readonly minute: number;
}

/** Clocks change only on the quarter hour. */
const QUARTER_HOUR_MS = 900_000;
const HALF_DAY_MS = 43_200_000;

// Making a formatter is very slow, and using one slow.
const formatters = new Map<string, Intl.DateTimeFormat>();
const offsets = new LRUCache<string, number>({ max: 10_000 });

function offsetMs(timeZone: string, instant: number): number {
  const key = `${Math.floor(instant / QUARTER_HOUR_MS)} ${timeZone}`;
  const known = offsets.get(key);
  if (known !== undefined) return known;
  const formatter = formatters.get(timeZone) ?? new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  formatters.set(timeZone, formatter);
  const [, sign, hours = 0, minutes = 0] = /GMT([+−-])(\d+):(\d+)/.exec(formatter.format(instant)) ?? [];
  const offset = (sign === '+' ? 1 : -1) * (60 * Number(hours) + Number(minutes)) * 60_000;
  offsets.set(key, offset);
  return offset;
}

/** What the clock and the calendar show in an IANA zone at an instant, in milliseconds. */
export function localTime(timeZone: string, instant: number): LocalTime {
  const shifted = new Date(instant + offsetMs(timeZone, instant));
  return {
    date: shifted.toISOString().slice(0, 10),
    weekday: WEEKDAYS[(shifted.getUTCDay() + 6) % 7],
    hour: shifted.getUTCHours(),
    minute: shifted.getUTCMinutes(),
  };
}

/** RFC 3339 to the second, with the zone's offset. */
export function localIso(timeZone: string, instant: number): string {
  const offset = offsetMs(timeZone, instant);
  const clock = (ms: number): string => new Date(ms).toISOString();
  return clock(instant + offset).slice(0, 19) + (offset < 0 ? '-' : '+') + clock(Math.abs(offset)).slice(11, 16);
}

/** What a timetable's times count from on a day since 1970: noon less twelve hours, which isn't always midnight. */
export function serviceStart(timeZone: string, day: number): number {
  const noon = (2 * day + 1) * HALF_DAY_MS;
  return noon - offsetMs(timeZone, noon - offsetMs(timeZone, noon)) - HALF_DAY_MS;
}
