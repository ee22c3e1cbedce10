import { z } from 'zod';
import { settingsSchema } from '../api/departures.ts';
import { idSchema } from '../common/id.ts';
import { InputError, type Issue, show } from '../common/input-error.ts';
import { validate } from '../common/validate.ts';
import type { Route } from '../route/schema.ts';
import type { DepartureSettings } from '../sales/departures/departure.ts';
import { checkSettings } from '../sales/departures/settings.ts';
import { aboutFile, readJsonFile } from './files.ts';

export interface NewDeparture extends DepartureSettings {
  readonly id: string;
}

/** Python and databases write a space before the time, and `date` and databases a shorter offset. */
const asRfc3339 = (value: unknown): unknown =>
  typeof value === 'string'
    ? value.replace(
        /^(\S{10})[ T]([\d:.]+)(?:(Z)|([+-]\d\d):?(\d\d)?)$/,
        (_, date, time, utc, hours, minutes = '00') => `${date}T${time}${utc ?? `${hours}:${minutes}`}`,
      )
    : value;

const fileSchema = z.array(
  settingsSchema
    .partial({ route: true })
    .extend({ id: idSchema, departsAt: z.preprocess(asRfc3339, settingsSchema.shape.departsAt) }),
);

function settingsIssues(route: Route, departure: NewDeparture): readonly Issue[] {
  // The check prepares the whole route each time, and most entries have nothing for it to judge.
  if (departure.seats === undefined && !departure.overrides) return [];
  try {
    checkSettings(route, departure);
    return [];
  } catch (error) {
    if (error instanceof InputError) return error.issues;
    throw error;
  }
}

/** A list as `timetable` prints it, whose entries may also hold any other setting of a departure. */
export function readDeparturesFile(file: string, routeId: string, route: Route): Promise<NewDeparture[]> {
  return aboutFile(file, async () => {
    const departures = validate(fileSchema, await readJsonFile(file)).map((entry) => ({
      ...entry,
      route: entry.route ?? routeId,
    }));
    const listed = new Map<string, number>();
    const issues = departures.flatMap((departure, index) => {
      const own = [...settingsIssues(route, departure)];
      const { id } = departure;
      if (listed.has(id)) own.push({ path: 'id', message: `${show(id)} is already the id of [${listed.get(id)}]` });
      else listed.set(id, index);
      if (departure.route !== routeId)
        own.push({ path: 'route', message: `is ${show(departure.route)}, but --id is ${show(routeId)}` });
      return own.map(({ path, message }) => ({ path: `[${index}].${path}`, message }));
    });
    if (issues.length > 0) throw new InputError(issues);
    return departures;
  });
}
