import { InputError } from '../../common/input-error.ts';
import type { Money } from '../../common/money.ts';
import type { Outlook } from '../../office/outlook.ts';
import type { Route } from '../../route/schema.ts';
import type { DepartureSettings } from '../../sales/departures/departure.ts';
import type { SettingsPatch } from '../../sales/departures/settings.ts';
import { ApiError, call, callWithTag, path } from '../api.ts';

export interface Departure extends DepartureSettings, Outlook {
  readonly id: string;
  readonly capacity: number;
  readonly loads: readonly number[];
  readonly revenue: Money;
}

/** What the parts of a departure's page share. */
export interface DepartureProps {
  readonly departure: Departure;
  readonly route: Route;
  /** Counts the operator's actions on this page, after each of which everything is read again. */
  readonly version: number;
  onChanged(): void;
}

export interface DepartureDialogProps extends Pick<DepartureProps, 'departure' | 'route'> {
  onClose(): void;
}

export async function patchDeparture(id: string, body: SettingsPatch, headers?: Record<string, string>): Promise<void> {
  await call('PATCH', path`/departures/${id}`, {
    body,
    headers: { 'content-type': 'application/merge-patch+json', ...headers },
  });
}

/** A patch replaces a list whole, so it starts from the list as it is now, and on condition that it still is. */
export async function changeOverrides(
  id: string,
  change: (overrides: NonNullable<Departure['overrides']>) => NonNullable<Departure['overrides']>,
): Promise<void> {
  const { value, etag } = await callWithTag<DepartureSettings>('GET', path`/departures/${id}`);
  const overrides = change(value.overrides ?? []);
  try {
    await patchDeparture(id, { overrides: overrides.length > 0 ? overrides : null }, { 'if-match': etag });
  } catch (cause) {
    if (!(cause instanceof ApiError) || cause.issues.length === 0) throw cause;
    // A form holds one override, so its fields have no place in the list.
    const issues = cause.issues.map((issue) => ({ ...issue, path: issue.path.replace(/^overrides\[\d+\]\.?/, '') }));
    throw new InputError(issues, { cause });
  }
}
