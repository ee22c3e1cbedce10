import { Temporal } from 'temporal-polyfill';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../common/time.ts';
import type { Readings } from '../../text/convention.ts';
import { offsetsNamed } from './zone-names.ts';

export type DateOrder = 'day-first' | 'month-first';

const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
/** Day 0 of a spreadsheet's dates. */
const SPREADSHEET_EPOCH = Date.UTC(1899, 11, 30);
const YEARS = { first: 1990, last: 2199 };

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
/** "Year" and "o'clock", as in 4.03.2026 г. 10:30 ч. The bytes of г and ч in their code page read as ã and ÷. */
const UNIT_WORDS = /(?<=\.\d{4}) ?[гãr]\.| [ч÷]\.$/g;
/** As Java and `date` print it: Mar 04 10:30:00 CET 2026. */
const TIME_BEFORE_YEAR = /^([a-z]{3} \d\d?) (\d\d:.*) (\d{4})$/;
const YEAR_FIRST = /^(\d{4})[-/.] ?(\d\d?)[-/.] ?(\d\d?)\.?(?!\d)(.*)$/;
const COMPACT = /^(\d{4})(\d\d)(\d\d)(t.*)?$/;
const YEAR_LAST = /^(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)\.?(?!\d)(.*)$/;
const DAY_AND_NAME = /^(\d\d?)(?:st|nd|rd|th|\.)?[- /]?([a-z]{3})[a-z]{0,6}\.?,?[- /]?(\d{4}|\d\d)(?!\d)(.*)$/;
const NAME_AND_DAY = /^([a-z]{3})[a-z]{0,6}\.?[- ](\d\d?)(?:st|nd|rd|th)?,?[- ](\d{4})(?!\d)(.*)$/;
const CLOCK = String.raw`(\d\d?)(?:[:.h]?(\d\d)(?:[:.]?(\d\d)(?:[.,](\d+))?)?)? ?(?:([ap])\.?m\.?)?`;
const ZONE = String.raw`(z|utc|gmt)? ?(?:([-+])(\d\d?)(?::?(\d\d))?)? ?(?:[[(]?([a-z]{2,5})[\])]?|[[(].*[\])])?`;
const TIME = new RegExp(`^(?:t|,? (?:at |klo )?)${CLOCK} ?${ZONE}$`);

interface Time {
  readonly sinceMidnightMs: number;
  /** Undefined for a local time. */
  readonly offsetMs?: number;
  /** An abbreviation, such as `cet`, in place of the offset. */
  readonly zone?: string;
}

function readTime(text: string): Time | undefined {
  const match = TIME.exec(text);
  if (!match) return undefined;
  const [, hour, minute = '0', second = '0', fraction = '0', half, utc, sign, offsetHours, offsetMinutes = '0'] = match;
  const hours = half ? (Number(hour) % 12) + (half === 'p' ? 12 : 0) : Number(hour);
  const sinceMidnightMs =
    (hours * 60 + Number(minute)) * MINUTE_MS + Math.round(1000 * Number(`${second}.${fraction}`));
  if (sinceMidnightMs > DAY_MS || Number(minute) > 59 || Number(second) > 60) return undefined;
  if ((half && Number(hour) > 12) || Number(offsetHours) > 14 || Number(offsetMinutes) > 59) return undefined;
  if (!sign) return utc ? { sinceMidnightMs, offsetMs: 0 } : { sinceMidnightMs, zone: match.at(-1) };
  return {
    sinceMidnightMs,
    offsetMs: Number(`${sign}1`) * (Number(offsetHours) * 60 + Number(offsetMinutes)) * MINUTE_MS,
  };
}

function midnightOf(yearText: string, month: number, day: number): number | undefined {
  const year = Number(yearText) + (yearText.length === 2 ? 2000 : 0);
  if (year < YEARS.first || year > YEARS.last || month < 1 || month > 12 || day < 1) return undefined;
  const midnight = Date.UTC(year, month - 1, day);
  return midnight < Date.UTC(year, month, 1) ? midnight : undefined;
}

/** A date's midnight on a wall clock, read both ways, and the text after it. */
type DateReading = [dayFirst: number | undefined, monthFirst: number | undefined, rest: string];

const sure = (midnight: number | undefined, rest = ''): DateReading => [midnight, midnight, rest];

