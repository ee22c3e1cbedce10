// Dates as days since 1970, and times as seconds of a service day, which may pass 24:00 as in GTFS.
import { DAY_MS } from '../common/time.ts';

export const DAY_SECONDS = 86_400;

/** `20260131`, or `2026-01-31`. */
export function parseDay(text: string): number | undefined {
  const [, year, , month, day] = /^(\d{4})([-/.]?)(\d\d)\2(\d\d)$/.exec(text) ?? [];
  const written = `${year}-${month}-${day}`;
  const days = Date.parse(`${written}T00:00:00Z`) / DAY_MS;
  // Date reads 30 February as a day in March.
  return Number.isInteger(days) && formatDay(days) === written ? days : undefined;
}

/** Of a date that is known to be `2026-01-31` or the like. */
export const dayOf = (date: string): number => Date.parse(date) / DAY_MS;

export function formatDay(day: number): string {
  return new Date(day * DAY_MS).toISOString().slice(0, 10);
}

/** 0 for Monday to 6 for Sunday. Day 0 was a Thursday. */
export function weekday(day: number): number {
  return ((day % 7) + 10) % 7;
}

/** `08:05:00` or `25:10:00`, and what spreadsheets make of the first: `8:05` and `8:05:00 AM`. */
export function parseTime(text: string): number | undefined {
  const match = /^(\d{1,3}):([0-5]\d)(?::([0-5]\d)(?:\.0+)?)?(?:\s*([ap])m)?$/i.exec(text);
  if (!match) return undefined;
  const [, written, minutes, seconds = '0', half] = match;
  let hours = Number(written);
  if (half) {
    if (hours < 1 || hours > 12) return undefined;
    hours = (hours % 12) + (half.toLowerCase() === 'p' ? 12 : 0);
  }
  return hours * 3600 + Number(minutes) * 60 + Number(seconds);
}

export function formatTime(seconds: number): string {
  return [seconds / 3600, (seconds / 60) % 60, seconds % 60]
    .map((part) => String(Math.floor(part)).padStart(2, '0'))
    .join(':');
}
