import { isDeepStrictEqual } from 'node:util';
import type { Command } from 'commander';
import { type ApiClient, IF_ABSENT, type RouteStatus, unless } from '../api/client.ts';
import { hasShape, shapeOf } from '../catalogue/record.ts';
import type { Event } from '../common/event.ts';
import { idSchema } from '../common/id.ts';
import { show } from '../common/input-error.ts';
import { validate } from '../common/validate.ts';
import type { Route } from '../route/schema.ts';
import type { NewDeparture } from './departures-file.ts';
import { aboutFile, readRouteFile } from './files.ts';
import { withProgress } from './progress.ts';
import { adminClient, blame, KEY_HELP, urlOption } from './remote.ts';

/** The solver's 15 minutes, and some for its start. */
const SOLVE_SECONDS = 20 * 60;
const AT_ONCE = 4;

interface RevisionPage {
  readonly items: readonly Pick<RouteStatus, 'revision' | 'author'>[];
  readonly next?: string;
}

interface PushOptions {
  readonly id: string;
  readonly url: string;
  readonly departures?: string;
  readonly restoreDeleted?: boolean;
}

type Result = 'created' | 'there' | 'deleted';

/** The operator's own latest document. Sending it again would undo whatever has been learned since. */
async function lastUpload(client: ApiClient, path: string, latest: RouteStatus): Promise<unknown> {
  if (latest.author === 'operator') return latest.route;
  for (let query: string | undefined = ''; query !== undefined; ) {
    const { items, next }: RevisionPage = await client.json('GET', `${path}/revisions${query}`);
    const own = items.find(({ author }) => author === 'operator');
    if (own) return (await client.json<RouteStatus>('GET', `${path}/revisions/${own.revision}`)).route;
    query = next && `?cursor=${encodeURIComponent(next)}`;
  }
  return undefined;
}

async function pushRoute(client: ApiClient, id: string, route: Route): Promise<RouteStatus & { isReshaped: boolean }> {
  const path = `/v1/routes/${id}`;
  const before = await client.json<RouteStatus>('GET', path).catch(unless(404));
  if (before && before.status !== 'failed' && isDeepStrictEqual(await lastUpload(client, path, before), route)) {
    console.error(`Route ${id} is unchanged.`);
  } else {
    await client.json('PUT', path, route);
    console.error(`Route ${id} is uploaded. Waiting for its prices…`);
  }
  const isReshaped = !before || !hasShape(route, shapeOf(before.route as Route));
  return { ...(await client.solved(id, SOLVE_SECONDS)), isReshaped };
}

/** Whether the file has another route or time for a deleted departure than it was made with. */
async function isRewritten(client: ApiClient, { id, route, departsAt }: NewDeparture): Promise<boolean> {
  const { items } = await client.json<{ items: Event[] }>('GET', `/v1/events?subject=departures/${id}&order=newest`);
  const made = items.find(({ type }) => type === 'departure.created')?.change?.after ?? items[0]?.change?.before;
  if (!made?.departsAt) return false;
  return made.route !== route || Date.parse(String(made.departsAt)) !== Date.parse(departsAt);
}

/** A departure that exists is left as it is. */
async function createDeparture(client: ApiClient, departure: NewDeparture, restore: boolean): Promise<Result> {
  const { id, ...settings } = departure;
  const path = `/v1/departures/${id}`;
  if (await client.json('PUT', `${path}?unlessDeleted=${!restore}`, settings, IF_ABSENT).catch(unless(412)))
    return 'created';
  const stored = await client.json<NewDeparture>('GET', path).catch(unless(404));
  if (!stored) {
    if (!restore && (await isRewritten(client, departure))) return createDeparture(client, departure, true);
    console.error(`Departure ${id} was deleted, and stays so. To sell it again, add --restore-deleted.`);
    return 'deleted';
  }
  const { route, departsAt } = stored;
  if (route !== settings.route) console.error(`Departure ${id} belongs to route ${route}, and stays there.`);
  else if (Date.parse(departsAt) !== Date.parse(settings.departsAt)) {
    console.error(`Departure ${id} stays at ${departsAt}, though the file has ${settings.departsAt}.`);
  }
  return 'there';
}

async function push(routeFile: string, options: PushOptions): Promise<void> {
  const { id, url, departures: departuresFile, restoreDeleted = false } = options;
  await aboutFile('--id', () => validate(idSchema, id));
  const route = await readRouteFile(routeFile);
  const { readDeparturesFile } = await import('./departures-file.ts');
  const departures = departuresFile === undefined ? [] : await readDeparturesFile(departuresFile, id, route);
  const client = adminClient(url);

  const { status, revision, error, isReshaped } = await pushRoute(client, id, route).catch(blame(routeFile));
  if (status === 'failed') throw new Error(`${routeFile}: revision ${revision} could not be solved: ${error}`);
  if (status === 'solving') throw new Error(`Route ${id} is still being solved. Run this command again later.`);
  console.log(`Route ${id} is ready, at revision ${revision}.`);

  if (departuresFile === undefined) return;
  // A route's departures are deleted to give it other stops, seats or currency, and are then wanted back.
  const restore = restoreDeleted || isReshaped;
  const counts: Record<Result, number> = { created: 0, there: 0, deleted: 0 };
  await withProgress('Departures', async (onProgress) => {
    for (let done = 0; done < departures.length; done += AT_ONCE) {
      onProgress(done / departures.length);
      const batch = departures
        .slice(done, done + AT_ONCE)
        .map((departure) =>
          createDeparture(client, departure, restore).catch(
            blame(`${departuresFile}: departure ${show(departure.id)}`),
          ),
        );
      for (const result of await Promise.all(batch)) counts[result]++;
    }
  });
  const deleted = counts.deleted > 0 ? `, ${counts.deleted} left deleted` : '';
  console.log(`Departures: ${counts.created} created, ${counts.there} already there${deleted}.`);
}

export function addPushCommand(program: Command): void {
  program
    .command('push')
    .description('upload a route, wait until it is ready, and create its departures')
    .argument('<route>', 'the route file')
    .requiredOption('--id <id>', "the route's id in the service")
    .addOption(urlOption())
    .option('--departures <file>', 'a JSON list of {id, departsAt}; those that exist are left as they are')
    .option('--restore-deleted', 'also create those that an operator has deleted')
    .addHelpText('after', `\n${KEY_HELP}`)
    .action(push);
}
