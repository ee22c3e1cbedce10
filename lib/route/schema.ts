import { z } from 'zod';
import { isCurrency } from '../common/currency.ts';
import { show } from '../common/input-error.ts';
import { DEMAND_FACTOR, ROUTE_LIMITS, WILLINGNESS } from './limits.ts';

let usualZones: Set<string> | undefined;

export function isTimeZone(name: string): boolean {
  // The list lacks aliases, but it is ready in a tenth of the time that a process's first formatter takes.
  usualZones ??= new Set(['UTC', ...Intl.supportedValuesOf('timeZone')]);
  if (usualZones.has(name)) return true;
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
const minutes = z.number().min(0).max(1e6);
const hoursBefore = z.number().min(0).max(1e6);
const demandFactor = z.number().min(DEMAND_FACTOR.min).max(DEMAND_FACTOR.max);

/** One number of minutes for each stop, as a departure or a run gives its own times. */
export const stopTimesSchema = z.array(minutes).max(ROUTE_LIMITS.stops);

/** A price or a cost in major units. */
export const amountSchema = z.number().min(0).max(ROUTE_LIMITS.amount);

const stop = z.strictObject({
  id,
  name: name.optional(),
  minutesAfterStart: minutes.optional().describe('When the vehicle leaves this stop. Default 0.'),
  arrivesAfterStart: minutes.optional().describe('When it arrives, in minutes. Default: minutesAfterStart.'),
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

const acceptance = z.array(acceptancePoint).min(1).max(ROUTE_LIMITS.points);

const period = z.strictObject({ hoursBefore, popularity: weight.optional(), acceptance: acceptance.optional() });

const relation = z.strictObject({
  from: id,
  to: id,
  popularity: weight.describe('How often this pair is asked for, relative to the others.'),
  acceptance: acceptance.describe(
    'The share of clients who buy at each price. Linear between points, 0 above the last.',
  ),
  periods: z
    .array(period)
    .max(ROUTE_LIMITS.periods)
    .optional()
    .describe(
      'What replaces popularity or acceptance in the last hours. Of several, the one with the fewest hours counts.',
    ),
  usualFare: amountSchema.optional().describe("The operator's own fare, which rules and comparisons refer to."),
  costPerSeat: amountSchema.optional(),
  minPrice: amountSchema.optional(),
  maxPrice: amountSchema.optional(),
  type: id.optional().describe("The transition that a ticket makes in a written automaton's states."),
});

const demandPoint = z.strictObject({ hoursBefore, perHour: z.number().min(0) });

const willingnessPoint = z.strictObject({ hoursBefore, factor: z.number().min(WILLINGNESS.min).max(WILLINGNESS.max) });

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
  demandSpread: z
    .number()
    .min(0)
    .max(1)
    .optional()
    .describe("How much departures' demand varies. Above 0, prices follow each departure's own sales. Default 0."),
  weekdays: z
    .record(z.string(), demandFactor)
    .optional()
    .describe('Demand factors by the local day of the start, such as {"fri": 1.3}.'),
  hours: z
    .record(z.string(), demandFactor)
    .optional()
    .describe('Demand factors by the local hour of the start, such as {"7": 1.4}.'),
  willingness: z
    .array(willingnessPoint)
    .min(1)
    .max(ROUTE_LIMITS.points)
    .optional()
    .describe('What clients who ask then will pay, relative to their profile. Linear between points.'),
  pricing: z
    .strictObject({
      method: z.enum(['poisson', 'continuous']).optional(),
      priceStep: z.number().positive().max(ROUTE_LIMITS.amount).optional().describe('Prices are multiples of it.'),
      priceOffset: amountSchema
        .optional()
        .describe('Subtracted from each multiple of priceStep, for prices like 9.99.'),
      neverLower: z.boolean().optional().describe('Offer no trip below the price of a live booking of it.'),
      ordered: z.boolean().optional().describe('Never let a trip cost less than one that it contains.'),
      trials: z
        .number()
        .min(0)
        .max(0.2)
        .optional()
        .describe('Vary quotes by up to this share of the price, to learn what clients will pay. Default 0.'),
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
export type WillingnessPoint = z.infer<typeof willingnessPoint>;
export type Occupancy = z.infer<typeof occupancy>;
