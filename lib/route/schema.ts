import { z } from 'zod';
import { isCurrency } from '../common/currency.ts';
import { show } from '../common/input-error.ts';
import { ROUTE_LIMITS } from './limits.ts';

export function isTimeZone(name: string): boolean {
  try {
    new Intl.DateTimeFormat('en', { timeZone: name });
    return /^[A-Za-z]/.test(name);
  } catch {
    return false;
  }
}

const id = z.string().min(1).max(ROUTE_LIMITS.textLength);
const name = z.string().max(1_000);
const weight = z.number().min(0).max(1e15);

/** A price or a cost in major units. */
export const amountSchema = z.number().min(0).max(ROUTE_LIMITS.amount);

const stop = z.strictObject({
  id,
  name: name.optional(),
  minutesAfterStart: z.number().min(0).max(1e6).optional().describe('When the vehicle leaves this stop. Default 0.'),
  lat: z.number().min(-90).max(90).optional(),
  lon: z.number().min(-180).max(180).optional(),
  radiusKm: z.number().min(0).optional().describe('How far away a client may be picked up or dropped off. Default 10.'),
});

const vehicle = z.strictObject({
  seats: z.int().min(1).max(ROUTE_LIMITS.seats),
  cost: z
    .strictObject({
      fixed: amountSchema.optional().describe('Paid for every departure.'),
      dispatch: amountSchema.optional().describe('Paid only if anyone travels.'),
      legs: z
        .array(
          z
            .array(amountSchema)
            .min(1)
            .max(ROUTE_LIMITS.seats + 1),
        )
        .optional()
        .describe('For each leg, its cost at load 0, 1, 2… The last entry repeats.'),
    })
    .optional(),
});

const acceptancePoint = z.strictObject({ price: amountSchema, probability: z.number().min(0).max(1) });

const relation = z.strictObject({
  from: id,
  to: id,
  popularity: weight.describe('How often this pair is asked for, relative to the others.'),
  acceptance: z
    .array(acceptancePoint)
    .min(1)
    .max(ROUTE_LIMITS.points)
    .describe('The share of clients who buy at each price. Linear between points, 0 above the last.'),
  costPerSeat: amountSchema.optional(),
  minPrice: amountSchema.optional(),
  maxPrice: amountSchema.optional(),
  type: id.optional().describe("The transition that a ticket makes in a written automaton's states."),
});

const demandPoint = z.strictObject({ hoursBefore: z.number().min(0).max(1e6), perHour: z.number().min(0) });

const automatonState = z.strictObject({
  cost: z.number().min(-ROUTE_LIMITS.amount).max(ROUTE_LIMITS.amount).optional(),
  next: z.record(z.string(), z.string()).optional(),
});

const occupancy = z.discriminatedUnion(
  'kind',
  [
    z.strictObject({ kind: z.literal('auto') }),
    z.strictObject({ kind: z.literal('legs') }),
    z.strictObject({ kind: z.literal('segments'), cuts: z.array(id) }),
    z.strictObject({ kind: z.literal('windows'), width: z.int().min(1) }),
    z.strictObject({ kind: z.literal('automaton'), initial: z.string(), states: z.record(z.string(), automatonState) }),
  ],
  { error: 'must have the kind "auto", "legs", "segments", "windows" or "automaton"' },
);

/** The shape of a route document. The rules that span fields are in rules.ts; `parseRoute` applies both. */
export const routeSchema = z.strictObject({
  $schema: z.string().optional(),
  name: name.optional(),
  currency: z.string().refine(isCurrency, {
    error: ({ input }) => `${show(input)} is not an ISO 4217 code, such as "EUR"`,
  }),
  timeZone: z.string().refine(isTimeZone, {
    error: ({ input }) => `${show(input)} is not an IANA time zone, such as "Europe/Warsaw"`,
  }),
  stops: z.array(stop).min(2).max(ROUTE_LIMITS.stops).describe('In travel order.'),
  vehicle,
  relations: z.array(relation).min(1).max(ROUTE_LIMITS.relations).describe('The pairs of stops that are sold.'),
  partySizes: z.record(z.string(), weight).optional().describe('Weights by party size. Default {"1": 1}.'),
  demand: z.array(demandPoint).min(1).max(ROUTE_LIMITS.points).describe('Clients who ask per hour, buyers or not.'),
  pricing: z
    .strictObject({
      method: z.enum(['poisson', 'continuous']).optional(),
      priceStep: z.number().positive().max(ROUTE_LIMITS.amount).optional().describe('Prices are multiples of it.'),
      requote: z.boolean().optional().describe('Refuse a booking whose quote no longer covers its opportunity cost.'),
    })
    .optional(),
  occupancy: occupancy.optional(),
  learn: z.boolean().optional().describe('Let the scheduled job refit the route from its own quotes.'),
});

/** A route as its author wrote it: defaults are not filled in. */
export type Route = z.infer<typeof routeSchema>;
export type Stop = z.infer<typeof stop>;
export type Relation = z.infer<typeof relation>;
export type AcceptancePoint = z.infer<typeof acceptancePoint>;
export type DemandPoint = z.infer<typeof demandPoint>;
export type Occupancy = z.infer<typeof occupancy>;
