import type { Command } from 'commander';
import { idSchema } from '../common/id.ts';
import { validate } from '../common/validate.ts';
import { printCsv } from './export.ts';
import { aboutFile } from './files.ts';
import { KEY_HELP, urlOption } from './remote.ts';

interface ExportOptions {
  readonly id: string;
  readonly url: string;
  readonly after?: string;
  readonly before?: string;
}

async function exportLog({ id, url, after, before }: ExportOptions): Promise<void> {
  await aboutFile('--id', () => validate(idSchema, id));
  await printCsv({ url, path: `/v1/routes/${id}/log`, query: { after, before }, firstColumn: 'quoted_at' });
}

export function addExportLogCommand(program: Command): void {
  program
    .command('export-log')
    .description("print a route's quote log as the CSV that fit reads")
    .requiredOption('--id <id>', "the route's id in the service")
    .addOption(urlOption())
    .option('--after <instant>', 'only questions from then on, such as 2030-06-01T00:00:00Z')
    .option('--before <instant>', 'only questions before then')
    .addHelpText('after', `\n${KEY_HELP}`)
    .action(exportLog);
}
