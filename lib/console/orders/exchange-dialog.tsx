import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { InputError } from '../../common/input-error.ts';
import type { Money } from '../../common/money.ts';
import { stopOfCall } from '../../route/market.ts';
import { call, path } from '../api.ts';
import { formatMoney, sumOf } from '../numbers.ts';
import { typeName } from '../office/settings.ts';
import { stopName, tripName } from '../routes/route.ts';
import { dateOf, formatInstant, isDate } from '../time.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Choice, Field, Group } from '../ui/form.tsx';
import { Journeys, useJourneys, withQuotes } from './journeys.tsx';
import { isLive, type Order, type Ticket } from './order.ts';
import { type StopOption, StopPicker } from './stop-picker.tsx';

function settlement(balance: Money): string {
  if (balance.amount === 0) return 'Nothing to pay either way';
  return `${balance.amount > 0 ? 'The customer pays' : 'Pay back'} ${formatMoney({ ...balance, amount: Math.abs(balance.amount) })}`;
}

function countByType(tickets: readonly Ticket[]): Record<string, number> {
  return Object.fromEntries(tickets.map(({ type }) => [type, tickets.filter((ticket) => ticket.type === type).length]));
}

export function ExchangeDialog({
  order,
  ticket,
  onClose,
}: {
  order: Order;
  ticket: Ticket;
  onClose(): void;
}): JSX.Element {
  const { line } = ticket;
  const stop = (id: string): StopOption => ({ id: stopOfCall(id), label: stopName(line, id), timeZone: line.timeZone });
  const companions = order.tickets.filter((other) => other.booking === ticket.booking && isLive(other));
  const [tickets, setTickets] = useState([ticket]);
  const [from, setFrom] = useState<StopOption | undefined>(stop(ticket.from));
  const [to, setTo] = useState<StopOption | undefined>(stop(ticket.to));
  const [date, setDate] = useState(dateOf(ticket.boardsAt, line.timeZone));
  const party = { passengers: countByType(tickets), shopper: `console-${order.code}` };
  const isWhole = from && to && isDate(date) && tickets.length > 0;
  const choice = useJourneys(
    isWhole ? { from: from.id, to: to.id, timeZone: from.timeZone, date, ...party } : undefined,
  );
  const { chosen } = choice;

  async function exchange(): Promise<string> {
    if (!chosen) throw new InputError(tickets.length > 0 ? 'Choose the new journey.' : 'Tick a ticket to exchange.');
    const body = { tickets: tickets.map(({ id }) => id), quotes: chosen.quotes };
    const { balance } = await withQuotes([choice], () =>
      call<{ balance: Money }>('POST', path`/orders/${order.id}/exchange`, { body }),
    );
    return `Exchanged. ${settlement(balance)}.`;
  }

  const toggle = (one: Ticket): void =>
    setTickets(companions.filter((each) => tickets.includes(each) !== (each === one)));
  const paid = sumOf(tickets.map(({ price }) => price.amount));
  return (
    <Dialog title="Exchange" submitLabel="Exchange" wide action={exchange} onClose={onClose}>
      <Group legend={`Give up: ${tripName(line, ticket)}, ${formatInstant(ticket.boardsAt, line.timeZone)}`}>
        <div class="row">
          {companions.map((one) => (
            <Choice key={one.id} type="checkbox" checked={tickets.includes(one)} onChange={() => toggle(one)}>
              {typeName(one.type)}, {formatMoney(one.price)}
            </Choice>
          ))}
        </div>
      </Group>
      <div class="pair">
        <StopPicker name="from" label="From" chosen={from} onPick={setFrom} />
        <StopPicker name="to" label="To" chosen={to} onPick={setTo} />
        <Field
          name="date"
          label="Date"
          type="date"
          value={date}
          onInput={(event) => setDate(event.currentTarget.value)}
        />
      </div>
      <Journeys label="New journey" choice={choice} />
      <div aria-live="polite">
        {chosen && (
          <p class="notice">
            <strong>{settlement({ ...chosen.total, amount: chosen.total.amount - paid })}</strong>
          </p>
        )}
      </div>
    </Dialog>
  );
}
