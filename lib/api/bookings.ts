import { z } from 'zod';
import { idSchema } from '../common/id.ts';
import { ROUTE_LIMITS } from '../route/limits.ts';
import { bookByOperator } from '../sales/bookings/by-operator.ts';
import { bookByQuote } from '../sales/bookings/by-quote.ts';
import { cancelBooking, confirmBooking, getBooking } from '../sales/bookings/lifecycle.ts';
import { listBookings } from '../sales/bookings/list.ts';
import { SALES_LIMITS } from '../sales/limits.ts';
import type { Services } from '../sales/services.ts';
import { type App, addEndpoint } from './endpoint.ts';
import { labelSchema, moneySchema, stopIdSchema } from './sales-schemas.ts';
import { idParams, pageOf, pageQuery } from './schemas.ts';

const reference = labelSchema.optional().describe("The caller's own, such as an order number.");

const quoteBookingSchema = z.strictObject({
  quote: z.string(),
  holdSeconds: z.int().min(1).max(SALES_LIMITS.holdSeconds).optional().describe('Hold the seats until confirmed.'),
  reference,
});

const operatorBookingSchema = z.strictObject({
  key: labelSchema.min(1).describe('Names this booking on its departure for ever, so that it is safe to repeat.'),
  from: stopIdSchema,
  to: stopIdSchema,
  seats: z.int().min(1).max(ROUTE_LIMITS.seats),
  price: moneySchema.describe('Per seat.'),
  reference,
});

const bookingSchema = z
  .object({
    id: z.string(),
    departure: idSchema,
    from: z.string(),
    to: z.string(),
    seats: z.int(),
    price: moneySchema.describe('Per seat.'),
    total: moneySchema,
    status: z.enum(['held', 'confirmed', 'cancelled', 'expired']),
    createdAt: z.iso.datetime(),
    holdUntil: z.iso.datetime().optional().describe('Of a hold that has not been confirmed.'),
    reference,
  })
  .meta({ id: 'Booking' });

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
      problems: [
        'invalid-quote',
        'not-found',
        'sold-out',
        'closed',
        'departed',
        'price-changed',
        'booking-limit',
        'quote-expired',
        'route-not-ready',
      ],
    },
    async (c, { body }) => {
      const { booking, created } = await bookByQuote(services, body);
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
      async (c, { params }) => c.json(await act(services, params.id)),
    );
  }

  const ofDeparture = { path: '/v1/departures/{id}/bookings', key: 'admin', params: idParams } as const;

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
      problems: ['not-found', 'sold-out', 'booking-limit'],
    },
    async (c, { params, body }) => {
      const { booking, created } = await bookByOperator(services, params.id, body);
      return c.json(booking, created ? 201 : 200);
    },
  );
}
