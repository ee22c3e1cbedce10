import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { currencyScale, toMinor } from '../../common/currency.ts';
import { InputError } from '../../common/input-error.ts';
import { type Money, money } from '../../common/money.ts';
import { ROUTE_LIMITS } from '../../route/limits.ts';
import type { Booking } from '../../sales/bookings/booking.ts';
import { SALES_LIMITS } from '../../sales/limits.ts';
import { call, isUndecided, path } from '../api.ts';
import type { DepartureDialogProps } from '../departures/departure.ts';
import { REASONS } from '../fares/reasons.ts';
import { randomId } from '../ids.ts';
import { formatMoney, parseNumber, parsePrice, plural } from '../numbers.ts';
import { useResource } from '../resource.ts';
import { stopOptions, type Trip, tripName } from '../routes/route.ts';
import { may } from '../session.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Choice, Field, type Fields, Select } from '../ui/form.tsx';
import { Loaded } from '../ui/states.tsx';

type Quote =
  { available: true; quote?: string; price: Money; total: Money } | { available: false; reason: keyof typeof REASONS };

/** A request that books once, however often it is sent: it carries a quote, or a key. */
interface Order {
  readonly resource: string;
  readonly body: object;
}

const UNANSWERED = 'No answer came, so the booking may or may not be made. Send it again: it will not be booked twice.';

function CurrentFare({ quote }: { quote: Quote }): JSX.Element {
  if (!quote.available) return <p class="notice warning">{REASONS[quote.reason][1]}</p>;
  return (
    <p class="notice">
      <span>{formatMoney(quote.price)} a seat</span>
      <strong>{formatMoney(quote.total)} in all</strong>
    </p>
  );
}

export function BookingDialog({
  departure,
  line,
  trip: first,
  onClose,
}: DepartureDialogProps & { trip?: Trip }): JSX.Element {
  const stops = (departure.stops ?? line.stops).map(({ id }) => id);
  const [{ from, to }, setTrip] = useState(first ?? { from: stops[0], to: stops[stops.length - 1] });
  const [seatsText, setSeatsText] = useState('1');
  const [ownPrice, setOwnPrice] = useState(false);
  // Learning then counts this client once, however many tries the booking takes.
  const [shopper] = useState(() => randomId('console'));
  const [unanswered, setUnanswered] = useState<Order>();

  const mostSeats = ownPrice ? departure.capacity : Math.min(departure.capacity, ROUTE_LIMITS.partySize);
  const parseSeats = (text: string): number => parseNumber(text.trim(), { min: 1, max: mostSeats, decimals: 0 });
  const ask = (seats: number, preview: boolean): Promise<Quote> =>
    call('POST', '/quotes', { body: { departure: departure.id, from, to, seats, preview, shopper } });
  const shown = useResource(JSON.stringify([from, to, seatsText, ownPrice]), async () => {
    const canQuote = !ownPrice && /^\d+$/.test(seatsText) && Number(seatsText) >= 1 && Number(seatsText) <= mostSeats;
    return canQuote ? ask(Number(seatsText), true) : null;
  });

  async function prepare(fields: Fields): Promise<Order> {
    const seats = fields.read('seats', parseSeats);
    const reference = fields.optional('reference', String);
    if (ownPrice) {
      const major = fields.read('price', (text) => parsePrice(text, line.currency));
      const price = money(toMinor(major, currencyScale(line.currency)), line.currency);
      return {
        resource: path`/departures/${departure.id}/bookings`,
        body: { key: randomId('console'), from, to, seats, price, reference },
      };
    }
    const quote = await ask(seats, false);
    const seen = shown.value;
    if (!quote.available) throw new InputError(`Nothing was booked. ${REASONS[quote.reason][1]}`);
    if (seen && !(seen.available && seen.total.amount >= quote.total.amount)) {
      shown.reload();
      throw new InputError(
        `Nothing was booked yet: the fare is now ${formatMoney(quote.total)} in all. Book again to take it.`,
      );
    }
    return { resource: '/bookings', body: { quote: quote.quote, reference } };
  }

  async function book(fields: Fields): Promise<string> {
    const order = unanswered ?? (await prepare(fields));
    try {
      const booking = await call<Booking>('POST', order.resource, { body: order.body });
      return `Booked ${plural(booking.seats, 'seat')}, ${tripName(line, booking)}, for ${formatMoney(booking.total)}.`;
    } catch (cause) {
      setUnanswered(isUndecided(cause) ? order : undefined);
      throw isUndecided(cause) ? new InputError(UNANSWERED, { cause }) : cause;
    }
  }

  const board = (stop: string): void =>
    setTrip({ from: stop, to: stops[Math.max(stops.indexOf(to), stops.indexOf(stop) + 1)] });
  const pricing = (own: boolean, label: string): JSX.Element => (
    <Choice type="radio" name="pricing" checked={ownPrice === own} onChange={() => setOwnPrice(own)}>
      {label}
    </Choice>
  );
  return (
    <Dialog title="New booking" submitLabel={unanswered ? 'Send again' : 'Book'} action={book} onClose={onClose}>
      <fieldset disabled={unanswered !== undefined}>
        <div class="pair">
          <Select label="From" value={from} options={stopOptions(line, stops.slice(0, -1))} onChange={board} />
          <Select
            label="To"
            value={to}
            options={stopOptions(line, stops.slice(stops.indexOf(from) + 1))}
            onChange={(stop) => setTrip({ from, to: stop })}
          />
          <Field
            name="seats"
            label="Seats"
            inputMode="numeric"
            value={seatsText}
            onInput={(event) => setSeatsText(event.currentTarget.value.trim())}
          />
          <Field name="reference" label="Reference (optional)" maxLength={SALES_LIMITS.textLength} />
        </div>
        {may('setOwnPrice') && (
          <div class="row" role="radiogroup" aria-label="Price">
            {pricing(false, 'Current fare')}
            {pricing(true, 'My own price')}
          </div>
        )}
        {ownPrice ? (
          <Field
            name="price"
            label={`Price per seat (${line.currency})`}
            inputMode="decimal"
            hint="For a group, a staff ticket or a blocked seat. Only room is checked."
          />
        ) : (
          <div class="current-fare" aria-live="polite">
            <Loaded resource={shown} what="the fare">
              {(quote) => quote && <CurrentFare quote={quote} />}
            </Loaded>
          </div>
        )}
      </fieldset>
    </Dialog>
  );
}
