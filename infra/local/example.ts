import { Temporal } from 'temporal-polyfill';
import { type ApiClient, IF_ABSENT, unless } from '../../lib/api/client.ts';
import type { DataFolder } from './data-folder.ts';
import { DAYS_AHEAD, exampleNetwork, MAIN_ROUTE } from './example-network.ts';

type Folder = Pick<DataFolder, 'state' | 'update'>;

const TIME_ZONE = 'Europe/Warsaw';
/** Of a data folder whose example is the main route alone, without a timetable. */
const LONE_ROUTE = { days: 7, leavesAt: '09:00' };

async function loadNetwork(admin: ApiClient, tomorrow: Temporal.PlainDate): Promise<void> {
  for (const { id, route, times } of await exampleNetwork()) {
    const runs = times.map((time) => ({ id: `${id}-${time.replace(':', '')}`, time, from: String(tomorrow) }));
    await admin.json('PUT', `/v1/routes/${id}`, route, IF_ABSENT).catch(unless(412));
    await admin
      .json('PUT', `/v1/routes/${id}/timetable`, { daysAhead: DAYS_AHEAD, runs }, IF_ABSENT)
      .catch(unless(412));
  }
}

/** No date is written twice, so a departure that the operator edits or deletes stays that way. */
async function rollLoneRoute(
  admin: ApiClient,
  folder: Folder,
  tomorrow: Temporal.PlainDate,
  through = '',
): Promise<void> {
  const days = Array.from({ length: LONE_ROUTE.days }, (_, days) => tomorrow.add({ days }));
  const newDays = days.filter((day) => String(day) > through);
  for (const day of newDays) {
    const start = day.toZonedDateTime({ plainTime: LONE_ROUTE.leavesAt, timeZone: TIME_ZONE });
    const departure = { route: MAIN_ROUTE, departsAt: start.toString({ timeZoneName: 'never' }) };
    await admin.json('PUT', `/v1/departures/${MAIN_ROUTE}-${day}`, departure, IF_ABSENT).catch(unless(412));
  }
  if (newDays.length > 0) await folder.update({ example: { through: String(newDays.at(-1)) } });
}

/**
 * Loads the example network into a new data folder, once; the service then rolls its timetables forward. Gives the
 * main route's id while it exists. Its departures are there once its timetable, if it has one, is ready.
 */
export async function keepExample(admin: ApiClient, folder: Folder, now: Date): Promise<string | undefined> {
  const { example } = folder.state;
  const exists = async (path = ''): Promise<boolean> =>
    Boolean(await admin.json('GET', `/v1/routes/${MAIN_ROUTE}${path}`).catch(unless(404)));
  const tomorrow = Temporal.Instant.from(now.toISOString())
    .toZonedDateTimeISO(TIME_ZONE)
    .toPlainDate()
    .add({ days: 1 });
  if (example === 'deleted') return undefined;
  if (!example) {
    await loadNetwork(admin, tomorrow);
    await folder.update({ example: {} });
  } else if (!(await exists())) {
    await folder.update({ example: 'deleted' });
    return undefined;
  } else if (!(await exists('/timetable'))) {
    await rollLoneRoute(admin, folder, tomorrow, example.through);
  }
  return MAIN_ROUTE;
}
