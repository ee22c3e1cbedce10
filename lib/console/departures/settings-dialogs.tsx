import type { JSX } from 'preact';
import { DEMAND_FACTOR, LARGEST_VEHICLE, ROUTE_LIMITS } from '../../route/limits.ts';
import { path } from '../api.ts';
import { parseId, putNew } from '../ids.ts';
import { links } from '../navigation.ts';
import { parseNumber, parseWhole, plural } from '../numbers.ts';
import type { RouteDetails } from '../routes/route.ts';
import { formatInstant, fromLocalInput, toLocalInput } from '../time.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Field, type Fields, faultAt } from '../ui/form.tsx';
import { Booked } from './booked.tsx';
import { type DepartureDialogProps, patchDeparture, seatsSold } from './departure.ts';

export const parseDemand = (text: string): number => parseNumber(text, { ...DEMAND_FACTOR, decimals: 17 });

const parseSeats = parseWhole(1, LARGEST_VEHICLE * ROUTE_LIMITS.seats);

function DepartsField({ timeZone, departsAt }: { timeZone: string; departsAt?: string }): JSX.Element {
  return (
    <Field
      name="departsAt"
      label="Leaves at"
      type="datetime-local"
      defaultValue={departsAt && toLocalInput(departsAt, timeZone)}
      hint={`From the first stop, in ${timeZone}.`}
    />
  );
}

export function NewDepartureDialog({ details, onClose }: { details: RouteDetails; onClose(): void }): JSX.Element {
  const { timeZone, vehicle } = details.route;
  async function create(fields: Fields): Promise<string> {
    const departsAt = fields.read('departsAt', (text) => fromLocalInput(text, timeZone));
    const seats = fields.optional('seats', parseSeats);
    const stamp = departsAt.slice(0, 16).replace(/[-:]/g, '').replace('T', '-');
    const id = fields.optional('id', parseId) ?? `${details.id.slice(0, 50)}-${stamp}`;
    await putNew(
      path`/departures/${id}`,
      { route: details.id, departsAt, seats },
      `The departure ${id} exists already.`,
    );
    location.hash = links.departure(id);
    return 'Departure created.';
  }
  return (
    <Dialog title="Extra departure" submitLabel="Create departure" action={create} onClose={onClose}>
      <DepartsField timeZone={timeZone} />
      <Field name="seats" label="Seats" inputMode="numeric" placeholder={String(vehicle.seats)} />
      <Field name="id" label="Departure id" hint="Left empty, it is made from the line and the time." />
    </Dialog>
  );
}

export function VehicleDialog({ departure, onClose }: DepartureDialogProps): JSX.Element {
  const sold = seatsSold(departure);
  async function save(fields: Fields): Promise<string> {
    const seats = fields.optional('seats', parseSeats) ?? null;
    if (seats !== null && seats < sold) throw faultAt('seats', `The fullest leg has ${plural(sold, 'seat')} sold.`);
    const { capacity } = await patchDeparture(departure.id, { seats });
    return `This departure now has ${plural(capacity, 'seat')}.`;
  }
  return (
    <Dialog title="Change the vehicle" submitLabel="Save" action={save} onClose={onClose}>
      <p>
        For this departure only. It has {sold} of {plural(departure.capacity, 'seat')} sold on its fullest leg.
      </p>
      <Field
        name="seats"
        label="Seats"
        inputMode="numeric"
        defaultValue={String(departure.capacity)}
        hint="Up to twice the line's usual vehicle. Empty means the usual one."
      />
    </Dialog>
  );
}

export function RetimeDialog({ departure, line, onClose }: DepartureDialogProps): JSX.Element {
  async function save(fields: Fields): Promise<string> {
    const departsAt = fields.read('departsAt', (text) => fromLocalInput(text, line.timeZone));
    // A field shows no seconds, nor which of an hour that the clocks repeat is meant.
    if (fields.text('departsAt') === toLocalInput(departure.departsAt, line.timeZone))
      return 'The time stays as it was.';
    await patchDeparture(departure.id, { departsAt });
    return `It now leaves on ${formatInstant(departsAt, line.timeZone)}.`;
  }
  return (
    <Dialog title="Retime this departure" submitLabel="Retime" action={save} onClose={onClose}>
      <DepartsField timeZone={line.timeZone} departsAt={departure.departsAt} />
      <Booked departure={departure.id} line={line} />
      <p class="note">
        This changes one day, and tickets stay valid. For every day from a date on, use{' '}
        <a href={links.route(line.id)}>the line's timetable</a>.
      </p>
    </Dialog>
  );
}

export function DemandDialog({ departure, onClose }: DepartureDialogProps): JSX.Element {
  async function save(fields: Fields): Promise<string> {
    await patchDeparture(departure.id, { demandFactor: fields.optional('demandFactor', parseDemand) ?? null });
    return 'Expected demand saved.';
  }
  return (
    <Dialog title="Expected demand" submitLabel="Save" action={save} onClose={onClose}>
      <Field
        name="demandFactor"
        label="Times the usual demand"
        inputMode="decimal"
        placeholder="1"
        defaultValue={String(departure.demandFactor ?? '')}
        hint="If you know of a festival, say. At 1.5, fares plan for half as many customers again."
      />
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
          ? 'Customers get fares for this departure again at once.'
          : 'Customers get no more fares, and those already shown can no longer be booked. Tickets stay valid, and you can still book at your own price.'}
      </p>
    </Dialog>
  );
}
