// Fields that departures, quotes and bookings share.
import { z } from 'zod';
import { show } from '../common/input-error.ts';
import { ROUTE_LIMITS } from '../route/limits.ts';
import { SALES_LIMITS } from '../sales/limits.ts';

const INSTANT_FORM = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,9})?(Z|[+-]\d\d:\d\d)$/;
const calendarInstant = z.iso.datetime({ offset: true });

const isInstant = (text: string): boolean => INSTANT_FORM.test(text) && calendarInstant.safeParse(text).success;

/** Stays text. RFC 3339 allows a small `t` and `z`. */
export const instantSchema = z
  .string()
  .overwrite((text) => text.toUpperCase())
  .refine(isInstant, {
    error: ({ input }) =>
      `is ${show(input)}; it must be an instant with an offset, such as "2030-06-01T08:30:00+02:00"`,
    abort: true,
  })
  .meta({ format: 'date-time' });

/** In a URL, a `+` that wasn't escaped arrives as a space. */
export const queryInstantSchema = z.preprocess(
  (text) => (typeof text === 'string' ? text.replace(/ (\d\d:\d\d)$/, '+$1') : text),
  instantSchema,
);

export const epochOf = (instant?: string): number | undefined =>
  instant === undefined ? undefined : Date.parse(instant);

/** Half of a surrogate pair has no UTF-8 form, so it could not be stored as it came. */
export const labelSchema = z
  .string()
  .max(SALES_LIMITS.textLength)
  .refine((text) => !/\p{Surrogate}/u.test(text), 'holds half of a character; cut text between characters');

export const stopIdSchema = z.string().min(1).max(ROUTE_LIMITS.textLength);

export const moneySchema = z
  .strictObject({
    amount: z.int().min(0).describe('In minor units.'),
    currency: z.string().describe('ISO 4217.'),
    scale: z.int().min(0).describe('The decimals of the currency: 1250 at scale 2 is 12.50.'),
  })
  .meta({ id: 'Money' });

export const reasonSchema = z.enum(['sold-out', 'protected', 'closed', 'departed', 'not-served']);
