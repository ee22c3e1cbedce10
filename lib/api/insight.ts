// The office's pages are rare beside quotes, so each loads its code when it is first asked for.
import { z } from 'zod';
import { lastBoardingMinutes } from '../catalogue/record.ts';
import { mapAtOnce } from '../common/batches.ts';
import { idSchema } from '../common/id.ts';
import type { OfficeServices } from '../office/services.ts';
import { getDeparture } from '../sales/departures/find.ts';
import { periodQuery } from './departures.ts';
import { type App, addEndpoint } from './endpoint.ts';
import {
  explanationSchema,
  gainSchema,
  learnedSchema,
  outlookSchema,
  performanceSchema,
  standingSchema,
} from './insight-schemas.ts';
import { epochOf, periodOf, stopIdSchema } from './sales-schemas.ts';
import { idParams, pageOf, wholeNumberText } from './schemas.ts';

export function addInsightRoutes(app: App, services: OfficeServices): void {
  const reading = { method: 'get', key: 'admin', params: idParams, problems: ['not-found'] } as const;

  addEndpoint(
    app,
    {
      method: 'get',
      key: 'admin',
      path: '/v1/overview',
      name: 'getOverview',
      summary: 'How the departures of all routes stand, by time. Without `after`, those that have yet to start.',
      query: periodQuery.extend({
        route: idSchema.optional(),
        limit: wholeNumberText(1, 500).default(200).describe('The most departures that a page looks at.'),
        order: z.enum(['time', 'attention']).default('time').describe('Within each page.'),
        attention: z
          .enum(['true', 'false'])
          .optional()
          .describe('Only those that need it, so a page may be short or empty.'),
      }),
      responses: { 200: { description: 'A page of departures.', schema: pageOf(standingSchema) } },
    },
    async (c, { query }) => {
      const { overview } = await import('../office/overview.ts');
      return c.json(await overview(services, { ...query, ...periodOf(query), attention: query.attention === 'true' }));
    },
  );

  addEndpoint(
    app,
    {
      ...reading,
      path: '/v1/departures/{id}/overview',
      name: 'getStanding',
      summary: 'How one departure stands',
      responses: { 200: { description: 'As in the overview.', schema: standingSchema } },
    },
    async (c, { params }) => {
      const { standingsOf } = await import('../office/overview.ts');
      return c.json((await standingsOf(services, [await getDeparture(services, params.id)]))[0]);
    },
  );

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
      const { outlookOf } = await import('../office/outlook.ts');
      return c.json({ items: await mapAtOnce(items, 1, (departure) => outlookOf(services, departure, route)), next });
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
      const { outlookOf } = await import('../office/outlook.ts');
      return c.json(
        await outlookOf(services, departure, (await services.catalogue.find(departure.settings.route))?.route),
      );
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
    async (c, { params, query }) => {
      const { explainFare } = await import('../office/explanation.ts');
      return c.json(await explainFare(services, params.id, query.from, query.to));
    },
  );

  addEndpoint(
    app,
    {
      ...reading,
      path: '/v1/routes/{id}/performance',
      name: 'getPerformance',
      summary: "What a route's departures have sold, by week and by weekday",
      query: z.object({
        weeks: wholeNumberText(1, 53).default(12),
        lastDate: z.iso
          .date()
          .refine((date) => date >= '1972' && date < '9999', 'must be in the years 1972 to 9998')
          .optional()
          .describe('Local, and included. Without it, the departures that have started by now.'),
      }),
      responses: { 200: { description: 'The figures.', schema: performanceSchema } },
    },
    async (c, { params, query }) => {
      const { performanceOf } = await import('../office/performance/figures.ts');
      return c.json(await performanceOf(services, params.id, query));
    },
  );

  addEndpoint(
    app,
    {
      ...reading,
      path: '/v1/routes/{id}/performance/learning',
      name: 'getLearned',
      summary: "What learning has changed since the operator's last revision",
      responses: { 200: { description: 'Figures before and after.', schema: learnedSchema } },
    },
    async (c, { params }) => {
      const { learnedOf } = await import('../office/performance/learning.ts');
      return c.json(await learnedOf(services, params.id));
    },
  );

  addEndpoint(
    app,
    {
      ...reading,
      path: '/v1/routes/{id}/performance/gain',
      name: 'estimateGain',
      summary: "Estimate what a route's prices earn over its usual fares, from simulated clients",
      responses: { 200: { description: 'Profits per departure, or why there are none.', schema: gainSchema } },
      problems: ['not-found', 'route-not-ready'],
    },
    async (c, { params }) => {
      const { estimatedGain } = await import('../office/performance/gain.ts');
      return c.json(await estimatedGain(services, params.id));
    },
  );
}
