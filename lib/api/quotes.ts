import { z } from 'zod';
import { idSchema } from '../common/id.ts';
import { ROUTE_LIMITS } from '../route/limits.ts';
import { listFares } from '../sales/quotes/fare-list.ts';
import { quote, search } from '../sales/quotes/quote.ts';
import type { Services } from '../sales/services.ts';
import { type App, addEndpoint } from './endpoint.ts';
import { instantSchema, labelSchema, moneySchema, reasonSchema, stopIdSchema } from './sales-schemas.ts';
import { idParams, pageOf, pageQuery } from './schemas.ts';

const placeSchema = z.union(
  [stopIdSchema, z.strictObject({ lat: z.number().min(-90).max(90), lon: z.number().min(-180).max(180) })],
  { error: 'must be a stop id, or a place such as {"lat": 50.06, "lon": 19.94}' },
);

const question = {
  from: placeSchema,
  to: placeSchema,
  seats: z.int().min(1).max(ROUTE_LIMITS.partySize).default(1),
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
  .refine(({ after, before }) => !(Date.parse(before) < Date.parse(after)), {
    path: ['before'],
    error: 'is earlier than `after`',
  });

const stops = { from: z.string(), to: z.string() };
const refused = z.object({ available: z.literal(false), reason: reasonSchema });
const offered = z.object({
  available: z.literal(true),
  quote: z.string().optional().describe('The token to book. A preview has none.'),
  ...stops,
  price: moneySchema.describe('Per seat.'),
  total: moneySchema,
  expiresAt: z.iso.datetime().optional().describe('The price holds until then; the seats do not.'),
});

const when = { departure: idSchema, departsAt: instantSchema };
const opportunityCost = z.number().describe('In major units.');
const fareSchema = z.union([
  offered
    .pick({ available: true, from: true, to: true, price: true })
    .extend({ opportunityCost, probability: z.number(), expectedClients: z.number() }),
  refused.extend({ ...stops, opportunityCost: opportunityCost.optional() }),
]);

export function addQuoteRoutes(app: App, services: Services): void {
  const asking = { method: 'post', key: 'sales', problems: ['not-found', 'route-not-ready'] } as const;

  addEndpoint(
    app,
    {
      ...asking,
      path: '/v1/quotes',
      name: 'createQuote',
      summary: 'Ask for a price on one departure',
      body: z.strictObject({ departure: idSchema, ...question }),
      responses: { 200: { description: 'A price, or why there is none.', schema: z.union([offered, refused]) } },
    },
    async (c, { body }) => c.json(await quote(services, body.departure, body)),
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
          schema: pageOf(z.union([offered.extend(when), refused.extend(when)])),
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
      params: idParams,
      responses: { 200: { description: 'Not logged as demand.', schema: z.object({ items: z.array(fareSchema) }) } },
    },
    async (c, { params }) => c.json({ items: await listFares(services, params.id) }),
  );
}
