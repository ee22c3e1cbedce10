import { isDeepStrictEqual } from 'node:util';
import type { Command } from 'commander';
import { type ApiClient, IF_ABSENT, type RouteStatus, unless } from '../api/client.ts';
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
}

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

async function pushRoute(client: ApiClient, id: string, route: Route): Promise<RouteStatus> {
  const path = `/v1/routes/${id}`;
  const before = await client.json<RouteStatus>('GET', path).catch(unless(404));
  if (before && before.status !== 'failed' && isDeepStrictEqual(await lastUpload(client, path, before), route)) {
    console.error(`Route ${id} is unchanged.`);
  } else {
    await client.json('PUT', path, route);
    console.error(`Route ${id} is uploaded. Waiting for its prices…`);
  }
  return client.solved(id, SOLVE_SECONDS);
}

/** False if the departure exists, in which case it is left as it is. */
async function createDeparture(client: ApiClient, { id, ...settings }: NewDeparture): Promise<boolean> {
  const path = `/v1/departures/${id}`;
  if (await client.json('PUT', path, settings, IF_ABSENT).catch(unless(412))) return true;
  const { route, departsAt } = await client.json<NewDeparture>('GET', path);
  if (route !== settings.route) console.error(`Departure ${id} belongs to route ${route}, and stays there.`);
  else if (Date.parse(departsAt) !== Date.parse(settings.departsAt)) {
    console.error(`Departure ${id} stays at ${departsAt}, though the file has ${settings.departsAt}.`);
  }
  return false;
}

function createDepartures(client: ApiClient, file: string, departures: readonly NewDeparture[]): Promise<number> {
  return withProgress('Departures', async (onProgress) => {
    let created = 0;
    for (let done = 0; done < departures.length; done += AT_ONCE) {
      onProgress(done / departures.length);
      const batch = departures
        .slice(done, done + AT_ONCE)
        .map((departure) =>
          createDeparture(client, departure).catch(blame(`${file}: departure ${show(departure.id)}`)),
        );
      created += (await Promise.all(batch)).filter(Boolean).length;
    }
    return created;
  });
}

async function push(routeFile: string, { id, url, departures: departuresFile }: PushOptions): Promise<void> {
  await aboutFile('--id', () => validate(idSchema, id));
  const route = await readRouteFile(routeFile);
  const { readDeparturesFile } = await import('./departures-file.ts');
  const departures = departuresFile === undefined ? [] : await readDeparturesFile(departuresFile, id, route);
  const client = adminClient(url);

  const { status, revision, error } = await pushRoute(client, id, route).catch(blame(routeFile));
  if (status === 'failed') throw new Error(`${routeFile}: revision ${revision} could not be solved: ${error}`);
  if (status === 'solving') throw new Error(`Route ${id} is still being solved. Run this command again later.`);
  console.log(`Route ${id} is ready, at revision ${revision}.`);

  if (departuresFile === undefined) return;
  const created = await createDepartures(client, departuresFile, departures);
  console.log(`Departures: ${created} created, ${departures.length - created} already there.`);
}

export function addPushCommand(program: Command): void {
  program
    .command('push')
    .description('upload a route, wait until it is ready, and create its departures')
    .argument('<route>', 'the route file')
    .requiredOption('--id <id>', "the route's id in the service")
    .addOption(urlOption())
    .option('--departures <file>', 'a JSON list of {id, departsAt}; those that exist are left as they are')
    .addHelpText('after', `\n${KEY_HELP}`)
    .action(push);
}
