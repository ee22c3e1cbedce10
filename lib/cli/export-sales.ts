import type { Command } from 'commander';
import { printCsv, saveCsv } from './export.ts';
import { KEY_HELP, urlOption } from './remote.ts';

export function addExportSalesCommand(program: Command): void {
  program
    .command('export-sales')
    .description('print the sales report as CSV: every ticket and booking on the departures of a period')
    .addOption(urlOption())
    .requiredOption('--after <instant>', 'departures from then on, such as 2030-06-01T00:00:00+02:00')
    .requiredOption('--before <instant>', 'departures before then')
    .option('--route <id>', "only this route's")
    .option('-o, --output <file>', 'write it there, marked as UTF-8 for spreadsheets')
    .addHelpText('after', `\n${KEY_HELP}`)
    .action(({ url, output, ...query }) => {
      const request = { url, path: '/v1/reports/sales', query, firstColumn: 'departure' };
      return output === undefined ? printCsv(request) : saveCsv(request, output);
    });
}
