import { InputError } from '../../common/input-error.ts';
import type { Standing } from '../../office/standing.ts';
import { progressOf } from '../../route/stop-times.ts';
import type { DepartureSettings } from '../../sales/departures/departure.ts';
import type { SettingsPatch } from '../../sales/departures/settings.ts';
import type { ShownDeparture } from '../../sales/departures/view.ts';
import { ApiError, call, getTagged, path } from '../api.ts';
import { fetchLine, type Line } from '../routes/route.ts';

export type Departure = ShownDeparture;

/** How a departure stands. Roles that only sell see no revenue. */
export type Summary = Omit<Standing, 'revenue' | 'loadFactor'> & Partial<Pick<Standing, 'revenue'>>;

export interface OnLine {
  readonly departure: Departure;
  readonly line: Line;
}

/** What the parts of a departure's page share. */
export interface DepartureProps extends OnLine {
  /** Counts the operator's actions on this page, after each of which everything is read again. */
  readonly version: number;
  onChanged(): void;
}

export interface DepartureDialogProps extends OnLine {
  onClose(): void;
}

export async function fetchDeparture(id: string): Promise<OnLine> {
  const departure = await call<Departure>('GET', path`/departures/${id}`);
  return { departure, line: await fetchLine(departure.route) };
}

export const seatsSold = ({ loads }: Departure): number => Math.max(...loads);

function statusOf({ departure: { cancelled, closed, departsAt, minutes }, line }: OnLine): Summary['status'] {
  const minutesGone = (Date.now() - Date.parse(departsAt)) / 60_000;
  const own = minutes ?? line.stops.map(({ minutesAfterStart = 0 }) => minutesAfterStart);
  return cancelled ? 'cancelled' : progressOf(own, minutesGone, !!closed);
}

/** For the roles that may not read the overview. */
export function summaryOf({ departure, line }: OnLine): Summary {
  const { id, route, departsAt, capacity, loads } = departure;
  const stop = (i: number) => line.stops[i] ?? { id: `Stop ${i + 1}` };
  const seats = seatsSold(departure);
  const leg = loads.indexOf(seats);
  return {
    ...{ id, route, departsAt, capacity, routeName: line.name, timeZone: line.timeZone },
    from: stop(0),
    to: stop(loads.length),
    status: statusOf({ departure, line }),
    fullest: { seats, from: stop(leg), to: stop(leg + 1) },
    attention: [],
    urgency: 0,
  };
}

export const patchDeparture = (id: string, body: SettingsPatch, headers?: Record<string, string>): Promise<Departure> =>
  call('PATCH', path`/departures/${id}`, { body, headers });

/** A patch replaces a list whole, so it starts from the list as it is now, and on condition that it still is. */
export async function changeOverrides(
  id: string,
  change: (overrides: NonNullable<Departure['overrides']>) => NonNullable<Departure['overrides']>,
): Promise<Departure> {
  const current = await getTagged<DepartureSettings>(path`/departures/${id}`);
  const overrides = change(current.overrides ?? []);
  try {
    return await patchDeparture(
      id,
      { overrides: overrides.length > 0 ? overrides : null },
      { 'if-match': current.etag },
    );
  } catch (cause) {
    if (!(cause instanceof ApiError) || cause.issues.length === 0) throw cause;
    // A form holds one override, so its fields have no place in the list.
    const issues = cause.issues.map((issue) => ({ ...issue, path: issue.path.replace(/^overrides\[\d+\]\.?/, '') }));
    throw new InputError(issues, { cause });
  }
}
