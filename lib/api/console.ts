import type { App } from './endpoint.ts';

export function addConsoleRoutes(app: App): void {
  app.get('/console', async (c) => {
    // The page holds all its libraries, which a quote's cold start should not have to read.
    const { page } = await import('../console/page.generated.ts');
    const headers = {
      'Content-Security-Policy': page.policy,
      'Referrer-Policy': 'no-referrer',
      'Cache-Control': 'no-cache',
      ETag: page.etag,
    };
    return c.req.header('If-None-Match')?.includes(page.etag)
      ? c.body(null, 304, headers)
      : c.html(page.html, 200, headers);
  });
}
