// Rules are applied when pricing, and never copied into departures: a holiday on every line is one write.
import { z } from 'zod';
import { idSchema } from '../common/id.ts';
import { show } from '../common/input-error.ts';
import { localTime, WEEKDAYS } from '../route/local-time.ts';
import { NETWORK_LIMITS } from './limits.ts';

export const dateSchema = z.iso.date({
  error: ({ input }) => `is ${input === undefined ? 'missing' : show(input)}; it must be a date such as "2030-12-24"`,
  abort: true,
});

const timeSchema = z.string().regex(/^(([01]\d|2[0-3]):[0-5]\d|24:00)$/, {
  error: ({ input }) => `is ${show(input)}; it must be a time of day from "00:00" to "24:00"`,
  abort: true,
});

export const ruleSchema = z
  .strictObject({
    name: z.string().max(200).optional(),
    routes: z.array(idSchema).min(1).max(NETWORK_LIMITS.routes).optional().describe('Default: all.'),
    from: dateSchema.optional().describe('The first date on which a departure starts, local to its route.'),
    to: dateSchema.optional().describe('The last date, included.'),
    weekdays: z.array(z.enum(WEEKDAYS)).min(1).max(7).optional().describe('Default: all.'),
    after: timeSchema.optional().describe('The time of day at which a departure starts. Included.'),
    before: timeSchema.optional().describe('Excluded. If it is earlier than `after`, the hours run over midnight.'),
    demandFactor: z.number().min(0.05).max(10).optional().describe('Multiplies demand.'),
    priceFactor: z.number().min(0.1).max(10).optional().describe('Multiplies the price, which is then rounded.'),
    minFare: z.number().min(0).max(100).optional().describe("A floor, as a multiple of the relation's `usualFare`."),
    maxFare: z.number().positive().max(100).optional().describe('A ceiling, likewise.'),
  })
  .refine(({ from, to }) => !(from && to && to < from), { path: ['to'], error: 'is earlier than `from`' })
  .refine(({ after = '00:00', before = '24:00' }) => after !== before && !(after === '24:00' && before === '00:00'), {
    path: ['before'],
    error: 'is the same as `after`, so no departure starts between them',
  })
  .refine(({ minFare = 0, maxFare = minFare }) => minFare <= maxFare, {
    path: ['maxFare'],
    error: 'is below `minFare`',
  });

export type Rule = z.output<typeof ruleSchema>;

export interface NamedRule extends Rule {
  readonly id: string;
}

/** What the rules that apply to a departure come to. */
export interface Terms {
  readonly demandFactor: number;
  readonly priceFactor: number;
  /** As multiples of a relation's usual fare. */
  readonly minFare?: number;
  readonly maxFare?: number;
}

/** However many rules pile up, a fare stays an amount that can be stored. */
const MOST_FACTOR = 1_000;

const twoDigits = (value: number): string => String(value).padStart(2, '0');

function product(factors: readonly (number | undefined)[]): number {
  const all = factors.reduce((sofar: number, factor = 1) => sofar * factor, 1);
  return Math.min(Math.max(all, 1 / MOST_FACTOR), MOST_FACTOR);
}

function tightest(pick: (...bounds: number[]) => number, bounds: readonly (number | undefined)[]): number | undefined {
  const given = bounds.filter((bound) => bound !== undefined);
  return given.length > 0 ? pick(...given) : undefined;
}

export class Rules {
  private readonly routes: readonly (ReadonlySet<string> | undefined)[];

  constructor(readonly all: readonly NamedRule[]) {
    this.routes = all.map(({ routes }) => routes && new Set(routes));
  }

  /** To a departure of that route which starts at this instant, in epoch milliseconds. */
  applying(route: string, timeZone: string, startMs: number): NamedRule[] {
    if (this.all.length === 0) return [];
    const { date, weekday, hour, minute } = localTime(timeZone, startMs);
    const time = `${twoDigits(hour)}:${twoDigits(minute)}`;
    return this.all.filter(({ from = date, to = date, weekdays, after = '00:00', before = '24:00' }, i) => {
      const onDay = from <= date && date <= to && (weekdays?.includes(weekday) ?? true);
      const inHours = after < before ? after <= time && time < before : after <= time || time < before;
      return onDay && inHours && (this.routes[i]?.has(route) ?? true);
    });
  }

  for(route: string, timeZone: string, startMs: number): Terms {
    const rules = this.applying(route, timeZone, startMs);
    return {
      demandFactor: product(rules.map((rule) => rule.demandFactor)),
      priceFactor: product(rules.map((rule) => rule.priceFactor)),
      minFare: tightest(
        Math.max,
        rules.map((rule) => rule.minFare),
      ),
      maxFare: tightest(
        Math.min,
        rules.map((rule) => rule.maxFare),
      ),
    };
  }
}
