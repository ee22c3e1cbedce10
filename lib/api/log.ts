import { z } from 'zod';
import { exportLog } from '../learning/log/export.ts';
import type { Services } from '../sales/services.ts';
import { type App, addEndpoint } from './endpoint.ts';
import { epochOf, queryInstantSchema } from './sales-schemas.ts';
import { idParams, pageQuery } from './schemas.ts';

const logQuery = z.object({
  after: queryInstantSchema.optional().describe('Questions from this instant on.'),
  before: queryInstantSchema.optional().describe('Questions before this instant.'),
  cursor: pageQuery.shape.cursor.describe('From the Link header of the page before.'),
});

export function addLogRoutes(app: App, services: Services): void {
  addEndpoint(
    app,
    {
      method: 'get',
      path: '/v1/routes/{id}/log',
      name: 'exportLog',
      summary: "Export a route's quote log as the CSV that `fareline fit` reads",
      key: 'admin',
      params: idParams,
      query: logQuery,
      responses: {
        200: {
          description: 'A page, oldest first, under a header row. A Link header with rel="next" leads to the next.',
          schema: z.string(),
          mediaType: 'text/csv',
        },
      },
      problems: ['not-found'],
    },
    async (c, { params: { id }, query }) => {
      const { after, before, cursor } = query;
      const { csv, next } = await exportLog(services, id, { after: epochOf(after), before: epochOf(before), cursor });
      // Relative, so that it holds under any stage or domain.
      if (next) c.header('Link', `<?${new URLSearchParams({ ...query, cursor: next })}>; rel="next"`);
      c.header('Content-Disposition', `attachment; filename="${id}-log.csv"`);
      return c.body(csv, 200, { 'Content-Type': 'text/csv; charset=utf-8' });
    },
  );
}
