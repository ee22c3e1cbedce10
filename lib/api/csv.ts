// An export is paged as whole CSV files, each under its header row.
import type { Context } from 'hono';
import { z } from 'zod';
import { periodFields } from './sales-schemas.ts';
import { pageQuery } from './schemas.ts';

export const csvQuery = z.object({
  ...periodFields,
  cursor: pageQuery.shape.cursor.describe('From the Link header of the page before.'),
});

export const CSV_PAGE = {
  200: {
    description: 'A page, oldest first, under a header row. A Link header with rel="next" leads to the next.',
    schema: z.string(),
    mediaType: 'text/csv',
  },
};

export function csvPage(
  c: Context,
  filename: string,
  query: Record<string, string>,
  { csv, next }: { csv: string; next?: string },
): Response {
  // Relative, so that it holds under any stage or domain.
  if (next) c.header('Link', `<?${new URLSearchParams({ ...query, cursor: next })}>; rel="next"`);
  c.header('Content-Disposition', `attachment; filename="${filename}"`);
  return c.body(csv, 200, { 'Content-Type': 'text/csv; charset=utf-8' });
}
