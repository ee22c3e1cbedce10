import { z } from 'zod';
import type { Revision } from '../catalogue/record.ts';
import { isoOf } from '../common/time.ts';
import type { Services } from '../sales/services.ts';
import { type App, addEndpoint } from './endpoint.ts';
import { etagHeader } from './etag.ts';
import { acceptedSchema, routeDocument } from './routes.ts';
import { idParams, pageOf, pageQuery, wholeNumberText } from './schemas.ts';

const revisionParams = idParams.extend({ revision: wholeNumberText(1, Number.MAX_SAFE_INTEGER) });

const revisionSchema = z.object({
  revision: z.int(),
  author: z.enum(['operator', 'learning']),
  createdAt: z.iso.datetime(),
  restoredFrom: z.int().optional().describe('The revision that this one brought back.'),
  summary: z.string().optional().describe('What learning changed, in a few sentences.'),
});

function viewOf({ revision, author, createdAt, restoredFrom, summary }: Revision): z.infer<typeof revisionSchema> {
  return { revision, author, createdAt: isoOf(createdAt), restoredFrom, summary };
}

export function addRevisionRoutes(app: App, { catalogue }: Services): void {
  addEndpoint(
    app,
    {
      method: 'get',
      path: '/v1/routes/{id}/revisions',
      name: 'listRevisions',
      summary: "List a route's revisions, newest first",
      key: 'admin',
      params: idParams,
      query: pageQuery,
      responses: { 200: { description: 'A page of revisions.', schema: pageOf(revisionSchema) } },
      problems: ['not-found'],
    },
    async (c, { params, query }) => {
      const { items, next } = await catalogue.revisions(params.id, query);
      return c.json({ items: items.map(viewOf), next });
    },
  );

  addEndpoint(
    app,
    {
      method: 'get',
      path: '/v1/routes/{id}/revisions/{revision}',
      name: 'getRevision',
      summary: 'Read one revision',
      key: 'admin',
      params: revisionParams,
      responses: {
        200: { description: 'With its document.', schema: revisionSchema.extend({ route: routeDocument }) },
      },
      problems: ['not-found'],
    },
    async (c, { params }) => {
      const revision = await catalogue.revision(params.id, params.revision);
      return c.json({ ...viewOf(revision), route: revision.route });
    },
  );

  addEndpoint(
    app,
    {
      method: 'post',
      path: '/v1/routes/{id}/revisions/{revision}/restore',
      name: 'restoreRevision',
      summary: "Make an earlier revision's document the latest, as a new revision",
      key: 'admin',
      params: revisionParams,
      conditional: true,
      responses: { 202: { description: 'As for an upload.', schema: acceptedSchema } },
      problems: ['not-found', 'route-in-use'],
    },
    async (c, { params: { id, revision: earlier }, precondition, actor }) => {
      const revision = await catalogue.restore(id, earlier, { actor, precondition });
      return c.json({ id, revision, status: 'solving' }, 202, etagHeader(String(revision)));
    },
  );
}
