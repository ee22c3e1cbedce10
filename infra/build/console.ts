import { createHash } from 'node:crypto';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build, transform } from 'esbuild';
import { CHART_CSS } from '../../lib/charts/styles.ts';
import { ENGLISH_ONLY } from './functions.ts';
import { ROOT } from './sources.ts';

const SOURCE = join(ROOT, 'lib/console');
const BROWSERS = ['chrome111', 'firefox115', 'safari16.4'];

const sha256 = (text: string): string => createHash('sha256').update(text).digest('base64');

async function bundle(entry: string): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [join(SOURCE, entry)],
    bundle: true,
    minify: true,
    format: 'esm',
    target: BROWSERS,
    loader: { '.svg': 'dataurl' },
    plugins: [ENGLISH_ONLY],
    write: false,
    logLevel: 'error',
  });
  return outputFiles[0].text;
}

/**
 * Writes lib/console/page.generated.ts, and beside it the reader of feeds, which the page fetches when it needs it.
 * The page is one document, so it works at any path, with or without a trailing slash. Its policy admits its own
 * script and stylesheet by their hashes, and nothing from another origin.
 */
export async function buildConsole(): Promise<void> {
  const [script, feedReader, ownStyle, chartStyle, icon] = await Promise.all([
    bundle('main.tsx'),
    bundle('start/feed-reader-main.ts'),
    bundle('styles/main.css'),
    transform(CHART_CSS, { loader: 'css', minify: true }),
    readFile(join(SOURCE, 'styles/logo.svg'), 'base64'),
  ]);
  const style = chartStyle.code + ownStyle;
  const html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Fareline</title>
<link rel="icon" href="data:image/svg+xml;base64,${icon}">
<style>${style}</style>
</head>
<body>
<noscript>The Fareline console needs JavaScript.</noscript>
<div id="app"></div>
<script type="module">${script}</script>
</body>
</html>
`;
  const policy = [
    "default-src 'none'",
    `script-src 'self' 'sha256-${sha256(script)}'`,
    `style-src 'sha256-${sha256(style)}'`,
    'img-src data:',
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join('; ');
  const page = JSON.stringify({ html, policy, etag: `"${sha256(html)}"` });
  await writeFile(join(SOURCE, 'page.generated.ts'), `export const page = ${page};\n`);
  const reader = JSON.stringify({ script: feedReader, etag: `"${sha256(feedReader)}"` });
  await writeFile(join(SOURCE, 'feed-reader.generated.ts'), `export const feedReader = ${reader};\n`);
}
