import { z } from 'zod';
import { idSchema } from '../common/id.ts';
import { ROUTE_LIMITS } from '../route/limits.ts';
import { listFares } from '../sales/quotes/fare-list.ts';
import { quote, search } from '../sales/quotes/quote.ts';
import type { Services } from '../sales/services.ts';
import { type App, addEndpoint } from './endpoint.ts';
import { quickJson } from './quick-json.ts';
import {
  faresSchema,
  instantSchema,
  labelSchema,
  moneySchema,
  oneParty,
  partyFields,
  reasonSchema,
  rideFields,
  stopIdSchema,
} from './sales-schemas.ts';
import { idParams, pageOf, pageQuery } from './schemas.ts';

const placeSchema = z.union(
  [stopIdSchema, z.strictObject({ lat: z.number().min(-90).max(90), lon: z.number().min(-180).max(180) })],
  { error: 'must be a stop id, or a place such as {"lat": 50.06, "lon": 19.94}' },
);

export const question = {
  from: placeSchema,
  to: placeSchema,
  ...partyFields(ROUTE_LIMITS.partySize),
  shopper: labelSchema.optional().describe("An opaque id, so that learning counts one person's repeats once."),
  preview: z.boolean().optional().describe('No token, and nothing logged as demand.'),
};

const cursorQuery = pageQuery.pick({ cursor: true });

const searchSchema = z
  .strictObject({
    route: idSchema,
    ...question,
    after: instantSchema.describe('Of `departsAt`. Included.'),
    before: instantSchema.describe('Of `departsAt`. Excluded.'),
    ...cursorQuery.shape,
  })
  .check(oneParty)
  .refine(({ after, before }) => !(Date.parse(before) < Date.parse(after)), {
    path: ['before'],
    error: 'is earlier than `after`',
  });

const stops = { from: z.string(), to: z.string() };
export const refused = z.object({ available: z.literal(false), reason: reasonSchema });
export const offered = z.object({
  available: z.literal(true),
  quote: z.string().optional().describe('The token to book. A preview has none.'),
  ...rideFields,
  price: moneySchema.describe("Of one adult's seat."),
  fares: faresSchema.optional(),
  total: moneySchema,
  expiresAt: z.iso.datetime().optional().describe('The price holds until then; the seats do not.'),
});

const when = { departure: idSchema, departsAt: instantSchema };
const opportunityCost = z.number().describe('In major units.');
const usualFare = z.number().optional().describe('In major units.');
const fareSchema = z.union([
  offered.pick({ available: true, from: true, to: true, price: true }).extend({
    usualFare,
    opportunityCost,
    probability: z.number(),
    expectedClients: z.number(),
    demandFactor: z.number(),
  }),
  refused.extend({ ...stops, usualFare, opportunityCost: opportunityCost.optional() }),
]);

export function addQuoteRoutes(app: App, services: Services): void {
  const asking = {
    method: 'post',
    key: 'sales',
    viewer: 'preview',
    problems: ['not-found', 'route-not-ready'],
  } as const;

  addEndpoint(
    app,
    {
      ...asking,
      path: '/v1/quotes',
      name: 'createQuote',
      summary: 'Ask for a price on one departure',
      body: z.strictObject({ departure: idSchema, ...question }).check(oneParty),
      responses: { 200: { description: 'A price, or why there is none.', schema: z.union([offered, refused]) } },
    },
    async (_, { body }) => quickJson(await quote(services, body.departure, body)),
  );

  addEndpoint(
    app,
    {
      ...asking,
      path: '/v1/searches',
      name: 'search',
      summary: "Ask for a price on each of a route's departures in a period",
      query: cursorQuery,
      body: searchSchema,
      responses: {
        200: {
          description: 'Up to 50 answers, by time.',
          schema: pageOf(
            z.union([offered.extend(when), refused.extend({ ...z.object(rideFields).partial().shape, ...when })]),
          ),
        },
      },
    },
    async (c, { query, body }) => {
      const { route, after, before, cursor = query.cursor } = body;
      const period = { route, after: Date.parse(after), before: Date.parse(before), cursor };
      return c.json(await search(services, period, body));
    },
  );

  addEndpoint(
    app,
    {
      ...asking,
      method: 'get',
      path: '/v1/departures/{id}/fares',
      name: 'listFares',
      summary: "Read each relation's offer for one seat now",
      key: 'admin',
      viewer: true,
      params: idParams,
      responses: { 200: { description: 'Not logged as demand.', schema: z.object({ items: z.array(fareSchema) }) } },
    },
    async (c, { params }) => c.json({ items: await listFares(services, params.id) }),
  );
}
