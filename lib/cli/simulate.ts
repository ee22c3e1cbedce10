import type { Command } from 'commander';
import { Market } from '../route/market.ts';
import { checkDepartures, SIMULATION_LIMITS } from '../simulation/limits.ts';
import { jsonReport } from '../simulation/report/json.ts';
import { textReport } from '../simulation/report/text.ts';
import { aboutFile, checkOutputFile, readRouteFile, writeOutputFile } from './files.ts';
import { numberOption } from './options.ts';
import { withProgress } from './progress.ts';
import { solveFromFile } from './solve.ts';

interface Options {
  readonly truth?: string;
  readonly departures?: number;
  readonly seed: number;
  readonly json?: boolean;
  readonly report?: string;
  readonly robustness: boolean;
}

async function readTruth(file: string, plan: Market): Promise<Market> {
  const { checkComparable, unservedShare } = await import('../simulation/truth.ts');
  const route = await readRouteFile(file);
  await aboutFile(file, () => checkComparable(plan.route, route));
  const truth = new Market(route);
  const unserved = unservedShare(plan, truth);
  if (unserved > 0) {
    const percent = Number((100 * unserved).toPrecision(2));
    console.error(`${file}: ${percent}% of its clients ask for trips that the planning route doesn't sell`);
  }
  return truth;
}

async function run(file: string, options: Options): Promise<void> {
  const { departures, seed, robustness, report } = options;
  const plan = new Market(await readRouteFile(file));
  const truth = options.truth === undefined ? undefined : await readTruth(options.truth, plan);
  if (departures !== undefined) checkDepartures(departures, plan, truth);
  if (report !== undefined) await checkOutputFile(report, [file, options.truth]);

  const pricer = await solveFromFile(file, plan.route);
  const { simulate } = await import('../simulation/simulate.ts');
  const simulation = await withProgress('simulating', (onProgress) =>
    simulate(pricer, { truth, departures, seed, robustness, onProgress }),
  );
  if (report !== undefined) {
    const { htmlReport } = await import('../simulation/report/page.tsx');
    await writeOutputFile(report, htmlReport(simulation));
    console.error(`wrote ${report}`);
  }
  console.log(options.json ? jsonReport(simulation) : textReport(simulation));
}

export function addSimulateCommand(program: Command): void {
  const most = SIMULATION_LIMITS.departures;
  program
    .command('simulate')
    .description('compare what dynamic prices, fare tables and bid prices earn from the same simulated clients')
    .argument('<route>', 'the route file that all prices are planned on')
    .option('--truth <route>', 'draw the clients from this route, which has the same stops, seats and currency')
    .option(
      '--departures <n>',
      `how many to simulate, up to ${most.toLocaleString('en')} (default: enough for about 400,000 clients)`,
      numberOption({ min: 1, max: most, whole: true }),
    )
    .option('--seed <s>', 'the same seed gives the same clients', numberOption({ min: 0, whole: true }), 1)
    .option('--json', 'print JSON instead of a table')
    .option('--report <file.html>', 'also write a page with charts')
    .option('--no-robustness', 'skip the runs with wrong demand, willingness to pay and popularity')
    .action(run);
}
