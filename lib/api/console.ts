import type { Context } from 'hono';
import type { App } from './endpoint.ts';

function tagged(c: Context, text: string, etag: string, own: Record<string, string>): Response {
  const headers = { ...own, 'Cache-Control': 'no-cache', ETag: etag };
  return c.req.header('If-None-Match')?.includes(etag) ? c.body(null, 304, headers) : c.body(text, 200, headers);
}

/** Both files hold all their libraries, which a quote's cold start should not have to read. */
export function addConsoleRoutes(app: App): void {
  app.get('/console', async (c) => {
    const { page } = await import('../console/page.generated.ts');
    return tagged(c, page.html, page.etag, {
      'Content-Type': 'text/html; charset=UTF-8',
      'Content-Security-Policy': page.policy,
      'Referrer-Policy': 'no-referrer',
    });
  });

  app.get('/console/feed-reader.js', async (c) => {
    const { feedReader } = await import('../console/feed-reader.generated.ts');
    return tagged(c, feedReader.script, feedReader.etag, { 'Content-Type': 'text/javascript; charset=UTF-8' });
  });
}
