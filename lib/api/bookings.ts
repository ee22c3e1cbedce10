import { z } from 'zod';
import { idSchema } from '../common/id.ts';
import { ROUTE_LIMITS } from '../route/limits.ts';
import { bookByOperator, bookByQuote } from '../sales/bookings/book.ts';
import { cancelBooking, confirmBooking, getBooking } from '../sales/bookings/lifecycle.ts';
import { listBookings } from '../sales/bookings/list.ts';
import type { Services } from '../sales/services.ts';
import { type App, addEndpoint } from './endpoint.ts';
import {
  endingFields,
  faresSchema,
  holdSecondsSchema,
  labelSchema,
  moneySchema,
  oneParty,
  partyFields,
  referenceSchema as reference,
  rideFields,
  statusSchema,
  stopIdSchema,
} from './sales-schemas.ts';
import { idParams, pageOf, pageQuery } from './schemas.ts';

const quoteBookingSchema = z.strictObject({ quote: z.string(), holdSeconds: holdSecondsSchema, reference });

const operatorBookingSchema = z
  .strictObject({
    key: labelSchema.min(1).describe('Names this booking on its departure for ever, so that it is safe to repeat.'),
    from: stopIdSchema,
    to: stopIdSchema,
    ...partyFields(ROUTE_LIMITS.seats),
    price: moneySchema.describe("Of one adult's seat."),
    reference,
    demand: z
      .boolean()
      .optional()
      .describe('It mirrors a sale made elsewhere just now, so it counts as evidence of demand.'),
  })
  .check(oneParty)
  .refine(({ seats, passengers }) => (seats ?? passengers) !== undefined, {
    path: ['seats'],
    error: 'is missing; give `seats` or `passengers`',
  });

const bookingSchema = z
  .object({
    id: z.string(),
    order: z.string().optional().describe('The order that it belongs to.'),
    departure: idSchema,
    ...rideFields,
    seats: z.int().describe('While some of its tickets are live, this and `total` count only those.'),
    passengers: z.record(z.string(), z.int()),
    price: moneySchema.describe("Of one adult's seat."),
    fares: faresSchema,
    total: moneySchema,
    status: statusSchema,
    ...endingFields,
    createdAt: z.iso.datetime(),
    holdUntil: z.iso.datetime().optional().describe('Of a hold that has not been confirmed.'),
    reference,
  })
  .meta({ id: 'Booking' });

/** Why a quote can't be booked. */
export const QUOTE_PROBLEMS = [
  ...['invalid-quote', 'not-found', 'sold-out', 'closed', 'departed', 'departure-changed'],
  ...['price-changed', 'booking-limit', 'quote-expired', 'route-not-ready'],
] as const;

const bookedOrRepeated = {
  200: { description: 'A repeat: the booking as it now stands.', schema: bookingSchema },
  201: { description: 'Booked.', schema: bookingSchema },
};

const ACTIONS = [
  { suffix: '', name: 'getBooking', summary: 'Read a booking, also one that has ended', act: getBooking, problems: [] },
  {
    suffix: '/confirm',
    name: 'confirmBooking',
    summary: 'Confirm a hold that is still running',
    act: confirmBooking,
    problems: ['hold-expired', 'booking-cancelled'],
  },
  {
    suffix: '/cancel',
    name: 'cancelBooking',
    summary: 'Cancel a booking or a hold, and free its seats',
    act: cancelBooking,
    problems: [],
  },
] as const;

export function addBookingRoutes(app: App, services: Services): void {
  addEndpoint(
    app,
    {
      method: 'post',
      path: '/v1/bookings',
      name: 'createBooking',
      summary: 'Book a quote. It is safe to repeat.',
      key: 'sales',
      body: quoteBookingSchema,
      responses: bookedOrRepeated,
      problems: QUOTE_PROBLEMS,
    },
    async (c, { body, actor }) => {
      const { booking, created } = await bookByQuote(services, { ...body, actor });
      return c.json(booking, created ? 201 : 200);
    },
  );

  for (const { suffix, name, summary, act, problems } of ACTIONS) {
    addEndpoint(
      app,
      {
        method: suffix ? 'post' : 'get',
        path: `/v1/bookings/{id}${suffix}`,
        name,
        summary,
        key: 'sales',
        params: z.object({ id: z.string() }),
        responses: { 200: { description: 'The booking as it now stands.', schema: bookingSchema } },
        problems: ['not-found', ...problems],
      },
      async (c, { params, actor }) => c.json(await act(services, params.id, actor)),
    );
  }

  const ofDeparture = { path: '/v1/departures/{id}/bookings', key: 'clerk', params: idParams } as const;

  addEndpoint(
    app,
    {
      ...ofDeparture,
      method: 'get',
      name: 'listBookings',
      summary: "List a departure's bookings in order of sale, ended ones included",
      query: pageQuery.extend({
        reference,
        order: z.enum(['oldest', 'newest']).optional().describe('Which come first.'),
      }),
      responses: { 200: { description: 'A page of bookings.', schema: pageOf(bookingSchema) } },
      problems: ['not-found'],
    },
    async (c, { params, query }) => c.json(await listBookings(services, params.id, query)),
  );

  addEndpoint(
    app,
    {
      ...ofDeparture,
      method: 'post',
      name: 'createOperatorBooking',
      summary: "Book at the operator's own price. Only room is checked.",
      body: operatorBookingSchema,
      responses: bookedOrRepeated,
      problems: ['not-found', 'sold-out', 'closed', 'booking-limit'],
    },
    async (c, { params, body, actor }) => {
      const { booking, created } = await bookByOperator(services, params.id, { ...body, actor });
      return c.json(booking, created ? 201 : 200);
    },
  );
}
