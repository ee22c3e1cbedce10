import { z } from 'zod';
import { idSchema } from '../common/id.ts';
import { InputError, show } from '../common/input-error.ts';
import { NETWORK_LIMITS } from '../network/limits.ts';
import { type NamedRule, type Rule, ruleSchema } from '../network/rules.ts';
import { previewRule } from '../sales/quotes/rule-preview.ts';
import type { Services } from '../sales/services.ts';
import { type App, addEndpoint } from './endpoint.ts';
import { etagHeader } from './etag.ts';
import { moneySchema } from './sales-schemas.ts';
import { idParams, pageOf, pageQuery, wholeNumberText } from './schemas.ts';

const ruleBody = ruleSchema.safeExtend({
  id: idSchema.optional().describe('So that a rule can be sent back as it was read.'),
});
const shownRule = z.object({ id: idSchema, ...ruleSchema.shape }).meta({ id: 'Rule' });

const [name, fare] = [z.string().optional(), moneySchema.optional()];
const previewSchema = z.object({
  departures: z.int().describe('Those to come that it applies to.'),
  routes: z.int().describe('That those belong to.'),
  more: z.literal(true).optional().describe('There may be more than were counted.'),
  samples: z
    .array(
      z.object({
        ...{ departure: idSchema, route: idSchema, departsAt: z.string(), timeZone: z.string() },
        ...{ from: z.string(), to: z.string(), fromName: name, toName: name },
        ...{ usualFare: fare, before: fare, after: fare },
      }),
    )
    .describe(
      "One seat on a departure's longest trip, for up to ten departures. A fare is missing if it is not on sale.",
    ),
});

function ruleIn({ id: given, ...rule }: Partial<NamedRule>, id: string): Rule {
  if (given === undefined || given === id) return rule;
  throw new InputError([{ path: 'id', message: `is ${show(given)}, but the path says ${show(id)}; leave it out` }]);
}

export function addRuleRoutes(app: App, services: Services): void {
  const { ruleBook } = services.network;
  const oneRule = { path: '/v1/rules/{id}', key: 'admin', params: idParams } as const;
  const { rules: most } = NETWORK_LIMITS;

  addEndpoint(
    app,
    {
      method: 'get',
      path: '/v1/rules',
      name: 'listRules',
      summary: 'List the rules, by id',
      key: 'admin',
      query: pageQuery.extend({ limit: wholeNumberText(1, most).default(most).describe('The most items on a page.') }),
      responses: { 200: { description: 'A page of rules.', schema: pageOf(shownRule) } },
    },
    async (c, { query }) => c.json(await ruleBook.list(query)),
  );

  addEndpoint(
    app,
    {
      ...oneRule,
      method: 'put',
      name: 'putRule',
      summary: 'Set demand, prices or bounds for the departures of some routes, dates and hours',
      body: ruleBody,
      conditional: true,
      responses: {
        200: { description: 'Replaced.', schema: shownRule },
        201: { description: 'New.', schema: shownRule },
      },
    },
    async (c, { params: { id }, body, actor, precondition }) => {
      const rule = ruleIn(body, id);
      const { tag, isNew } = await ruleBook.put(id, rule, { actor, precondition });
      return c.json({ id, ...rule }, isNew ? 201 : 200, etagHeader(tag));
    },
  );

  addEndpoint(
    app,
    {
      ...oneRule,
      method: 'get',
      name: 'getRule',
      summary: 'Read a rule',
      responses: { 200: { description: 'With an ETag.', schema: shownRule } },
      problems: ['not-found'],
    },
    async (c, { params }) => {
      const { id, rule, tag } = await ruleBook.get(params.id);
      return c.json({ id, ...rule }, 200, etagHeader(tag));
    },
  );

  addEndpoint(
    app,
    {
      ...oneRule,
      method: 'delete',
      name: 'deleteRule',
      summary: 'Delete a rule',
      conditional: true,
      responses: { 204: { description: 'Deleted.' } },
      problems: ['not-found'],
    },
    async (c, { params, actor, precondition }) => {
      await ruleBook.delete(params.id, { actor, precondition });
      return c.body(null, 204);
    },
  );

  addEndpoint(
    app,
    {
      ...oneRule,
      method: 'post',
      path: '/v1/rules/{id}/preview',
      name: 'previewRule',
      viewer: true,
      summary: 'See what a rule would do, in place of any stored under its id',
      body: ruleBody,
      responses: { 200: { description: 'Nothing is saved or logged.', schema: previewSchema } },
    },
    async (c, { params: { id }, body }) => c.json(await previewRule(services, { id, ...ruleIn(body, id) })),
  );
}
