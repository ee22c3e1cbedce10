import type { Context } from 'hono';
import { z } from 'zod';
import { idSchema } from '../common/id.ts';
import type { Role } from '../office/keys.ts';
import { DEMAND_FACTOR, LARGEST_VEHICLE, ROUTE_LIMITS } from '../route/limits.ts';
import { amountSchema, stopTimesSchema } from '../route/schema.ts';
import { cancelDeparture } from '../sales/departures/cancel.ts';
import type { Departure } from '../sales/departures/departure.ts';
import { deleteDeparture, patchDeparture, putDeparture } from '../sales/departures/edit.ts';
import { getDeparture } from '../sales/departures/find.ts';
import { listedDeparture, showDeparture } from '../sales/departures/view.ts';
import { noteMadeByHand, withStopTimes } from '../timetables/by-hand.ts';
import type { TimetableServices } from '../timetables/services.ts';
import { isOffice } from './access.ts';
import { type App, addEndpoint } from './endpoint.ts';
import { etagHeader } from './etag.ts';
import { holderFields, instantSchema, moneySchema, periodFields, periodOf, stopIdSchema } from './sales-schemas.ts';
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
  seats: z
    .int()
    .min(1)
    .max(LARGEST_VEHICLE * ROUTE_LIMITS.seats)
    .optional()
    .describe("Another vehicle, of up to twice the route's seats."),
  minutes: stopTimesSchema
    .optional()
    .describe("For each stop, when the vehicle leaves it. Replaces the route's `minutesAfterStart`."),
  arrivals: stopTimesSchema
    .optional()
    .describe("For each stop, when it gets there. Default: `minutes`, or else the route's."),
  closed: z.boolean().optional(),
  overrides: z.array(overrideSchema).max(ROUTE_LIMITS.relations).optional(),
});

const { demandFactor, seats, minutes, arrivals, closed, overrides } = settingsSchema.shape;
const patchSchema = settingsSchema.partial().extend({
  demandFactor: demandFactor.nullish(),
  seats: seats.nullish(),
  minutes: minutes.nullish(),
  arrivals: arrivals.nullish(),
  closed: closed.nullish(),
  overrides: overrides.nullish(),
});

export const departureSchema = z
  .object({
    id: idSchema,
    ...settingsSchema.shape,
    capacity: z.int().describe("`seats`, or else the route's."),
    currency: z.string(),
    loads: z.array(z.int()).describe('Seats booked or held on each leg.'),
    cancelled: z.literal(true).optional(),
    movedTo: idSchema.optional().describe('Where the bookings of a cancelled departure went, if they fitted.'),
    revenue: moneySchema
      .optional()
      .describe('What was sold, less refunds and what was exchanged or moved away. For admin and viewer.'),
    stops: z
      .array(z.object({ id: z.string(), arrivesAt: z.iso.datetime(), leavesAt: z.iso.datetime() }))
      .optional()
      .describe('Not in lists.'),
    inferredDemandFactor: z
      .number()
      .optional()
      .describe('The demand that it is priced at now. For admin and viewer; not in lists.'),
    warnings: z
      .array(z.string())
      .optional()
      .describe('Overrides that stop a relation from selling. For admin and viewer; not in lists.'),
  })
  .meta({ id: 'Departure' });

export const periodQuery = pageQuery.extend(periodFields);

const affectedSchema = z.array(
  z.object({ ...holderFields, from: z.string(), to: z.string(), seats: z.int(), refund: moneySchema.optional() }),
);

export function addDepartureRoutes(app: App, services: TimetableServices): void {
  const oneDeparture = { path: '/v1/departures/{id}', key: 'admin', params: idParams } as const;
  const withETag = { description: 'With an ETag, which changes with the settings only.', schema: departureSchema };

  const answer = async (c: Context, departure: Departure, role: Role, status: 200 | 201 = 200): Promise<Response> =>
    c.json(
      await showDeparture(services, departure, { forOffice: isOffice(role), wasEdited: c.req.method !== 'GET' }),
      status,
      etagHeader(departure.edition),
    );

  addEndpoint(
    app,
    {
      method: 'get',
      path: '/v1/departures',
      name: 'listDepartures',
      summary: 'List the departures of one route or of all, by time',
      key: 'sales',
      query: periodQuery.extend({ route: idSchema.optional() }),
      responses: { 200: { description: 'A page of departures.', schema: pageOf(departureSchema) } },
    },
    async (c, { query, role }) => {
      const { items, next } = await services.departures.list({ ...query, ...periodOf(query) });
      return c.json({
        items: items.map((departure) => listedDeparture(departure, services.now(), isOffice(role))),
        next,
      });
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
    async (c, { params, role }) => answer(c, await getDeparture(services, params.id), role),
  );

  addEndpoint(
    app,
    {
      ...oneDeparture,
      method: 'put',
      name: 'putDeparture',
      summary: 'Create a departure, or replace its settings. Its bookings stay.',
      query: z.object({
        unlessDeleted: z
          .enum(['true', 'false'])
          .optional()
          .describe('Refuse with 412 to create one that an operator has deleted.'),
      }),
      body: settingsSchema,
      bodyBytes: ROUTE_LIMITS.documentBytes,
      conditional: true,
      responses: { 200: { ...withETag, description: 'Replaced.' }, 201: { ...withETag, description: 'Created.' } },
      problems: ['not-found', 'seats-in-use', 'route-in-use'],
    },
    async (c, { params, query, body, precondition, role, actor }) => {
      const editor = { actor, precondition, unlessDeleted: query.unlessDeleted === 'true' };
      const { departure, created } = await putDeparture(services, params.id, body, editor);
      if (created) await noteMadeByHand(services, params.id);
      return answer(c, departure, role, created ? 201 : 200);
    },
  );

  addEndpoint(
    app,
    {
      ...oneDeparture,
      method: 'patch',
      name: 'patchDeparture',
      summary: 'Change some settings of a departure. Null removes one. With another `route`, its bookings go along.',
      body: patchSchema,
      bodyBytes: ROUTE_LIMITS.documentBytes,
      conditional: true,
      responses: { 200: withETag },
      problems: ['not-found', 'seats-in-use', 'route-in-use'],
    },
    async (c, { params, body, precondition, role, actor }) => {
      const patch = await withStopTimes(services, params.id, body);
      const departure = await patchDeparture(services, params.id, patch, { actor, precondition });
      return answer(c, departure, role);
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
    async (c, { params, precondition, actor }) => {
      await deleteDeparture(services, params.id, { actor, precondition });
      return c.body(null, 204);
    },
  );

  addEndpoint(
    app,
    {
      ...oneDeparture,
      method: 'post',
      path: '/v1/departures/{id}/cancel',
      name: 'cancelDeparture',
      summary: 'Cancel a departure, and move or refund its bookings. After a 503, repeat it for the lists.',
      body: z.strictObject({
        moveTo: idSchema.optional().describe('The departure that takes those that fit, oldest first.'),
      }),
      optionalBody: true,
      responses: {
        200: { description: 'Whom to tell.', schema: z.object({ moved: affectedSchema, cancelled: affectedSchema }) },
      },
      problems: ['not-found', 'closed', 'departed'],
    },
    async (c, { params, body, actor }) => c.json(await cancelDeparture(services, params.id, { ...body, actor })),
  );
}
