import { type Command, Option } from 'commander';
import type { FareFile } from '../gtfs/fares/table.ts';
import { GTFS_LIMITS } from '../gtfs/limits.ts';
import { groupBy, someOf } from '../gtfs/lists.ts';
import type { EditionRequest } from '../gtfs/sync/edition.ts';
import type { Outcome, RouteChange, Stage } from '../gtfs/sync/sync.ts';
import { ROUTE_LIMITS } from '../route/limits.ts';
import { columns, printable } from '../text/columns.ts';
import { counted } from '../text/quantities.ts';
import { type FeedFlags, feedCommand, readFeed } from './feed.ts';
import { aboutFile, firstBytes } from './files.ts';
import { formatJson } from './json.ts';
import { currencyOption, dateOption, daysOption, numberOption } from './options.ts';
import { Stages } from './progress.ts';
import { adminClient, blame, KEY_HELP, urlOption } from './remote.ts';

interface SyncFlags extends FeedFlags, Omit<EditionRequest, 'fares' | 'now'>, Pick<FareFile, 'decimal'> {
  readonly url: string;
  readonly fares?: string;
  readonly dryRun?: boolean;
  readonly json?: boolean;
}

const STAGES: Record<Stage, string> = {
  comparing: 'Comparing with the service',
  uploading: 'Uploading routes and timetables',
  waiting: 'Waiting for prices and departures',
};
const MOST_NAMED = 8;

async function openFares({ fares: name, decimal }: SyncFlags): Promise<FareFile | undefined> {
  if (name === undefined) return undefined;
  return { name, bytes: await aboutFile(name, () => firstBytes(name, GTFS_LIMITS.fareBytes + 1)), decimal };
}

function changeRow({ id, name = '', change, solved, runs }: RouteChange): string[] {
  if (change === 'new') return [change, id, `${name}: ${counted(runs.added.length, 'run')}`];
  const parts = Object.entries(runs).flatMap(([verb, ids]) =>
    ids.length > 0 ? `${verb} ${someOf(ids, MOST_NAMED)}` : [],
  );
  return [change, id, `${name}: ${[solved ? 'the route itself' : [], parts].flat().join('; ') || 'the days on sale'}`];
}

function* describe(
  { routes, runs, departures, changes, conflicts, skipped, failed }: Outcome,
  isDry: boolean,
): Iterable<string> {
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? [title, ...lines.map((line) => `  ${line}`), ''] : [];
  yield* section('Routes:', changes.length > 0 ? columns(changes.map(changeRow), () => true) : []);
  yield* section(
    'Skipped trips:',
    [...groupBy(skipped, ({ reason }) => reason)].map(
      ([reason, trips]) => `${trips.map(({ trip }) => trip).join(', ')}: ${reason}`,
    ),
  );
  yield* section(
    'Departures that stay as they are until you edit or cancel them:',
    conflicts.map(({ departure, reason }) => `${departure}: ${reason}`),
  );
  const counts = Object.entries(departures).map(([verb, count]) => `${count.toLocaleString('en')} ${verb}`);
  const state = isDry ? 'would be on sale' : failed.length > 0 ? 'uploaded' : 'on sale';
  yield `${counted(routes, 'route')} and ${counted(runs, 'run')} ${state}. Departures: ${counts.join(', ')}.`;
}

async function sync(path: string, flags: SyncFlags): Promise<void> {
  const { url, dryRun = false, json } = flags;
  const [{ readEdition }, { previewSync, runSync }] = await Promise.all([
    import('../gtfs/sync/edition.ts'),
    import('../gtfs/sync/sync.ts'),
  ]);
  const fares = await openFares(flags);
  const client = adminClient(url);
  // Before the feed is read, which can take a while.
  await client.json('GET', '/v1/routes?limit=1').catch(blame('--url'));

  const stages = new Stages();
  const remark = (remarks: readonly string[]): void => {
    stages.end();
    for (const text of remarks) console.error(printable(text));
  };
  let outcome: Outcome;
  try {
    const onProgress = (share: number): void => stages.show('Reading the feed', share);
    onProgress(0);
    const edition = await readFeed(path, flags, (feed) =>
      readEdition(feed, { ...flags, fares, now: Date.now(), onProgress }),
    );
    remark(edition.remarks);
    const send = client.send.bind(client);
    outcome = await (dryRun ? previewSync : runSync)(send, edition, (stage, share) =>
      stages.show(STAGES[stage], share),
    );
    remark(outcome.remarks);
  } finally {
    stages.end();
  }

  const { remarks: _, ...result } = outcome;
  console.log(json ? formatJson(result) : [...describe(outcome, dryRun)].map(printable).join('\n'));
  if (outcome.failed.length > 0) {
    const lines = outcome.failed.map(({ route, error }) => `route ${route}: ${error}`);
    throw new Error([...lines, 'Sync again to try those once more.'].join('\n'));
  }
  console.error(
    dryRun
      ? 'Nothing was changed. To put it on sale, run this without --dry-run.'
      : `See it at ${new URL('console', url.replace(/\/*$/, '/'))}`,
  );
}

export function addSyncCommand(program: Command): void {
  feedCommand(program, 'sync')
    .description('put a whole GTFS feed on sale, or bring the service up to a newer one')
    .addOption(urlOption())
    .requiredOption(
      '--seats <count>',
      "the vehicles' seats",
      numberOption({ min: 1, max: ROUTE_LIMITS.seats, whole: true }),
    )
    .option('--days <count>', 'how many days ahead to sell', daysOption, 60)
    .option('--fares <file>', "a CSV of from, to and fare; it comes before the feed's fares")
    .option(
      '--fare-per-km <amount>',
      'for pairs of stops that have no other fare',
      numberOption({ min: 1e-6, max: 1e6 }),
    )
    .option('--currency <code>', 'needed if the feed has no fares, or has them in several currencies', currencyOption)
    .addOption(
      new Option('--decimal <mark>', "the fare table's decimal mark, for fares such as 1.234").choices([
        'point',
        'comma',
      ]),
    )
    .option('--extend-to <date>', "keep the feed's last weekly timetable running until then", dateOption)
    .option('--name <text>', 'tells this feed from another of the same agency in one service')
    .option('--dry-run', 'list what would change, and change nothing')
    .option('--json', 'print the result as JSON')
    .addHelpText('after', `\n${KEY_HELP}\nIt is safe to interrupt, and to run again.`)
    .action(sync);
}
