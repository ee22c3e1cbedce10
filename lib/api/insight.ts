import { z } from 'zod';
import { lastBoardingMinutes } from '../catalogue/record.ts';
import { explainFare } from '../office/explanation.ts';
import { outlookOf } from '../office/outlook.ts';
import { type Route, routeSchema } from '../route/schema.ts';
import type { Departure } from '../sales/departures/departure.ts';
import { getDeparture } from '../sales/departures/find.ts';
import { listedDeparture } from '../sales/departures/view.ts';
import type { Services } from '../sales/services.ts';
import { departureSchema, periodQuery } from './departures.ts';
import { type App, addEndpoint } from './endpoint.ts';
import { epochOf, moneySchema, stopIdSchema } from './sales-schemas.ts';
import { idParams, pageOf } from './schemas.ts';

const outlookSchema = z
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

const explanationSchema = z.object({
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
  acceptance: routeSchema.shape.relations.element.shape.acceptance,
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

export function addInsightRoutes(app: App, services: Services): void {
  const reading = { method: 'get', key: 'admin', params: idParams, problems: ['not-found'] } as const;

  async function viewOf(departure: Departure, route: Route | undefined): Promise<object> {
    const { expectedSales } = await import('../office/booking-curve.ts');
    return {
      ...listedDeparture(departure, services.now(), true),
      ...(await outlookOf(services, departure, route, expectedSales)),
    };
  }

  addEndpoint(
    app,
    {
      ...reading,
      path: '/v1/routes/{id}/outlook',
      name: 'listOutlooks',
      summary: "How a route's departures are selling, by time. Without `after`, those that can still be boarded.",
      query: periodQuery,
      responses: { 200: { description: 'A page of departures.', schema: pageOf(outlookSchema) } },
    },
    async (c, { params, query }) => {
      const { route } = await services.catalogue.get(params.id);
      const period = {
        after: epochOf(query.after) ?? services.now() - lastBoardingMinutes(route) * 60_000,
        before: epochOf(query.before),
      };
      const { items, next } = await services.departures.list({ ...query, ...period, route: params.id });
      return c.json({ items: await Promise.all(items.map((departure) => viewOf(departure, route))), next });
    },
  );

  addEndpoint(
    app,
    {
      ...reading,
      path: '/v1/departures/{id}/outlook',
      name: 'getOutlook',
      summary: 'How one departure is selling',
      responses: { 200: { description: 'The departure, with its pace.', schema: outlookSchema } },
    },
    async (c, { params }) => {
      const departure = await getDeparture(services, params.id);
      return c.json(await viewOf(departure, (await services.catalogue.find(departure.settings.route))?.route));
    },
  );

  addEndpoint(
    app,
    {
      ...reading,
      path: '/v1/departures/{id}/explanation',
      name: 'explainFare',
      summary: "Why one seat of a relation costs what it does, and how that would move. It isn't logged as demand.",
      query: z.object({ from: stopIdSchema, to: stopIdSchema }),
      responses: { 200: { description: 'The explanation.', schema: explanationSchema } },
      problems: ['not-found', 'route-not-ready'],
    },
    async (c, { params, query }) => c.json(await explainFare(services, params.id, query.from, query.to)),
  );
}
