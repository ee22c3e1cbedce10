import type { Context } from 'hono';
import { z } from 'zod';
import { validate } from '../common/validate.ts';
import type { TaggedSettings } from '../network/network.ts';
import { settingsSchema } from '../network/settings.ts';
import type { Services } from '../sales/services.ts';
import { type App, addEndpoint } from './endpoint.ts';
import { etagHeader } from './etag.ts';

const shownSettings = settingsSchema
  .required({ minChangeMinutes: true, passengerTypes: true })
  .meta({ id: 'Settings' });

const { minChangeMinutes, refunds } = settingsSchema.shape;
const patchSchema = z.strictObject({
  minChangeMinutes: minChangeMinutes.nullable(),
  passengerTypes: z.record(z.string(), z.object({ factor: z.number() }).nullable()).nullish(),
  refunds: refunds.nullable(),
});

const isObject = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** RFC 7396, as deep as the settings go. */
function merged(target: unknown, patch: unknown, depth = 3): unknown {
  if (!isObject(patch) || depth === 0) return patch;
  const fields = new Map(Object.entries(isObject(target) ? target : {}));
  for (const [name, value] of Object.entries(patch)) {
    if (value === null) fields.delete(name);
    else fields.set(name, merged(fields.get(name), value, depth - 1));
  }
  return Object.fromEntries(fields);
}

const answer = (c: Context, { settings, tag }: TaggedSettings): Response => c.json(settings, 200, etagHeader(tag));

export function addSettingsRoutes(app: App, { network }: Services): void {
  const responses = { 200: { description: 'The settings, with their defaults filled in.', schema: shownSettings } };
  const all = { path: '/v1/settings', key: 'admin', responses } as const;

  addEndpoint(app, { ...all, method: 'get', name: 'getSettings', summary: 'Read the settings' }, async (c) =>
    answer(c, await network.currentSettings()),
  );

  addEndpoint(
    app,
    {
      ...all,
      method: 'put',
      name: 'putSettings',
      summary: 'Replace the settings',
      body: settingsSchema,
      conditional: true,
    },
    async (c, { body, actor, precondition }) =>
      answer(c, await network.changeSettings(() => body, { actor, precondition })),
  );

  addEndpoint(
    app,
    {
      ...all,
      method: 'patch',
      name: 'patchSettings',
      summary: 'Merge into the settings; `null` removes a field or a passenger type',
      // The result is checked. An unknown field is refused here, since one that is null would leave no trace there.
      body: z
        .strictObject({ minChangeMinutes: z.unknown(), passengerTypes: z.unknown(), refunds: z.unknown() })
        .partial(),
      documentedBody: patchSchema,
      conditional: true,
    },
    async (c, { body, actor, precondition }) => {
      const change = (before: object) => validate(settingsSchema, merged(before, body));
      return answer(c, await network.changeSettings(change, { actor, precondition }));
    },
  );

  addEndpoint(
    app,
    {
      method: 'get',
      path: '/v1/terms',
      name: 'getTerms',
      summary: 'Read the passenger types, refunds and time to change that a booking site shows',
      key: 'sales',
      responses,
    },
    async (c) => c.json(await network.settings()),
  );
}
