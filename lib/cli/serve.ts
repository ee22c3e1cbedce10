import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { LocalService, ServiceOptions } from '../../infra/local/service.ts';
import { readQuoteSeconds } from '../aws/settings.ts';
import { InputError, show } from '../common/input-error.ts';
import { keyFromEnvironment } from './remote.ts';
import { firstQuote, shellWord } from './welcome.ts';

const ENVIRONMENT_HELP = `
Environment:
  PORT                    default 8787; 0 takes any free port
  FARELINE_DATA           the data folder; default .fareline
  FARELINE_ADMIN_KEY      the keys; without them, random ones are made once
  FARELINE_SALES_KEY      and kept in the data folder
  FARELINE_QUOTE_SECONDS  how long a quote holds its price; default 600
  FARELINE_EXAMPLE        none: a new data folder starts without the example network`;

function readPort(): number {
  const text = process.env.PORT?.trim() || '8787';
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InputError(`is ${show(text)}; it must be a whole number from 0 to 65535`, { source: 'PORT' });
}

function readOptions(): ServiceOptions {
  const keys = { admin: keyFromEnvironment('FARELINE_ADMIN_KEY'), sales: keyFromEnvironment('FARELINE_SALES_KEY') };
  if (keys.admin && keys.admin === keys.sales) {
    throw new InputError('is the same as the admin key; the two must differ', { source: 'FARELINE_SALES_KEY' });
  }
  const example = process.env.FARELINE_EXAMPLE?.trim();
  if (example && example !== 'none') {
    throw new InputError(`is ${show(example)}; it must be "none", or not set`, { source: 'FARELINE_EXAMPLE' });
  }
  return {
    noExample: example === 'none',
    port: readPort(),
    folder: resolve(process.env.FARELINE_DATA || '.fareline'),
    quoteSeconds: readQuoteSeconds(process.env),
    keys,
    remark: console.error,
  };
}

async function welcome(service: LocalService, { keys }: ServiceOptions, stopping: AbortSignal): Promise<void> {
  const { url, secrets } = service;
  try {
    const route = await service.example;
    const salesKey = keys.sales ? undefined : (await secrets.read('sales')).current;
    const quote = route && (await firstQuote(await service.admin(), url, route, salesKey));
    if (quote) console.log(`\n${quote}`);
    else if (route) console.error('\nNo departure of the example route is on sale, so there is no quote to show.');
  } catch (error) {
    if (stopping.aborted) return;
    console.error(`\nThe example route gave no quote: ${(error as Error).message}`);
  }
  console.error(`
Console:    ${url}/console
Admin key:  ${keys.admin ? 'the one in FARELINE_ADMIN_KEY' : `cat ${shellWord(secrets.file('admin'))}`}
Log:        ${service.logFile}
Ctrl+C stops the service. Its data stays.`);
}

async function serve(): Promise<void> {
  const options = readOptions();
  const stopping = new AbortController();
  const stopped = new Promise((resolve) => stopping.signal.addEventListener('abort', resolve));
  // Not `once`: npm passes on the signal that the terminal has already sent.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stopping.abort());

  const { startService } = await import('../../infra/local/service.ts');
  const service = await startService(options);
  console.log(`listening on ${service.url}`);
  void welcome(service, options, stopping.signal);
  await stopped;
  await service.close();
}

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('run the whole service on this machine')
    .addHelpText('after', ENVIRONMENT_HELP)
    .action(serve);
}