function readDate(text: string): DateReading | undefined {
  let match = YEAR_FIRST.exec(text) ?? COMPACT.exec(text);
  if (match) return sure(midnightOf(match[1], Number(match[2]), Number(match[3])), match[4]);
  match = YEAR_LAST.exec(text);
  if (match) {
    const [a, b] = [Number(match[1]), Number(match[2])];
    return [midnightOf(match[3], b, a), midnightOf(match[3], a, b), match[4]];
  }
  match = DAY_AND_NAME.exec(text);
  if (match) return sure(midnightOf(match[3], MONTHS.indexOf(match[2]) + 1, Number(match[1])), match[4]);
  match = NAME_AND_DAY.exec(text);
  return match ? sure(midnightOf(match[3], MONTHS.indexOf(match[1]) + 1, Number(match[2])), match[4]) : undefined;
}

/** Reads dates with times as epoch milliseconds. Those without an offset are in one time zone. */
export class InstantReader {
  /** How many had no time of day, and so were taken as midnight. */
  datesAlone = 0;
  /** Abbreviations that are not known, and so were taken as the zone's own. */
  readonly strangeZones = new Set<string>();
  private readonly namedOffsets = new Map<string, number[]>();
  private readonly steadyOffsets = new Map<number, number | undefined>();

  constructor(private readonly timeZone: string) {}

  read(cell: string): Readings<DateOrder> {
    const text = cell.toLowerCase().replace(/\s+/g, ' ').replace(WEEKDAY, '').replace(UNIT_WORDS, '');
    const counted = this.readCount(text);
    if (counted !== undefined) return { 'day-first': counted, 'month-first': counted };
    const [dayFirst, monthFirst, rest] = readDate(text.replace(TIME_BEFORE_YEAR, '$1 $3 $2')) ?? [];
    if (rest === '') this.datesAlone++;
    const time = rest ? readTime(rest) : { sinceMidnightMs: 0 };
    const one = this.instantOf(dayFirst, time);
    return { 'day-first': one, 'month-first': monthFirst === dayFirst ? one : this.instantOf(monthFirst, time) };
  }

  private instantOf(midnight: number | undefined, time: Time | undefined): number | undefined {
    if (midnight === undefined || !time) return undefined;
    const wallClock = midnight + time.sinceMidnightMs;
    if (time.zone) return this.fromNamed(wallClock, time.zone);
    return time.offsetMs === undefined ? this.fromLocal(wallClock) : wallClock - time.offsetMs;
  }

  private fromNamed(wallClock: number, name: string): number | undefined {
    let offsets = this.namedOffsets.get(name);
    if (!offsets) {
      const year = new Date(wallClock).getUTCFullYear();
      const winterMs = Math.min(...[0, 6].map((month) => this.offsetAt(Date.UTC(year, month))));
      offsets = offsetsNamed(name, winterMs / HOUR_MS);
      this.namedOffsets.set(name, offsets);
    }
    if (offsets.length === 1) return wallClock - offsets[0] * HOUR_MS;
    // Most countries have one of their own, which ends in T for time.
    if (offsets.length > 1 || !name.endsWith('t')) return undefined;
    this.strangeZones.add(name.toUpperCase());
    return this.fromLocal(wallClock);
  }

  /** A spreadsheet's day number, or Unix time. Their lengths tell them apart for all years since 2002. */
  private readCount(text: string): number | undefined {
    if (!/^(?:[3-7]\d{4}|[1-4]\d{9}|[1-4]\d{12})(?:[.,]\d+)?$/.test(text)) return undefined;
    const count = Number(text.replace(',', '.'));
    if (count < 1e5) return this.fromLocal(SPREADSHEET_EPOCH + Math.round((count * DAY_MS) / 1000) * 1000);
    return Math.round(count < 1e10 ? count * 1000 : count);
  }

  /** A time that the clocks show twice is the earlier. Temporal is slow, so it is asked once a day where it can be. */
  private fromLocal(wallClock: number): number {
    const day = Math.floor(wallClock / DAY_MS);
    if (!this.steadyOffsets.has(day)) {
      const [first, last] = [day * DAY_MS, (day + 1) * DAY_MS].map((edge) => this.offsetAt(edge));
      this.steadyOffsets.set(day, first === last ? first : undefined);
    }
    return wallClock - (this.steadyOffsets.get(day) ?? this.offsetAt(wallClock));
  }

  private offsetAt(wallClock: number): number {
    const local = Temporal.Instant.fromEpochMilliseconds(wallClock).toZonedDateTimeISO('UTC').toPlainDateTime();
    return wallClock - local.toZonedDateTime(this.timeZone).epochMilliseconds;
  }
}
