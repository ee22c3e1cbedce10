import { once } from 'node:events';
import type { Command } from 'commander';
import { ApiError } from '../api/client.ts';
import { idSchema } from '../common/id.ts';
import { InputError } from '../common/input-error.ts';
import { validate } from '../common/validate.ts';
import { aboutFile } from './files.ts';
import { adminClient, blame, urlOption } from './remote.ts';

interface ExportOptions {
  readonly id: string;
  readonly url: string;
  readonly after?: string;
  readonly before?: string;
}

async function printPages(pages: AsyncIterable<string>): Promise<void> {
  let isFirst = true;
  for await (const page of pages) {
    if (!page.startsWith('quoted_at,')) throw new Error('the answer is not a log; is --url a Fareline service?');
    // Each page is a whole file, under its own header.
    const text = isFirst ? page : page.slice(page.indexOf('\n') + 1);
    if (!process.stdout.write(text)) await once(process.stdout, 'drain');
    isFirst = false;
  }
}

async function exportLog({ id, url, after, before }: ExportOptions): Promise<void> {
  await aboutFile('--id', () => validate(idSchema, id));
  const query = new URLSearchParams({ ...(after && { after }), ...(before && { before }) });
  await printPages(adminClient(url).pages(`/v1/routes/${id}/log?${query}`)).catch((cause) => {
    const issues = cause instanceof ApiError ? cause.issues : [];
    if (issues.some(({ path }) => path === 'after' || path === 'before')) {
      throw new InputError(
        issues.map(({ path, message }) => ({ path: `--${path}`, message })),
        { cause },
      );
    }
    if (cause instanceof ApiError && cause.status === 404) {
      throw new InputError(`${cause.message}; check --id and --url`, { cause });
    }
    return blame('--id')(cause);
  });
}

export function addExportLogCommand(program: Command): void {
  program
    .command('export-log')
    .description("print a route's quote log as the CSV that fit reads")
    .requiredOption('--id <id>', "the route's id in the service")
    .addOption(urlOption())
    .option('--after <instant>', 'only questions from then on, such as 2030-06-01T00:00:00Z')
    .option('--before <instant>', 'only questions before then')
    .addHelpText('after', '\nThe admin key comes from FARELINE_ADMIN_KEY.')
    .action(exportLog);
}
