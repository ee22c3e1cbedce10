// A run belongs to the route that asked for it last, among those whose timetable has it. A claim is written before the
// timetable that makes it, so the one write of that timetable moves the run.
import { mapAtOnce } from '../common/batches.ts';
import type { TimetableServices } from './services.ts';

const AT_ONCE = 25;

interface Ownership {
  /** Those of the runs that another route has, with that route. */
  readonly elsewhere: ReadonlyMap<string, string>;
  /** The routes whose timetable still has one that it has lost. */
  readonly losers: readonly string[];
  /** No other route has made a departure of them for a later date. */
  readonly through: number;
}

export async function claim(services: TimetableServices, route: string, runs: readonly string[]): Promise<void> {
  const { claims, contention } = services.timetables;
  let left = runs;
  await contention.settle(route, async () => {
    const stored = await claims.readAll(left);
    const won = await mapAtOnce(left, AT_ONCE, async (id, i) => {
      const { version = 0, routes = [] } = stored[i] ?? {};
      if (routes.at(-1) === route) return true;
      return claims.write({ id, version: version + 1, routes: [...routes.filter((other) => other !== route), route] });
    });
    left = left.filter((_, i) => !won[i]);
    return left.length === 0 || undefined;
  });
}

export async function ownership(
  services: TimetableServices,
  route: string,
  runs: readonly string[],
): Promise<Ownership> {
  const { claims, records, documents } = services.timetables;
  const contested = (await claims.readAll(runs)).flatMap((run) => (run?.routes.some((id) => id !== route) ? run : []));
  const rivals = await records.loadAll([...new Set(contested.flatMap(({ routes }) => routes))]);
  const runsOf = new Map<string, Set<string>>();
  await mapAtOnce(rivals, AT_ONCE, async (rival) => {
    if (!rival || rival.deleted) return;
    runsOf.set(rival.id, new Set((await documents.get(rival.document)).runs.map(({ id }) => id)));
  });

  const [elsewhere, losers] = [new Map<string, string>(), new Set<string>()];
  for (const { id, routes } of contested) {
    const having = routes.filter((rival) => runsOf.get(rival)?.has(id));
    const owner = having.pop() ?? route;
    if (owner !== route) elsewhere.set(id, owner);
    for (const loser of having) losers.add(loser);
  }
  const through = Math.max(0, ...rivals.map((rival) => rival?.through ?? 0));
  return { elsewhere, losers: [...losers], through };
}
