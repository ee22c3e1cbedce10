import { z } from 'zod';
import { tagOf } from '../catalogue/catalogue.ts';
import { factsOf } from '../catalogue/outline.ts';
import { recompute } from '../catalogue/recompute.ts';
import { type RouteRecord, statusOf } from '../catalogue/record.ts';
import { idSchema } from '../common/id.ts';
import { isoOf } from '../common/time.ts';
import { ROUTE_LIMITS } from '../route/limits.ts';
import { routeSchema } from '../route/schema.ts';
import type { TimetableServices } from '../timetables/services.ts';
import { orLater, wake } from '../timetables/work.ts';
import { type App, addEndpoint } from './endpoint.ts';
import { etagHeader } from './etag.ts';
import { idParams, pageOf, pageQuery } from './schemas.ts';

export const routeDocument = routeSchema.meta({ id: 'Route' });

export const acceptedSchema = z
  .object({ id: idSchema, revision: z.int(), status: z.enum(['solving', 'ready', 'failed']) })
  .meta({ id: 'RouteStatus' });

const endStop = z.object({ id: z.string(), name: z.string().optional() });

const summarySchema = z.object({
  ...acceptedSchema.shape,
  error: z.string().optional().describe('Why it failed.'),
  readyRevision: z.int().optional().describe('The revision that quotes use.'),
  name: z.string().optional(),
  learn: z.boolean(),
  author: z.enum(['operator', 'learning']).describe('Who made the latest revision.'),
  updatedAt: z.iso.datetime(),
  ...z
    .object({
      timeZone: z.string(),
      currency: z.string(),
      seats: z.int(),
      stopCount: z.int(),
      firstStop: endStop,
      lastStop: endStop,
    })
    .partial().shape,
});

const { name, stops, currency, timeZone } = routeSchema.shape;
const relations = z.array(z.object({ from: z.string(), to: z.string() }));
const stopsSchema = z.object({ name, stops, relations, currency, timeZone });

function summaryOf(record: RouteRecord): z.infer<typeof summarySchema> {
  const { id, latest, table, name, learn } = record;
  const status = statusOf(record);
  return {
    id,
    revision: latest.revision,
    status,
    error: status === 'failed' ? record.error : undefined,
    readyRevision: table && !table.lost ? table.revision : undefined,
    name,
    learn,
    author: latest.author,
    updatedAt: isoOf(latest.createdAt),
    ...record.facts,
  };
}

export function addRouteRoutes(app: App, services: TimetableServices): void {
  const { catalogue } = services;
  const oneRoute = { path: '/v1/routes/{id}', key: 'admin', params: idParams } as const;

  addEndpoint(
    app,
    {
      method: 'get',
      path: '/v1/routes',
      name: 'listRoutes',
      summary: 'List the routes, by id',
      key: 'admin',
      query: pageQuery,
      responses: { 200: { description: 'A page of routes, without their documents.', schema: pageOf(summarySchema) } },
    },
    async (c, { query }) => {
      const { items, next } = await catalogue.list(query);
      return c.json({ items: items.map(summaryOf), next });
    },
  );

  addEndpoint(
    app,
    {
      ...oneRoute,
      method: 'put',
      name: 'putRoute',
      summary: 'Upload a route as a new revision, and start solving it',
      // `publish` applies the schema, with the rules that span fields. Doing so twice is slow on 4 MB.
      body: z.unknown(),
      documentedBody: routeDocument,
      bodyBytes: ROUTE_LIMITS.documentBytes,
      conditional: true,
      responses: { 202: { description: 'Quotes use the last ready revision meanwhile.', schema: acceptedSchema } },
      problems: ['route-in-use'],
    },
    async (c, { params: { id }, body, precondition, actor }) => {
      const revision = await catalogue.publish(id, body, { author: 'operator', actor, precondition });
      return c.json({ id, revision, status: 'solving' }, 202, etagHeader(String(revision)));
    },
  );

  addEndpoint(
    app,
    {
      ...oneRoute,
      method: 'get',
      name: 'getRoute',
      summary: "Read a route's latest revision and its status",
      responses: { 200: { description: 'With an ETag.', schema: summarySchema.extend({ route: routeDocument }) } },
      problems: ['not-found'],
    },
    async (c, { params }) => {
      const stored = await catalogue.get(params.id);
      return c.json(
        { ...summaryOf(stored), ...factsOf(stored.route), route: stored.route },
        200,
        etagHeader(tagOf(stored)),
      );
    },
  );

  addEndpoint(
    app,
    {
      ...oneRoute,
      method: 'delete',
      name: 'deleteRoute',
      summary: 'Delete a route that has no departure to come',
      conditional: true,
      responses: { 204: { description: 'Deleted.' } },
      problems: ['not-found', 'route-in-use'],
    },
    async (c, { params, precondition, actor }) => {
      await catalogue.delete(params.id, { actor, precondition });
      await orLater(services, params.id, wake(services, params.id));
      return c.body(null, 204);
    },
  );

  addEndpoint(
    app,
    {
      ...oneRoute,
      method: 'get',
      path: '/v1/routes/{id}/stops',
      name: 'getStops',
      summary: 'Read what a search form needs',
      key: 'sales',
      responses: { 200: { description: 'The stops, and the pairs that are sold.', schema: stopsSchema } },
      problems: ['not-found'],
    },
    async (c, { params }) => {
      const { name, stops, relations, currency, timeZone } = await catalogue.onSale(params.id);
      return c.json({ name, stops, relations: relations.map(({ from, to }) => ({ from, to })), currency, timeZone });
    },
  );

  addEndpoint(
    app,
    {
      ...oneRoute,
      method: 'post',
      path: '/v1/routes/{id}/recompute',
      name: 'recomputeRoute',
      summary: 'Do for this route what the schedule does',
      conditional: true,
      responses: { 202: { description: 'The job has been started.', schema: acceptedSchema } },
      problems: ['not-found'],
    },
    async (c, { params, precondition }) => {
      const { id, revision, status } = summaryOf(await recompute(services, params.id, precondition));
      return c.json({ id, revision, status }, 202);
    },
  );
}
