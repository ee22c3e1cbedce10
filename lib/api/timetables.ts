import { z } from 'zod';
import { idSchema } from '../common/id.ts';
import { courseSchema } from '../sales/departures/stamp.ts';
import { listConflicts, settleConflict } from '../timetables/conflicts.ts';
import { findTimetable, noTimetable, putTimetable, tagOf } from '../timetables/edit.ts';
import { handOver } from '../timetables/handover.ts';
import { TIMETABLE_LIMITS } from '../timetables/limits.ts';
import { changesSchema, statusOf } from '../timetables/record.ts';
import { retimeRun } from '../timetables/retime.ts';
import type { TimetableServices } from '../timetables/services.ts';
import { dateSchema, retimingSchema, runIdSchema, timetableSchema } from '../timetables/timetable.ts';
import { type App, addEndpoint } from './endpoint.ts';
import { etagHeader } from './etag.ts';
import { routeDocument } from './routes.ts';
import { idParams, pageOf, pageQuery } from './schemas.ts';

const status = z.enum(['applying', 'ready', 'failed']);
const explained = z.object({ departure: idSchema, reason: z.string() });

const state = z.object({
  status,
  error: z.string().optional().describe('Why it failed.'),
  changes: changesSchema.describe('What it has done to departures since it was last uploaded.'),
  conflicts: z.array(explained),
  next: z.string().optional().describe('Where `GET /v1/conflicts?route=` goes on, if there may be more conflicts.'),
});

const ignored = z.unknown().optional().describe('Ignored, so that what was read can be sent back.');
const upload = timetableSchema.extend(
  Object.fromEntries(Object.keys(state.shape).map((name) => [name, ignored])) as Record<
    keyof typeof state.shape,
    typeof ignored
  >,
);

const conflictSchema = z
  .object({
    ...explained.shape,
    route: idSchema,
    departsAt: z.string(),
    kind: z
      .enum(['changed', 'removed', 'foreign'])
      .describe('The timetable has it otherwise, or no longer has it, or did not make it.'),
    timetable: courseSchema.optional().describe('What the timetable says.'),
  })
  .meta({ id: 'Conflict' });

const handover = z.strictObject({
  to: idSchema,
  route: z.unknown().optional(),
  cursor: pageQuery.shape.cursor.describe('The `next` of the last answer, if it had one.'),
});

function addTimetable(app: App, services: TimetableServices): void {
  const timetable = { path: '/v1/routes/{id}/timetable', key: 'admin', params: idParams } as const;

  addEndpoint(
    app,
    {
      ...timetable,
      method: 'put',
      name: 'putTimetable',
      summary: "Replace a route's timetable, and start applying it. It takes over the runs that other routes have.",
      body: upload,
      bodyBytes: TIMETABLE_LIMITS.documentBytes,
      conditional: true,
      responses: { 202: { description: 'With an ETag.', schema: z.object({ status }) } },
      problems: ['not-found'],
    },
    async (c, { params, body, actor, precondition }) => {
      const tag = await putTimetable(services, params.id, body, { actor, precondition });
      return c.json({ status: 'applying' }, 202, etagHeader(tag));
    },
  );

  addEndpoint(
    app,
    {
      ...timetable,
      method: 'get',
      name: 'getTimetable',
      summary: "Read a route's timetable, its status and its conflicts",
      responses: {
        200: { description: 'With an ETag.', schema: timetableSchema.extend(state.shape).meta({ id: 'Timetable' }) },
      },
      problems: ['not-found'],
    },
    async (c, { params: { id } }) => {
      const stored = await findTimetable(services, id);
      if (!stored) throw noTimetable(id);
      const { record } = stored;
      const { items, next } = await listConflicts(services, { route: id, limit: TIMETABLE_LIMITS.conflicts });
      const conflicts = items.map(({ departure, reason }) => ({ departure, reason }));
      const shown = { status: statusOf(record), error: record.error, changes: record.changes, conflicts, next };
      return c.json({ ...stored.timetable, ...shown }, 200, etagHeader(tagOf(record)));
    },
  );
}

function addConflicts(app: App, services: TimetableServices): void {
  addEndpoint(
    app,
    {
      method: 'get',
      path: '/v1/conflicts',
      name: 'listConflicts',
      summary: 'List the departures to come that disagree with their timetable, by date',
      key: 'admin',
      query: pageQuery.extend({ route: idSchema.optional(), from: dateSchema.optional(), to: dateSchema.optional() }),
      responses: {
        200: { description: 'A page, which may be short and still have a next.', schema: pageOf(conflictSchema) },
      },
    },
    async (c, { query }) => c.json(await listConflicts(services, query)),
  );

  addEndpoint(
    app,
    {
      method: 'post',
      path: '/v1/departures/{id}/settle',
      name: 'settleConflict',
      summary: 'Have a departure follow its timetable, with its passengers, or keep it as it is',
      key: 'admin',
      params: idParams,
      body: z.strictObject({ choice: z.enum(['follow', 'keep']) }),
      responses: { 204: { description: 'It is in no conflict.' } },
      problems: ['not-found', 'route-in-use', 'seats-in-use'],
    },
    async (c, { params, body: { choice }, actor }) => {
      await settleConflict(services, params.id, { choice, actor });
      return c.body(null, 204);
    },
  );
}

function addLineChanges(app: App, services: TimetableServices): void {
  const booked = z.object({
    departure: idSchema,
    departsAt: z.string(),
    newDepartsAt: z.string(),
    seats: z.int().describe('On its fullest leg.'),
  });
  addEndpoint(
    app,
    {
      method: 'post',
      path: '/v1/routes/{id}/runs/{run}/retime',
      name: 'retimeRun',
      summary: 'Start a run at another time from a date on',
      key: 'admin',
      viewer: 'preview',
      params: idParams.extend({ run: runIdSchema }),
      body: retimingSchema.extend({ preview: z.boolean().optional().describe('Change nothing.') }),
      responses: {
        200: {
          description: 'The booked departures, which keep their time as conflicts.',
          schema: z.object({ booked: z.array(booked) }),
        },
      },
      problems: ['not-found'],
    },
    async (c, { params: { id, run }, body, actor }) =>
      c.json({ booked: await retimeRun(services, { route: id, run, ...body }, { actor }) }),
  );

  const progress = z.object({
    status: z.enum(['solving', 'moving', 'done']),
    moved: z.array(idSchema).describe('By this request, besides those that the timetable has moved.'),
    left: z.array(explained),
    next: z.string().optional(),
  });
  addEndpoint(
    app,
    {
      method: 'post',
      path: '/v1/routes/{id}/handover',
      name: 'handOverRoute',
      summary: "Give a route's runs, rules and departures to come to a route with other stops, under live bookings",
      key: 'admin',
      params: idParams,
      body: handover,
      documentedBody: handover.extend({
        route: routeDocument.optional().describe('Uploaded as `to`, unless that exists.'),
      }),
      bodyBytes: TIMETABLE_LIMITS.documentBytes,
      responses: { 200: { description: 'Repeat the request until it is `done`.', schema: progress } },
      problems: ['not-found', 'route-in-use'],
    },
    async (c, { params, body, actor }) => c.json(await handOver(services, params.id, body, actor)),
  );
}

export function addTimetableRoutes(app: App, services: TimetableServices): void {
  addTimetable(app, services);
  addConflicts(app, services);
  addLineChanges(app, services);
}
