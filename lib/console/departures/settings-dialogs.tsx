import type { JSX } from 'preact';
import { DEMAND_FACTOR } from '../../route/limits.ts';
import type { Route } from '../../route/schema.ts';
import { path } from '../api.ts';
import { parseId, putNew } from '../ids.ts';
import { links } from '../navigation.ts';
import { parseNumber } from '../numbers.ts';
import type { RouteDetails } from '../routes/route.ts';
import { fromLocalInput, toLocalInput } from '../time.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Field, type Fields } from '../ui/form.tsx';
import { type Departure, type DepartureDialogProps, patchDeparture } from './departure.ts';

type Settings = Pick<Departure, 'departsAt' | 'demandFactor' | 'seats'>;

const textsOf = (
  { departsAt, demandFactor, seats }: Settings,
  { timeZone }: Route,
): Record<keyof Settings, string> => ({
  departsAt: toLocalInput(departsAt, timeZone),
  demandFactor: String(demandFactor ?? ''),
  seats: String(seats ?? ''),
});

function SettingsFields({ route, texts }: { route: Route; texts?: Record<keyof Settings, string> }): JSX.Element {
  return (
    <>
      <Field
        name="departsAt"
        label="Departs at"
        type="datetime-local"
        defaultValue={texts?.departsAt}
        hint={`From the first stop, in ${route.timeZone}.`}
      />
      <Field
        name="demandFactor"
        label="Demand factor"
        inputMode="decimal"
        placeholder="1"
        defaultValue={texts?.demandFactor}
        hint={`From ${DEMAND_FACTOR.min} to ${DEMAND_FACTOR.max}. At 1.5, fares plan for half as many clients again as usual.`}
      />
      <Field
        name="seats"
        label="Seats"
        inputMode="numeric"
        placeholder={String(route.vehicle.seats)}
        defaultValue={texts?.seats}
        hint="Only if a smaller vehicle runs that day."
      />
    </>
  );
}

function readSettings(fields: Fields, route: Route): Settings {
  return {
    departsAt: fields.read('departsAt', (text) => fromLocalInput(text, route.timeZone)),
    demandFactor: fields.optional('demandFactor', (text) => parseNumber(text, { ...DEMAND_FACTOR, decimals: 17 })),
    seats: fields.optional('seats', (text) => parseNumber(text, { min: 1, max: route.vehicle.seats, decimals: 0 })),
  };
}

export function NewDepartureDialog({ details, onClose }: { details: RouteDetails; onClose(): void }): JSX.Element {
  async function create(fields: Fields): Promise<string> {
    const settings = readSettings(fields, details.route);
    const stamp = settings.departsAt.slice(0, 16).replace(/[-:]/g, '').replace('T', '-');
    const id = fields.optional('id', parseId) ?? `${details.id.slice(0, 50)}-${stamp}`;
    await putNew(path`/departures/${id}`, { route: details.id, ...settings }, `The departure ${id} exists already.`);
    location.hash = links.departure(id);
    return 'Departure created.';
  }
  return (
    <Dialog title="New departure" submitLabel="Create departure" action={create} onClose={onClose}>
      <SettingsFields route={details.route} />
      <Field name="id" label="Departure id" hint="Left empty, it is made from the route and the time." />
    </Dialog>
  );
}

export function SettingsDialog({ departure, route, onClose }: DepartureDialogProps): JSX.Element {
  const texts = textsOf(departure, route);
  async function save(fields: Fields): Promise<string> {
    // Only what the operator changed is sent, so that a colleague's edit of another field stays.
    const changed = Object.entries(readSettings(fields, route)).filter(
      ([name]) => fields.text(name) !== texts[name as keyof Settings],
    );
    await patchDeparture(departure.id, Object.fromEntries(changed.map(([name, value]) => [name, value ?? null])));
    return 'Settings saved.';
  }
  return (
    <Dialog title="Departure settings" submitLabel="Save" action={save} onClose={onClose}>
      <SettingsFields route={route} texts={texts} />
    </Dialog>
  );
}

export function ClosingDialog({ departure: { id, closed }, onClose }: DepartureDialogProps): JSX.Element {
  const label = closed ? 'Reopen sales' : 'Close sales';
  async function toggle(): Promise<string> {
    await patchDeparture(id, { closed: !closed });
    return closed ? 'Sales reopened.' : 'Sales closed.';
  }
  return (
    <Dialog title={`${label}?`} submitLabel={label} danger={!closed} action={toggle} onClose={onClose}>
      <p>
        {closed
          ? 'Clients get fares for this departure again at once.'
          : 'Clients get no more fares, and quotes already given can no longer be booked. Bookings stay, and you can still book at your own price.'}
      </p>
    </Dialog>
  );
}
