import { readFile } from 'node:fs/promises';
import { Temporal } from 'temporal-polyfill';
import { type ApiClient, IF_ABSENT, unless } from '../../lib/api/client.ts';
import type { DataFolder } from './data-folder.ts';

const EXAMPLE_ROUTE = 'krakow-zakopane';

const DAYS_AHEAD = 7;
const LEAVES_AT = { plainTime: '09:00', timeZone: 'Europe/Warsaw' };

/**
 * Loads the example route once, and gives it a departure on each of the coming days. Neither the route nor a date is
 * ever written twice, so what the operator edits or deletes stays that way. Gives the route's id while it exists.
 */
export async function keepExample(
  admin: ApiClient,
  folder: Pick<DataFolder, 'state' | 'update'>,
  now: Date,
): Promise<string | undefined> {
  const { example } = folder.state;
  const path = `/v1/routes/${EXAMPLE_ROUTE}`;
  if (example === 'deleted') return undefined;
  if (!example) {
    const route = JSON.parse(await readFile(new URL(`../../examples/${EXAMPLE_ROUTE}.json`, import.meta.url), 'utf8'));
    await admin.json('PUT', path, route, IF_ABSENT).catch(unless(412));
    await folder.update({ example: {} });
  } else if (!(await admin.json('GET', path).catch(unless(404)))) {
    await folder.update({ example: 'deleted' });
    return undefined;
  }

  const today = Temporal.Instant.from(now.toISOString()).toZonedDateTimeISO(LEAVES_AT.timeZone).toPlainDate();
  const days = Array.from({ length: DAYS_AHEAD }, (_, index) => today.add({ days: index + 1 }));
  const newDays = days.filter((day) => String(day) > (example?.through ?? ''));
  for (const day of newDays) {
    const departsAt = day.toZonedDateTime(LEAVES_AT).toString({ timeZoneName: 'never' });
    const departure = { route: EXAMPLE_ROUTE, departsAt };
    await admin.json('PUT', `/v1/departures/${EXAMPLE_ROUTE}-${day}`, departure, IF_ABSENT).catch(unless(412));
  }
  if (newDays.length > 0) await folder.update({ example: { through: String(newDays.at(-1)) } });
  return EXAMPLE_ROUTE;
}
