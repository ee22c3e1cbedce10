// The answers of the office's insight, for the OpenAPI document.
import { z } from 'zod';
import { idSchema } from '../common/id.ts';
import { WEEKDAYS } from '../route/local-time.ts';
import { routeSchema } from '../route/schema.ts';
import { departureSchema } from './departures.ts';
import { moneySchema } from './sales-schemas.ts';

const numbers = (...names: string[]) => z.object(Object.fromEntries(names.map((name) => [name, z.number()])));
const named = { id: z.string(), name: z.string().optional() };
const ends = { from: z.object(named), to: z.object(named) };
const weekday = z.enum(WEEKDAYS);

export const standingSchema = z
  .object({
    id: idSchema,
    route: idSchema,
    routeName: z.string().optional(),
    timeZone: z.string().optional(),
    departsAt: z.string(),
    ...ends,
    status: z.enum(['open', 'closed', 'cancelled', 'under-way', 'departed']),
    capacity: z.int(),
    fullest: z.object({ seats: z.int(), ...ends }).describe('The leg with the most seats booked or held.'),
    loadFactor: z.number(),
    revenue: moneySchema,
    pace: z.enum(['ahead', 'behind', 'usual', 'too-new']).optional().describe('Only while it is open.'),
    attention: z
      .array(z.enum(['conflict', 'solve-failed', 'nearly-full', 'ahead', 'behind']))
      .describe('The gravest first.'),
    urgency: z.int().describe('Higher is graver, and 0 needs no attention.'),
    conflict: z.string().optional().describe('How it differs from its timetable.'),
    routeError: z.string().optional().describe("Why its route's last solve failed."),
  })
  .meta({ id: 'Standing' });

export const outlookSchema = z
  .object({
    ...departureSchema.shape,
    status: z.enum(['open', 'closed', 'under-way', 'departed']),
    hoursBefore: z.number().describe('Below 0 once the vehicle has left its first stop.'),
    loadFactor: z.number().describe("The share of the vehicle's seat-legs that is booked or held."),
    expectedLoadFactor: z
      .number()
      .optional()
      .describe('Since it was created, if demand is as planned. It needs a table.'),
    pace: z.enum(['ahead', 'behind', 'usual']).optional().describe('Missing without a table, and when closed.'),
  })
  .meta({ id: 'Outlook' });

const major = z.number().describe('In major units.');
const curvePrice = z.number().optional().describe('In major units. Missing where nothing would be offered.');

export const explanationSchema = z.object({
  offSale: z.enum(['closed', 'departed']).optional().describe("If set, clients don't get `offer`."),
  offer: z.union([
    z.object({ available: z.literal(true), price: moneySchema, probability: z.number() }),
    z.object({ available: z.literal(false), reason: z.enum(['sold-out', 'protected']) }),
  ]),
  opportunityCost: major.optional(),
  costPerSeat: major,
  expectedClients: z.number().describe('Still to come, for all relations.'),
  hoursBefore: z.number(),
  seatsLeft: z.int(),
  acceptance: routeSchema.shape.relations.element.shape.acceptance.describe('Of those who ask now.'),
  willingness: z.number().describe('Clients who ask now accept this times what the profile accepts.'),
  demand: numbers('departure', 'rules', 'calendar', 'expected', 'inferred').describe(
    'Demand factors. `expected` is the product of the first three, and `inferred` what its sales have made of that.',
  ),
  usualFare: major.optional(),
  bestPrice: major.optional().describe('In major units, with no rule and no limit.'),
  binding: z
    .object({
      by: z.enum([
        'priceFactor',
        'trial',
        'neverLower',
        'ordered',
        'minPrice',
        'maxPrice',
        'minFare',
        'maxFare',
        'overrideMinPrice',
        'overrideMaxPrice',
      ]),
      rules: z.array(idSchema),
    })
    .optional()
    .describe('The step that last moved the fare from `bestPrice`, and the rules behind it.'),
  rules: z
    .array(numbers('demandFactor', 'priceFactor', 'minFare', 'maxFare').partial().extend(named))
    .describe('All that apply to the departure.'),
  limit: z
    .object({
      kind: z.enum(['minPrice', 'maxPrice']),
      setOn: z.enum(['route', 'departure']),
      price: major,
      unlimitedPrice: major,
    })
    .optional()
    .describe('The limit that keeps the fare from `unlimitedPrice`, if one does.'),
  overTime: z.array(z.object({ hoursBefore: z.number(), price: curvePrice })).describe('If nothing more is sold.'),
  withSales: z
    .array(z.object({ seatsSold: z.int(), price: curvePrice }))
    .describe('If more of this relation sold now.'),
});

const figures = z
  .object({
    departures: z.int().describe('Without cancelled ones, which count only in `revenue`.'),
    seatsSold: z.int(),
    revenue: moneySchema,
    averageFare: moneySchema.optional(),
    ...numbers('loadFactor', 'fullestLoadFactor', 'fullestSeats', 'capacity').partial().shape,
  })
  .meta({ id: 'Figures' });

export const performanceSchema = z.object({
  firstDate: z.iso.date(),
  lastDate: z.iso.date(),
  cutShort: z
    .boolean()
    .describe('There was too much to read, so earlier weeks, or the end of the only one, are missing.'),
  total: figures,
  weeks: z.array(figures.extend({ week: z.iso.date().describe('Its Monday.') })),
  weekdays: z.array(figures.extend({ weekday })),
});

const change = numbers('before', 'after');

export const learnedSchema = z.object({
  learns: z.boolean(),
  refits: z.int(),
  since: z.object({ revision: z.int(), createdAt: z.iso.datetime() }).describe("The operator's last revision."),
  learnedAt: z.iso.datetime().optional(),
  changes: z
    .object({
      clients: change.describe('Expected to ask about a departure.'),
      demandSpread: change,
      lateWillingness: change.describe('What the last client pays, over what the first does.'),
      weekdays: z.array(change.extend({ weekday })),
      relations: z
        .array(
          z.object({ ...ends, share: change, fare: change.describe('The best with seats to spare, in major units.') }),
        )
        .describe('The 20 that are asked for most.'),
    })
    .optional(),
});

const interval = numbers('mean', 'low', 'high');
const estimate = z.literal(true);

export const gainSchema = z.union([
  z.object({
    estimate,
    available: z.literal(true),
    departures: z.int().describe('How many were simulated.'),
    ...{ dynamic: major, usual: major },
    gain: z.object({ profit: interval, percent: interval.nullable() }).describe('With 95% intervals.'),
  }),
  z.object({ estimate, available: z.literal(false), reason: z.enum(['no-usual-fares', 'too-large']) }),
]);
