import { createReadStream, type ReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { type Command, Option } from 'commander';
import type { LogOptions } from '../learning/log/question.ts';
import { Market } from '../route/market.ts';
import { aboutFile, readRouteFile } from './files.ts';
import { formatJson } from './json.ts';
import { repeatable } from './options.ts';

async function fit(routeFile: string, logFile: string, options: LogOptions): Promise<void> {
  const [{ checkLogFile }, { readLog }, { fitRoute }, { reportOn }] = await Promise.all([
    import('../learning/log/size.ts'),
    import('../learning/log/read.ts'),
    import('../learning/fit/fit.ts'),
    import('../learning/fit/report.ts'),
  ]);
  const guess = new Market(await readRouteFile(routeFile));
  const log = await aboutFile(logFile === '-' ? 'standard input' : logFile, async () => {
    if (logFile === '-') return readLog(guess, process.stdin, options);
    const open = (): ReadStream => createReadStream(logFile);
    const file = await stat(logFile);
    // A pipe can be read only once.
    if (file.isFile()) await checkLogFile(file.size, open, options);
    return readLog(guess, open(), options);
  });
  const result = await aboutFile(routeFile, () => fitRoute(guess, log.history));
  console.error(reportOn(guess, log, result));
  console.log(formatJson(result.route));
}

export function addFitCommand(program: Command): void {
  program
    .command('fit')
    .description('print a route with what its clients pay, and how many ask when, estimated from a log')
    .argument('<route>', 'a route file: the first guess')
    .argument('<log>', 'a CSV file of quotes or sales, or - for standard input')
    .option('--column <column=name>', 'what the file calls a column, as in quoted_at=Sold; repeatable', repeatable)
    .option('--minor-units', "prices are in cents, or the currency's own minor unit")
    .option('--trust-prices', "take prices as they stand, however far they are from the route's")
    .addOption(new Option('--dates <order>', 'how to read 01/02/2026').choices(['day-first', 'month-first']))
    .addOption(new Option('--decimal <mark>', 'the decimal mark, for prices such as 1.234').choices(['point', 'comma']))
    .option('--encoding <name>', "the log's code page, such as windows-1250")
    .addHelpText(
      'after',
      `
The log's columns are quoted_at, departs_at, from, to and price (per seat), and
optionally accepted, seats, departure, shopper, search and demand_factor.
Without accepted, every row is a sale. --column departs_at=Date+Time joins two
columns, and --column seats= ignores one. The other options are needed only
where the file itself leaves a doubt. A report goes to standard error.`,
    )
    .action(fit);
}
