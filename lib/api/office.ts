// Events, passenger lists and the sales report.
import { z } from 'zod';
import { idSchema } from '../common/id.ts';
import { listEvents } from '../office/events.ts';
import { listPassengers } from '../office/passengers.ts';
import { salesReport } from '../office/sales-report.ts';
import type { Services } from '../sales/services.ts';
import { isOffice } from './access.ts';
import { CSV_PAGE, csvPage, csvQuery } from './csv.ts';
import { type App, addEndpoint } from './endpoint.ts';
import { holderFields, periodOf, rideFields, statusSchema } from './sales-schemas.ts';
import { idParams, pageOf, pageQuery } from './schemas.ts';

const fields = z.record(z.string(), z.unknown());
const eventSchema = z
  .object({
    id: z.string(),
    at: z.iso.datetime(),
    type: z.string().describe('Such as `departure.changed` or `rule.deleted`.'),
    actor: z.string().describe('The name of a key, or `timetable` or `learning`.'),
    subject: z.string().describe('Such as `departures/ID`.'),
    change: z
      .object({ before: fields, after: fields })
      .optional()
      .describe('The fields that differ. Long values are shortened.'),
  })
  .meta({ id: 'Event' });

const passengerSchema = z
  .object({
    ...holderFields,
    ...rideFields,
    seats: z.int(),
    passengers: z.record(z.string(), z.int()),
    status: statusSchema,
  })
  .meta({ id: 'Passenger' });

export function addOfficeRoutes(app: App, services: Services): void {
  addEndpoint(
    app,
    {
      method: 'get',
      path: '/v1/events',
      name: 'listEvents',
      summary:
        'Who changed what. Sales and clerk keys see only departures being changed or cancelled, without fares or demand.',
      key: 'sales',
      query: pageQuery.extend({
        subject: z.string().max(200).optional(),
        order: z.enum(['oldest', 'newest']).optional().describe('Which come first.'),
      }),
      responses: {
        200: {
          description: 'Oldest first there is always a `next`: ask with it later for what has happened since.',
          schema: pageOf(eventSchema),
        },
      },
    },
    async (c, { query, role }) =>
      c.json(
        await listEvents(services, { ...query, forSales: !isOffice(role), newestFirst: query.order === 'newest' }),
      ),
  );

  addEndpoint(
    app,
    {
      method: 'get',
      path: '/v1/departures/{id}/passengers',
      name: 'listPassengers',
      summary: 'List who travels, a party to a row, in boarding order',
      key: 'clerk',
      params: idParams,
      query: pageQuery,
      responses: {
        200: { description: 'A page of parties, with their live tickets.', schema: pageOf(passengerSchema) },
      },
      problems: ['not-found'],
    },
    async (c, { params, query }) => c.json(await listPassengers(services, params.id, query)),
  );

  addEndpoint(
    app,
    {
      method: 'get',
      path: '/v1/reports/sales',
      name: 'exportSales',
      summary: 'Export every ticket that was ever confirmed on the departures that start in a period',
      key: 'admin',
      query: csvQuery.extend({ route: idSchema.optional() }),
      responses: CSV_PAGE,
    },
    async (c, { query }) =>
      csvPage(c, 'sales.csv', query, await salesReport(services, { ...query, ...periodOf(query) })),
  );
}
