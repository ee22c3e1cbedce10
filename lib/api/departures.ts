import { z } from 'zod';
import { idSchema } from '../common/id.ts';
import { money } from '../common/money.ts';
import { DEMAND_FACTOR, ROUTE_LIMITS } from '../route/limits.ts';
import { amountSchema } from '../route/schema.ts';
import { loadsAt, revenueMinor } from '../sales/bookings/ledger.ts';
import { capacityOf, type Departure } from '../sales/departures/departure.ts';
import { deleteDeparture, patchDeparture, putDeparture } from '../sales/departures/edit.ts';
import { getDeparture } from '../sales/departures/find.ts';
import type { Services } from '../sales/services.ts';
import { type App, addEndpoint } from './endpoint.ts';
import { etagHeader } from './etag.ts';
import type { Role } from './keys.ts';
import { epochOf, instantSchema, moneySchema, queryInstantSchema, stopIdSchema } from './sales-schemas.ts';
import { idParams, pageOf, pageQuery } from './schemas.ts';

/** Departures are listed by their instant as text. */
const isListable = (instant: string): boolean => Date.parse(instant) >= 0 && new Date(instant).getUTCFullYear() <= 9999;

const overrideSchema = z.strictObject({
  from: stopIdSchema,
  to: stopIdSchema,
  minPrice: amountSchema.optional().describe("In major units. Replaces the relation's."),
  maxPrice: amountSchema.optional().describe("In major units. Replaces the relation's."),
  closed: z.boolean().optional(),
});

export const settingsSchema = z.strictObject({
  route: idSchema,
  departsAt: instantSchema
    .refine(isListable, 'must be in the years 1970 to 9999')
    .describe('When the vehicle leaves its first stop.'),
  demandFactor: z.number().min(DEMAND_FACTOR.min).max(DEMAND_FACTOR.max).optional().describe('Default 1.'),
  seats: z.int().min(1).max(ROUTE_LIMITS.seats).optional().describe("A vehicle smaller than the route's."),
  closed: z.boolean().optional(),
  overrides: z.array(overrideSchema).max(ROUTE_LIMITS.relations).optional(),
});

const { demandFactor, seats, closed, overrides } = settingsSchema.shape;
const patchSchema = settingsSchema.partial().extend({
  demandFactor: demandFactor.nullish(),
  seats: seats.nullish(),
  closed: closed.nullish(),
  overrides: overrides.nullish(),
});

export const departureSchema = z
  .object({
    id: idSchema,
    ...settingsSchema.shape,
    capacity: z.int().describe("`seats`, or else the route's."),
    loads: z.array(z.int()).describe('Seats booked or held on each leg.'),
    revenue: moneySchema.optional().describe('Of the confirmed bookings. For the admin key only.'),
  })
  .meta({ id: 'Departure' });

export const periodQuery = pageQuery.extend({
  after: queryInstantSchema.optional().describe('Included.'),
  before: queryInstantSchema.optional().describe('Excluded.'),
});

export function departureView(departure: Departure, now: number, role?: Role) {
  return {
    id: departure.id,
    ...departure.settings,
    capacity: capacityOf(departure),
    loads: loadsAt(departure.ledger, now),
    revenue: role === 'admin' ? money(revenueMinor(departure.ledger), departure.shape.currency) : undefined,
  };
}

export function addDepartureRoutes(app: App, services: Services): void {
  const oneDeparture = { path: '/v1/departures/{id}', key: 'admin', params: idParams } as const;
  const withETag = { description: 'With an ETag, which changes with the settings only.', schema: departureSchema };

  const viewOf = (departure: Departure, role?: Role) => departureView(departure, services.now(), role);

  addEndpoint(
    app,
    {
      method: 'get',
      path: '/v1/departures',
      name: 'listDepartures',
      summary: "List a route's departures, by time",
      key: 'sales',
      query: periodQuery.extend({ route: idSchema }),
      responses: { 200: { description: 'A page of departures.', schema: pageOf(departureSchema) } },
    },
    async (c, { query, role }) => {
      const period = { after: epochOf(query.after), before: epochOf(query.before) };
      const { items, next } = await services.departures.list({ ...query, ...period });
      return c.json({ items: items.map((departure) => viewOf(departure, role)), next });
    },
  );

  addEndpoint(
    app,
    {
      ...oneDeparture,
      method: 'get',
      name: 'getDeparture',
      summary: 'Read a departure and its loads',
      key: 'sales',
      responses: { 200: withETag },
      problems: ['not-found'],
    },
    async (c, { params, role }) => {
      const departure = await getDeparture(services, params.id);
      return c.json(viewOf(departure, role), 200, etagHeader(departure.edition));
    },
  );

  addEndpoint(
    app,
    {
      ...oneDeparture,
      method: 'put',
      name: 'putDeparture',
      summary: 'Create a departure, or replace its settings. Its bookings stay.',
      body: settingsSchema,
      bodyBytes: ROUTE_LIMITS.documentBytes,
      conditional: true,
      responses: { 200: { ...withETag, description: 'Replaced.' }, 201: { ...withETag, description: 'Created.' } },
      problems: ['not-found', 'seats-in-use', 'route-in-use'],
    },
    async (c, { params, body, precondition, role }) => {
      const { departure, created } = await putDeparture(services, params.id, body, precondition);
      return c.json(viewOf(departure, role), created ? 201 : 200, etagHeader(departure.edition));
    },
  );

  addEndpoint(
    app,
    {
      ...oneDeparture,
      method: 'patch',
      name: 'patchDeparture',
      summary: 'Change some settings of a departure. Null removes one.',
      body: patchSchema,
      bodyBytes: ROUTE_LIMITS.documentBytes,
      conditional: true,
      responses: { 200: withETag },
      problems: ['not-found', 'seats-in-use', 'route-in-use'],
    },
    async (c, { params, body, precondition, role }) => {
      const departure = await patchDeparture(services, params.id, body, precondition);
      return c.json(viewOf(departure, role), 200, etagHeader(departure.edition));
    },
  );

  addEndpoint(
    app,
    {
      ...oneDeparture,
      method: 'delete',
      name: 'deleteDeparture',
      summary: 'Delete a departure that was never booked',
      conditional: true,
      responses: { 204: { description: 'Deleted.' } },
      problems: ['not-found', 'seats-in-use'],
    },
    async (c, { params, precondition }) => {
      await deleteDeparture(services, params.id, precondition);
      return c.body(null, 204);
    },
  );
}
