import { localTime, type Weekday } from '../route/local-time.ts';

export interface Rule {
  readonly name?: string;
  readonly routes?: readonly string[];
  readonly from?: string;
  readonly to?: string;
  readonly weekdays?: readonly Weekday[];
  readonly after?: string;
  readonly before?: string;
  readonly demandFactor?: number;
  readonly priceFactor?: number;
  readonly minFare?: number;
  readonly maxFare?: number;
}

/** What the rules that apply to a departure come to. */
export interface Terms {
  readonly demandFactor: number;
  readonly priceFactor: number;
  /** As multiples of a relation's usual fare. */
  readonly minFare?: number;
  readonly maxFare?: number;
}

const NO_TERMS: Terms = { demandFactor: 1, priceFactor: 1 };

const twoDigits = (value: number): string => String(value).padStart(2, '0');

function tightest(pick: (a: number, b: number) => number, a?: number, b?: number): number | undefined {
  return a === undefined || b === undefined ? (a ?? b) : pick(a, b);
}

function withRule(terms: Terms, rule: Rule): Terms {
  return {
    demandFactor: terms.demandFactor * (rule.demandFactor ?? 1),
    priceFactor: terms.priceFactor * (rule.priceFactor ?? 1),
    minFare: tightest(Math.max, terms.minFare, rule.minFare),
    maxFare: tightest(Math.min, terms.maxFare, rule.maxFare),
  };
}

export class Rules {
  constructor(private readonly all: readonly Rule[]) {}

  /** For a departure of that route which starts at this instant, in epoch milliseconds. */
  for(route: string, timeZone: string, startMs: number): Terms {
    if (this.all.length === 0) return NO_TERMS;
    const { date, weekday, hour, minute } = localTime(timeZone, startMs);
    const time = `${twoDigits(hour)}:${twoDigits(minute)}`;
    const applies = ({ routes, from = date, to = date, weekdays, after = '00:00', before = '24:00' }: Rule): boolean =>
      from <= date &&
      date <= to &&
      (after < before ? after <= time && time < before : after <= time || time < before) &&
      (weekdays?.includes(weekday) ?? true) &&
      (routes?.includes(route) ?? true);
    return this.all.filter(applies).reduce(withRule, NO_TERMS);
  }
}
