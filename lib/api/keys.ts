import { z } from 'zod';
import { KEY_LIMITS, ROLES } from '../office/keys.ts';
import type { OfficeServices } from '../office/services.ts';
import { type App, addEndpoint } from './endpoint.ts';
import { labelSchema } from './sales-schemas.ts';
import { idParams } from './schemas.ts';

const OWN_ACTORS = ['timetable', 'learning'];

const role = z.enum(ROLES);
const name = labelSchema.trim().min(1).max(KEY_LIMITS.nameLength).describe('The `actor` of what is done with it.');
const keySchema = z.object({ id: z.string(), name, role, createdAt: z.iso.datetime() }).meta({ id: 'Key' });

export function addKeyRoutes(app: App, { keys }: OfficeServices): void {
  const forAdmin = { path: '/v1/keys', key: 'admin', viewer: false } as const;

  addEndpoint(
    app,
    {
      ...forAdmin,
      method: 'post',
      name: 'createKey',
      summary: 'Make a key',
      body: z.strictObject({
        name: name.refine(
          (text) => !OWN_ACTORS.includes(text),
          "is the name of the service's own changes; choose another",
        ),
        role,
      }),
      responses: {
        201: { description: 'The `key` is shown only now.', schema: keySchema.extend({ key: z.string() }) },
      },
    },
    async (c, { body, actor }) => c.json(await keys.create(body, actor), 201),
  );

  addEndpoint(
    app,
    {
      ...forAdmin,
      method: 'get',
      name: 'listKeys',
      summary: 'List the named keys, oldest first',
      responses: {
        200: { description: 'Without the keys themselves.', schema: z.object({ items: z.array(keySchema) }) },
      },
    },
    async (c) => c.json({ items: await keys.list() }),
  );

  addEndpoint(
    app,
    {
      ...forAdmin,
      method: 'delete',
      path: '/v1/keys/{id}',
      name: 'revokeKey',
      summary: 'Revoke a key',
      params: idParams,
      responses: { 204: { description: 'In force within 30 seconds.' } },
      problems: ['not-found'],
    },
    async (c, { params, actor }) => {
      await keys.revoke(params.id, actor);
      return c.body(null, 204);
    },
  );

  addEndpoint(
    app,
    {
      method: 'get',
      path: '/v1/me',
      name: 'getCaller',
      summary: 'Whose key this is',
      key: 'sales',
      responses: { 200: { description: 'Its name and its role.', schema: z.object({ actor: z.string(), role }) } },
    },
    (c, { actor, role }) => c.json({ actor, role }),
  );
}
