// Sets of service dates as the bits of a bigint, since a sync splits, joins and compares thousands of them.
import { WEEKDAYS } from '../../route/local-time.ts';
import { formatDay, weekday } from '../../text/clock.ts';
import { runsOn as startsOn } from '../../timetables/runs.ts';
import type { Run } from '../../timetables/timetable.ts';
import { type Calendar, runsOn, type Week } from '../calendar.ts';

/** Bit 0 is a few days before today, since a run may start days after its service date. */
export type Days = bigint;

export type RunDates = Pick<Run, 'weekdays' | 'from' | 'to' | 'also' | 'except'>;

const PAST_DAYS = 4;
/** Exceptions further ahead are left to a later sync. */
const COMING_DAYS = 1_100;
/** Beyond those, so that a trip on the last date still finds the one that it runs on as. */
const SPARE_DAYS = 8;

const bits = (from: number, to: number): Days => (1n << BigInt(to)) - (1n << BigInt(from));

export const countOf = (days: Days): number => days.toString(2).replaceAll('0', '').length;

export const datesOf = ({ weekdays, from, to, also, except }: RunDates): RunDates => ({
  weekdays,
  from,
  to,
  also,
  except,
});

/** Makes and reads the sets of one sync. */
export class DaySets {
  /** The dates that a sync speaks for. */
  readonly all = bits(0, PAST_DAYS + COMING_DAYS);
  /** From yesterday on, whose runs may start after midnight. */
  readonly coming = bits(PAST_DAYS - 1, PAST_DAYS + COMING_DAYS);
  private readonly first: number;
  private readonly known = new Map<string, Days>();

  /** `today` is in days since 1970. */
  constructor(readonly today: number) {
    this.first = today - PAST_DAYS;
  }

  one(day: number): Days {
    return day < this.first ? 0n : 1n << BigInt(day - this.first);
  }

  /** Today, and so many days after it. */
  onSale(daysAhead: number): Days {
    return bits(PAST_DAYS, PAST_DAYS + daysAhead + 1);
  }

  list(days: Days): number[] {
    return [...days.toString(2)].reverse().flatMap((bit, i) => (bit === '1' ? this.first + i : []));
  }

  private where(runs: (day: number) => boolean): Days {
    let digits = '0b';
    for (let day = this.today + COMING_DAYS + SPARE_DAYS; day >= this.first; day--) digits += runs(day) ? 1 : 0;
    return BigInt(digits);
  }

  ofCalendar(calendar: Calendar): Days {
    return this.where((day) => runsOn(calendar, day));
  }

  ofRun(run: RunDates): Days {
    const key = JSON.stringify(datesOf(run));
    if (!this.known.has(key)) this.known.set(key, this.where(startsOn({ id: '', time: '', ...run })) & this.all);
    return this.known.get(key) as Days;
  }

  /** As a run says it: by the feed's own week, unless another needs fewer exceptions. */
  describe(days: Days, feedWeek?: Week): RunDates {
    const listed = this.list(days);
    const [from, to] = [listed.at(0) ?? this.first, listed.at(-1) ?? this.first];
    const weeks = (to - from + 1) / 7;
    const runs = WEEKDAYS.map((_, i) => listed.filter((day) => weekday(day) === i).length >= weeks / 2);
    const choices = [feedWeek ?? [], { from, to, runs }]
      .flat()
      .filter((week) => week.runs.includes(true) && week.from <= week.to);
    const [{ week, weekly }] = [...choices, { from, to: from, runs: runs.map(() => true) }]
      .map((week) => ({ week, weekly: this.ofCalendar({ weeks: [week], exceptions: new Map() }) & this.all }))
      .sort((a, b) => countOf(a.weekly ^ days) - countOf(b.weekly ^ days));
    const dates = (set: Days): string[] | undefined => (set === 0n ? undefined : this.list(set).map(formatDay));
    return {
      weekdays: week.runs.includes(false) ? WEEKDAYS.filter((_, i) => week.runs[i]) : undefined,
      from: formatDay(week.from),
      to: formatDay(week.to),
      also: dates(days & ~weekly),
      except: dates(weekly & ~days),
    };
  }
}
