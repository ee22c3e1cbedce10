import { z } from 'zod';
import { idSchema } from '../common/id.ts';
import { SALES_LIMITS } from '../sales/limits.ts';
import { exchangeTickets } from '../sales/orders/exchange.ts';
import { placeOrder } from '../sales/orders/place.ts';
import { cancelOrder, confirmOrder, eraseOrderContact, getOrder, listOrders } from '../sales/orders/requests.ts';
import type { Services } from '../sales/services.ts';
import { QUOTE_PROBLEMS } from './bookings.ts';
import { type App, addEndpoint } from './endpoint.ts';
import {
  endingFields,
  holdSecondsSchema,
  labelSchema,
  moneySchema,
  referenceSchema,
  rideFields,
  statusSchema,
} from './sales-schemas.ts';
import { pageOf, pageQuery } from './schemas.ts';

const labels = { reference: referenceSchema, name: labelSchema.optional(), contact: labelSchema.optional() };
const quotes = z.array(z.string()).min(1).max(SALES_LIMITS.quotes);
const tickets = z.array(z.string().max(40)).min(1).max(1_000).describe('Their ids.');

const ticketSchema = z
  .object({
    id: z.string(),
    booking: z.string(),
    departure: idSchema,
    ...rideFields,
    type: z.string(),
    price: moneySchema,
    status: z.enum([...statusSchema.options, 'exchanged']),
    refundable: moneySchema.optional().describe('What cancelling it now would give back, if it is confirmed.'),
    ...endingFields,
  })
  .meta({ id: 'Ticket' });

const orderSchema = z
  .object({
    id: z.string(),
    code: z.string().describe('Eight characters that can be read out over the phone.'),
    status: statusSchema,
    total: moneySchema.describe('Of the tickets that were not exchanged.'),
    refunded: moneySchema,
    net: moneySchema.describe(
      'What the buyer pays in the end: without refunds, and without tickets dropped from a hold.',
    ),
    createdAt: z.iso.datetime(),
    holdUntil: z.iso.datetime().optional().describe('Of a hold that has not been confirmed.'),
    ...labels,
    tickets: z.array(ticketSchema),
  })
  .meta({ id: 'Order' });

export function addOrderRoutes(app: App, services: Services): void {
  const asItStands = { 200: { description: 'The order as it now stands.', schema: orderSchema } };
  const ofOrder = {
    method: 'post',
    key: 'sales',
    params: z.object({ id: z.string().max(64) }),
    responses: asItStands,
    problems: ['not-found'],
  } as const;

  addEndpoint(
    app,
    {
      method: 'post',
      path: '/v1/orders',
      name: 'createOrder',
      summary: 'Book all of these quotes, or none. It is safe to repeat.',
      key: 'sales',
      body: z.strictObject({ quotes, holdSeconds: holdSecondsSchema, ...labels }),
      responses: {
        200: { ...asItStands[200], description: 'A repeat.' },
        201: { description: 'Ordered.', schema: orderSchema },
      },
      problems: [...QUOTE_PROBLEMS, 'quote-used'],
    },
    async (c, { body, actor }) => {
      const { order, created } = await placeOrder(services, { ...body, actor });
      return c.json(order, created ? 201 : 200);
    },
  );

  addEndpoint(
    app,
    {
      method: 'get',
      path: '/v1/orders',
      name: 'findOrders',
      summary: 'Find orders by code or by reference, newest first',
      key: 'sales',
      query: pageQuery.extend({
        code: z.string().max(40).optional().describe('In any case, with any spaces or dashes.'),
        reference: referenceSchema,
      }),
      responses: { 200: { description: 'A page of orders.', schema: pageOf(orderSchema) } },
    },
    async (c, { query }) => c.json(await listOrders(services, query)),
  );

  addEndpoint(
    app,
    { ...ofOrder, method: 'get', path: '/v1/orders/{id}', name: 'getOrder', summary: 'Read an order' },
    async (c, { params }) => c.json(await getOrder(services, params.id)),
  );

  addEndpoint(
    app,
    {
      ...ofOrder,
      path: '/v1/orders/{id}/confirm',
      name: 'confirmOrder',
      summary: 'Confirm all of its held tickets, or none',
      problems: ['not-found', 'hold-expired', 'booking-cancelled'],
    },
    async (c, { params }) => c.json(await confirmOrder(services, params.id)),
  );

  addEndpoint(
    app,
    {
      ...ofOrder,
      path: '/v1/orders/{id}/cancel',
      name: 'cancelOrder',
      summary: 'Cancel some of its tickets, or all. The others keep their prices.',
      body: z.strictObject({ tickets: tickets.optional() }),
      optionalBody: true,
    },
    async (c, { params, body, actor }) => c.json(await cancelOrder(services, params.id, { ...body, actor })),
  );

  addEndpoint(
    app,
    {
      ...ofOrder,
      path: '/v1/orders/{id}/exchange',
      name: 'exchangeTickets',
      summary: 'Give tickets back for those of new quotes. If it is refused, nothing changes.',
      body: z.strictObject({ tickets, quotes }),
      responses: {
        200: {
          ...asItStands[200],
          schema: orderSchema.extend({
            balance: z
              .object({ ...moneySchema.shape, amount: z.int() })
              .describe('The new prices less the old. It may be negative.'),
          }),
        },
      },
      problems: [...QUOTE_PROBLEMS, 'quote-used', 'hold-expired', 'booking-cancelled'],
    },
    async (c, { params, body, actor }) => c.json(await exchangeTickets(services, params.id, { ...body, actor })),
  );

  addEndpoint(
    app,
    {
      ...ofOrder,
      method: 'delete',
      path: '/v1/orders/{id}/contact',
      name: 'eraseContact',
      summary: "Erase an order's name and contact",
      responses: { 204: { description: 'Erased.' } },
    },
    async (c, { params }) => {
      await eraseOrderContact(services, params.id);
      return c.body(null, 204);
    },
  );
}
