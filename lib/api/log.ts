import { exportLog } from '../learning/log/export.ts';
import type { Services } from '../sales/services.ts';
import { CSV_PAGE, csvPage, csvQuery } from './csv.ts';
import { type App, addEndpoint } from './endpoint.ts';
import { periodOf } from './sales-schemas.ts';
import { idParams } from './schemas.ts';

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
      query: csvQuery,
      responses: CSV_PAGE,
      problems: ['not-found'],
    },
    async (c, { params: { id }, query }) => {
      const page = await exportLog(services, id, { ...periodOf(query), cursor: query.cursor });
      return csvPage(c, `${id}-log.csv`, query, page);
    },
  );
}
