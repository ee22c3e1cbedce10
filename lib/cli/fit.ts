import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { type Command, Option } from 'commander';
import type { LogOptions } from '../learning/log/question.ts';
import { Market } from '../route/market.ts';
import { aboutFile, readRouteFile } from './files.ts';
import { formatJson } from './json.ts';

async function fit(routeFile: string, logFile: string, options: LogOptions): Promise<void> {
  const [{ checkLogSize }, { readLog }, { fitRoute }, { reportOn }] = await Promise.all([
    import('../learning/log/decoding.ts'),
    import('../learning/log/read.ts'),
    import('../learning/fit/fit.ts'),
    import('../learning/fit/report.ts'),
  ]);
  const guess = new Market(await readRouteFile(routeFile));
  const log = await aboutFile(logFile === '-' ? 'standard input' : logFile, async () => {
    if (logFile === '-') return readLog(guess, process.stdin, options);
    checkLogSize((await stat(logFile)).size);
    return readLog(guess, createReadStream(logFile), options);
  });
  const result = await aboutFile(routeFile, () => fitRoute(guess, log.history));
  console.error(reportOn(guess, log, result));
  console.log(formatJson(result.route));
}

export function addFitCommand(program: Command): void {
  program
    .command('fit')
    .description('print a route with its acceptance, popularity, party sizes and demand estimated from a log')
    .argument('<route>', 'a route file: the first guess')
    .argument('<log>', 'a CSV file of quotes or sales, or - for standard input')
    .addOption(new Option('--dates <order>', 'how to read 01/02/2026').choices(['day-first', 'month-first']))
    .addOption(new Option('--decimal <mark>', 'the decimal mark, for prices such as 1.234').choices(['point', 'comma']))
    .option('--encoding <name>', "the log's code page, such as windows-1250")
    .addHelpText(
      'after',
      `
The log's columns are quoted_at, departs_at, from, to and price (per seat), and
optionally accepted, seats, departure, shopper and demand_factor. Without
accepted, every row is a sale. The options are needed only where the file
itself leaves a doubt. A report goes to standard error.`,
    )
    .action(fit);
}
