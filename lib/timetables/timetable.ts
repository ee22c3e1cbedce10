// A timetable as the operator writes it.
import { z } from 'zod';
import { show } from '../common/input-error.ts';
import { ROUTE_LIMITS } from '../route/limits.ts';
import { WEEKDAYS } from '../route/local-time.ts';
import { TIMETABLE_LIMITS } from './limits.ts';

const mustBe = (what: string) => ({
  error: ({ input }: { input?: unknown }): string =>
    `is ${input === undefined ? 'missing' : show(input)}; it must be ${what}`,
});

/** Its departures' ids add nine characters. */
export const runIdSchema = z
  .string()
  .regex(/^[A-Za-z0-9][A-Za-z0-9._-]{0,54}$/, mustBe('1 to 55 of A-Z a-z 0-9 . _ -, starting with a letter or digit'));

export const dateSchema = z.iso.date(mustBe('a date such as "2030-01-31"'));

const time = z
  .string()
  .regex(/^\d?\d:[0-5]\d(:[0-5]\d)?$/, mustBe('a time such as "08:30", or "25:10" for ten past one the next night'))
  .describe('Local time at the first stop. As in GTFS, it counts from noon less twelve hours, and may pass 24:00.');

const dates = z.array(dateSchema).max(TIMETABLE_LIMITS.dates);
const stopMinutes = z.array(z.number().min(0).max(1e6)).max(ROUTE_LIMITS.stops);

export const retimingSchema = z.strictObject({ from: dateSchema, time });

const runSchema = z.strictObject({
  id: runIdSchema.describe("Its departures' ids are this, a dash and the date as YYYYMMDD."),
  time,
  weekdays: z.array(z.enum(WEEKDAYS)).max(WEEKDAYS.length).optional().describe('Default: all.'),
  from: dateSchema.optional(),
  to: dateSchema.optional().describe('The last date.'),
  also: dates.optional(),
  except: dates.optional().describe('It wins over `also`.'),
  minutes: stopMinutes.optional().describe("For each stop, in place of the route's minutesAfterStart."),
  arrivals: stopMinutes.optional().describe("For each stop. Default: `minutes` if given, else the route's."),
  demandFactor: z.number().min(0.05).max(10).optional(),
  retimed: z
    .array(retimingSchema)
    .max(TIMETABLE_LIMITS.retimings)
    .optional()
    .describe('From each of these dates on, it starts at another time.'),
});

export const timetableSchema = z.strictObject({
  daysAhead: z.int().min(1).max(TIMETABLE_LIMITS.daysAhead),
  runs: z.array(runSchema).max(TIMETABLE_LIMITS.runs),
  source: z
    .record(z.string(), z.unknown())
    .optional()
    .describe('Notes of the program that wrote it, kept as they are. Left out, the stored ones stay.'),
});

export type Run = z.infer<typeof runSchema>;
export type Retiming = z.infer<typeof retimingSchema>;
export type Timetable = z.infer<typeof timetableSchema>;
