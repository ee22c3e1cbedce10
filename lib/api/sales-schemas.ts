// Fields that departures, quotes and bookings share.
import { z } from 'zod';
import { show } from '../common/input-error.ts';
import type { Period } from '../common/time.ts';
import { byPassengerType } from '../network/settings.ts';
import { ROUTE_LIMITS } from '../route/limits.ts';
import { SALES_LIMITS } from '../sales/limits.ts';
import type { PartyRequest } from '../sales/quotes/party.ts';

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
const queryInstantSchema = z.preprocess(
  (text) => (typeof text === 'string' ? text.replace(/ (\d\d:\d\d)$/, '+$1') : text),
  instantSchema,
);

export const periodFields = {
  after: queryInstantSchema.optional().describe('Included.'),
  before: queryInstantSchema.optional().describe('Excluded.'),
};

export const epochOf = (instant?: string): number | undefined =>
  instant === undefined ? undefined : Date.parse(instant);

export const periodOf = (query: { after?: string; before?: string }): Record<keyof Period, number | undefined> => ({
  after: epochOf(query.after),
  before: epochOf(query.before),
});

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

export const referenceSchema = labelSchema.optional().describe("The caller's own, such as an order number.");

export const holdSecondsSchema = z
  .int()
  .min(1)
  .max(SALES_LIMITS.holdSeconds)
  .optional()
  .describe('Hold the seats until confirmed.');

/** The two ways to say who travels, for a party of up to so many. Add `oneParty` to the body that has them. */
export function partyFields(most: number) {
  const fits = (passengers: Record<string, number>): boolean => {
    const seats = Object.values(passengers).reduce((sum, count) => sum + count, 0);
    return seats >= 1 && seats <= most;
  };
  return {
    seats: z.int().min(1).max(most).optional().describe('So many adults.'),
    passengers: byPassengerType(z.int().min(0))
      .refine(fits, `must add up to between 1 and ${most} passengers`)
      .optional()
      .describe('Instead of `seats`: how many of each passenger type, such as `{"adult": 2, "child": 1}`.'),
  };
}

export const oneParty = z.refine<PartyRequest>(
  ({ seats, passengers }) => seats === undefined || passengers === undefined,
  {
    path: ['passengers'],
    error: 'is given with `seats`; give one of the two',
  },
);

export const faresSchema = z.record(z.string(), moneySchema).describe('What one passenger of each type pays.');

export const rideFields = { from: z.string(), to: z.string(), boardsAt: z.iso.datetime(), arrivesAt: z.iso.datetime() };

export const statusSchema = z.enum(['held', 'confirmed', 'cancelled', 'expired']);

export const endingFields = {
  refund: moneySchema
    .optional()
    .describe('What is owed for what was cancelled. A hold that was never confirmed has none.'),
  endedAt: z.iso.datetime().optional(),
  endedBy: z.string().optional().describe('The name of the key.'),
};

/** Whose booking it is. */
export const holderFields = {
  booking: z.string(),
  ...{ order: z.string().optional(), code: z.string().optional(), reference: referenceSchema },
  ...{ name: z.string().optional(), contact: z.string().optional() },
};

export const reasonSchema = z.enum(['sold-out', 'protected', 'closed', 'departed', 'not-served']);
