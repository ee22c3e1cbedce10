import { Hono } from 'hono';
import { z } from 'zod';
import type { OfficeServices } from '../office/services.ts';
import { addBookingRoutes } from './bookings.ts';
import { boundary } from './boundary.ts';
import { addConsoleRoutes } from './console.ts';
import { addDepartureRoutes } from './departures.ts';
import { type App, type AppEnv, addEndpoint } from './endpoint.ts';
import { addInsightRoutes } from './insight.ts';
import { addJourneyRoutes } from './journeys.ts';
import { addKeyRoutes } from './keys.ts';
import { addLogRoutes } from './log.ts';
import { addOfficeRoutes } from './office.ts';
import { addOrderRoutes } from './orders.ts';
import { addQuoteRoutes } from './quotes.ts';
import { addRevisionRoutes } from './revisions.ts';
import { addRouteRoutes } from './routes.ts';
import { addRuleRoutes } from './rules.ts';
import { addSettingsRoutes } from './settings.ts';
import { addTimetableRoutes } from './timetables.ts';

function addServiceRoutes(app: App): void {
  addEndpoint(
    app,
    {
      method: 'get',
      path: '/v1/health',
      name: 'getHealth',
      summary: 'Whether the API answers. It touches no storage.',
      key: 'none',
      responses: { 200: { description: 'It does.', schema: z.object({ status: z.literal('ok') }) } },
    },
    (c) => c.json({ status: 'ok' }),
  );

  let document: object | undefined;
  addEndpoint(
    app,
    {
      method: 'get',
      path: '/v1/openapi.json',
      name: 'getOpenApi',
      summary: 'This document',
      key: 'none',
      responses: { 200: { description: 'OpenAPI 3.1.', schema: z.looseObject({}) } },
    },
    async (c) => {
      // Its generator is kept out of a quote's cold start.
      document ??= (await import('./openapi.ts')).openApiDocument(app.endpoints);
      return c.json(document);
    },
  );
}

export function createApp(services: OfficeServices): App {
  const app: App = Object.assign(new Hono<AppEnv>({ strict: false }), { endpoints: [] });
  boundary(app, services);
  addRouteRoutes(app, services);
  addRevisionRoutes(app, services);
  addLogRoutes(app, services);
  addTimetableRoutes(app, services);
  addDepartureRoutes(app, services);
  addQuoteRoutes(app, services);
  addJourneyRoutes(app, services);
  addRuleRoutes(app, services);
  addSettingsRoutes(app, services);
  addBookingRoutes(app, services);
  addOrderRoutes(app, services);
  addKeyRoutes(app, services);
  addOfficeRoutes(app, services);
  addInsightRoutes(app, services);
  addConsoleRoutes(app);
  addServiceRoutes(app);
  return app;
}
