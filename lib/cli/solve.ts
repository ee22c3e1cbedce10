import type { Command } from 'commander';
import type { TableSummary } from '../pricing/pricer.ts';
import type { TablePricer } from '../pricing/table-pricer.ts';
import type { Route } from '../route/schema.ts';
import { aboutFile, checkOutputFile, readRouteFile, writeOutputFile } from './files.ts';
import { withProgress } from './progress.ts';

/** The offline phase for a route from this file, under a progress bar. */
export async function solveFromFile(file: string, route: Route): Promise<TablePricer> {
  const { solve } = await import('../pricing/solve.ts');
  return aboutFile(file, () => withProgress('solving', (onProgress) => solve(route, { onProgress })));
}

function describeOccupancy({ occupancy }: TableSummary): string {
  if (occupancy.kind === 'windows') return `windows of width ${occupancy.width}`;
  return occupancy.kind === 'segments' ? `segments cut at ${occupancy.cuts.join(', ') || 'no stop'}` : occupancy.kind;
}

export function addSolveCommand(program: Command): void {
  program
    .command('solve')
    .description('run the offline phase for a route, and summarise its table')
    .argument('<route>', 'a route file')
    .option('-o, --output <file>', 'write the table, which `loadPricer` and `fareline quote` read')
    .action(async (file: string, { output }: { output?: string }) => {
      const route = await readRouteFile(file);
      if (output !== undefined) await checkOutputFile(output, [file]);
      const started = performance.now();
      const pricer = await solveFromFile(file, route);
      const bytes = pricer.toBytes();
      const seconds = (performance.now() - started) / 1000;
      if (output !== undefined) await writeOutputFile(output, bytes);
      const { summary, market } = pricer;
      const profit = pricer.expectedProfit({ clients: summary.expectedClients }).toFixed(market.scale);
      const estimate = summary.occupancy.kind === 'windows' ? ', estimated' : '';
      const lines = {
        occupancy: describeOccupancy(summary),
        method: summary.method,
        states: summary.states.toLocaleString('en'),
        size: `${bytes.length.toLocaleString('en')} bytes${output === undefined ? '' : `, in ${output}`}`,
        time: `${seconds.toFixed(2)} s`,
        'expected profit': `${profit} ${route.currency} from ${Number(summary.expectedClients.toFixed(1))} clients${estimate}`,
      };
      for (const [label, value] of Object.entries(lines)) console.log(`${label.padEnd(17)}${value}`);
    });
}
