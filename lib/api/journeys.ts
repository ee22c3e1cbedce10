import { z } from 'zod';
import { idSchema } from '../common/id.ts';
import { DAY_MS, HOUR_MS } from '../common/time.ts';
import { NETWORK_LIMITS } from '../network/limits.ts';
import { dateSchema } from '../network/rules.ts';
import { listStops } from '../network/stops.ts';
import { fareCalendar } from '../sales/journeys/calendar.ts';
import { searchJourneys } from '../sales/journeys/search.ts';
import type { Services } from '../sales/services.ts';
import { dayOf } from '../text/clock.ts';
import { type App, addEndpoint } from './endpoint.ts';
import { offered, question, refused } from './quotes.ts';
import { instantSchema, moneySchema, oneParty, rideFields } from './sales-schemas.ts';
import { pageOf, pageQuery, wholeNumberText } from './schemas.ts';

const { journeyDays, calendarDates } = NETWORK_LIMITS;

const cursorQuery = pageQuery.pick({ cursor: true });
const maxChanges = z.int().min(0).max(1).default(1);

/** A week by the clock is an hour longer when clocks go back. */
function isWithinDays(after: string, before: string): boolean {
  const [ms, byClock] = [
    Date.parse(before) - Date.parse(after),
    Date.parse(`${before.slice(0, 19)}Z`) - Date.parse(`${after.slice(0, 19)}Z`),
  ];
  return !(Math.max(ms - HOUR_MS, Math.min(ms, byClock)) > journeyDays * DAY_MS);
}

const journeyRequest = z
  .strictObject({
    ...question,
    after: instantSchema.describe('Of `boardsAt`. Included.'),
    before: instantSchema.describe('Of `boardsAt`. Excluded.'),
    maxChanges,
    ...cursorQuery.shape,
  })
  .check(oneParty)
  .refine(({ after, before }) => !(Date.parse(before) < Date.parse(after)), {
    path: ['before'],
    error: 'is earlier than `after`',
  })
  .refine(({ after, before }) => isWithinDays(after, before), {
    path: ['before'],
    error: `is more than ${journeyDays} days after \`after\`; search week by week, or ask for a calendar`,
  });

const { from, to, seats, passengers } = question;
const calendarRequest = z
  .strictObject({
    from,
    to,
    firstDate: dateSchema,
    lastDate: dateSchema.describe('Included.'),
    seats,
    passengers,
    maxChanges,
  })
  .check(oneParty)
  .refine(({ firstDate, lastDate }) => firstDate <= lastDate, {
    path: ['lastDate'],
    error: 'is earlier than `firstDate`',
  })
  .refine(({ firstDate, lastDate }) => dayOf(lastDate) - dayOf(firstDate) < calendarDates, {
    path: ['lastDate'],
    error: `makes more than ${calendarDates} dates; ask for fewer at a time`,
  });

const name = z.string().optional();
const ride = {
  departure: idSchema,
  route: idSchema,
  ...rideFields,
  routeName: name,
  fromName: name,
  toName: name,
  timeZone: z.string(),
};

const journeySchema = z.object({
  boardsAt: z.iso.datetime(),
  arrivesAt: z.iso.datetime(),
  available: z.boolean(),
  total: moneySchema.optional().describe('Of all its rides, if all are on sale.'),
  rides: z.array(z.union([offered.extend(ride), refused.extend(ride)])),
});

const stopSchema = z.object({
  id: z.string(),
  name,
  lat: z.number().optional(),
  lon: z.number().optional(),
  timeZone: z.string().describe('Of a route that calls there.'),
});

export function addJourneyRoutes(app: App, services: Services): void {
  addEndpoint(
    app,
    {
      method: 'get',
      path: '/v1/stops',
      name: 'listStops',
      summary: 'List the stops of all routes, or find them by name',
      key: 'sales',
      query: pageQuery.extend({
        q: z.string().max(200).optional().describe('Part of a name, in any case and with or without accents.'),
        limit: wholeNumberText(1, 1_000).default(100).describe('The most items on a page.'),
      }),
      responses: { 200: { description: 'By id. Names that start with `q` come first.', schema: pageOf(stopSchema) } },
    },
    async (c, { query }) => c.json(listStops(await services.network.map(), query)),
  );

  addEndpoint(
    app,
    {
      method: 'post',
      path: '/v1/journeys',
      name: 'searchJourneys',
      summary: 'Find and price the journeys between two stops or places, on any route and with one change',
      key: 'sales',
      viewer: 'preview',
      query: cursorQuery,
      body: journeyRequest,
      responses: { 200: { description: 'Up to 50 journeys, by boarding time.', schema: pageOf(journeySchema) } },
      problems: ['route-not-ready'],
    },
    async (c, { query, body }) => {
      const period = { after: Date.parse(body.after), before: Date.parse(body.before) };
      return c.json(await searchJourneys(services, { ...body, ...period, cursor: body.cursor ?? query.cursor }));
    },
  );

  addEndpoint(
    app,
    {
      method: 'post',
      path: '/v1/calendars',
      name: 'getFareCalendar',
      summary: 'Find the cheapest journey of each date',
      key: 'sales',
      viewer: true,
      body: calendarRequest,
      responses: {
        200: {
          description: 'Up to five minutes old, and not logged as demand. A date with nothing on sale has no `total`.',
          schema: z.object({ items: z.array(z.object({ date: z.iso.date(), total: moneySchema.optional() })) }),
        },
      },
      problems: ['route-not-ready'],
    },
    async (c, { body }) => {
      const days = { firstDay: dayOf(body.firstDate), lastDay: dayOf(body.lastDate) };
      return c.json({ items: await fareCalendar(services, { ...body, ...days }) });
    },
  );
}
