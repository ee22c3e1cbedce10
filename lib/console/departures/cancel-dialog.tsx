import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { InputError } from '../../common/input-error.ts';
import { call, type Page, path } from '../api.ts';
import { links } from '../navigation.ts';
import { plural } from '../numbers.ts';
import { useResource } from '../resource.ts';
import { LinePicker } from '../routes/line-picker.tsx';
import { formatInstant } from '../time.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Choice, type Fields, Group } from '../ui/form.tsx';
import { Loaded } from '../ui/states.tsx';
import { type Departure, type DepartureDialogProps, type Summary, seatsSold } from './departure.ts';

const NOWHERE = '-';
const HOURS_EARLIER = 6;
const MOST_OFFERED = 6;

/** The departures of a route that lie nearest, and have not left. */
async function fetchOthers({ id, departsAt }: Departure, route: string): Promise<Summary[]> {
  const start = Date.parse(departsAt);
  const after = new Date(Math.max(Date.now(), start - HOURS_EARLIER * 3_600_000)).toISOString();
  const { items } = await call<Page<Summary>>('GET', '/overview', { query: { route, after, limit: 50 } });
  const others = items.filter((other) => other.id !== id && other.status !== 'cancelled');
  const gap = (other: Summary): number => Math.abs(Date.parse(other.departsAt) - start);
  const nearest = others.toSorted((a, b) => gap(a) - gap(b)).slice(0, MOST_OFFERED);
  return others.filter((other) => nearest.includes(other));
}

export function CancelDialog({ departure, line, onClose }: DepartureDialogProps): JSX.Element {
  const sold = seatsSold(departure);
  const [route, setRoute] = useState<string | undefined>(line.id);
  const others = useResource(route ?? '', async () => (route && sold > 0 ? fetchOthers(departure, route) : []));

  async function cancel(fields: Fields): Promise<string> {
    const choice = sold > 0 ? fields.text('moveTo') : NOWHERE;
    if (!choice) throw new InputError('Choose what happens to the passengers.');
    await call('POST', path`/departures/${departure.id}/cancel`, {
      body: choice === NOWHERE ? {} : { moveTo: choice },
    });
    location.hash = links.departure(departure.id, 'tell');
    return 'Departure cancelled.';
  }

  return (
    <Dialog title="Cancel this departure?" submitLabel="Cancel departure" danger action={cancel} onClose={onClose}>
      <p>
        This can't be undone.{' '}
        {sold > 0
          ? `It has ${plural(sold, 'seat')} sold on its fullest leg. Those who booked first are moved first, at the price they paid. Whoever doesn't fit is owed a full refund.`
          : 'Nobody is booked.'}
      </p>
      {sold > 0 && (
        <>
          <LinePicker label="Look for another departure on" placeholder="Choose a line" id={route} onPick={setRoute} />
          <Group legend="Move the passengers to">
            <Loaded resource={others} what="departures">
              {(all) =>
                all.map(({ id, departsAt, timeZone = line.timeZone, capacity, fullest, status }) => (
                  <Choice
                    key={id}
                    type="radio"
                    name="moveTo"
                    value={id}
                    hint={`${plural(capacity - fullest.seats, 'seat')} free on its fullest leg${status === 'closed' ? '; sales are closed' : ''}`}
                  >
                    {formatInstant(departsAt, timeZone)}
                  </Choice>
                ))
              }
            </Loaded>
            <Choice type="radio" name="moveTo" value={NOWHERE}>
              No other departure: refund everyone
            </Choice>
          </Group>
        </>
      )}
    </Dialog>
  );
}
