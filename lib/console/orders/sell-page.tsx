import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { InputError } from '../../common/input-error.ts';
import { ROUTE_LIMITS } from '../../route/limits.ts';
import { SALES_LIMITS } from '../../sales/limits.ts';
import type { ShownOrder } from '../../sales/orders/view.ts';
import { call } from '../api.ts';
import { randomId } from '../ids.ts';
import { links } from '../navigation.ts';
import { formatSum, parseWhole, sumOf, toPercent } from '../numbers.ts';
import { fetchSettings, typeName } from '../office/settings.ts';
import { useResource } from '../resource.ts';
import { officeZone } from '../routes/route.ts';
import { parseDate, today } from '../time.ts';
import { Card } from '../ui/card.tsx';
import { Field, Form, faultAt, SubmitButton, useForm } from '../ui/form.tsx';
import { Heading } from '../ui/heading.tsx';
import { Loaded } from '../ui/states.tsx';
import { announce } from '../ui/toast.tsx';
import { Journeys, type Search, useJourneys, withQuotes } from './journeys.tsx';
import { type StopOption, StopPicker } from './stop-picker.tsx';

interface Wish {
  readonly out: Search;
  readonly back?: Search;
}

interface Counter {
  readonly timeZone: string;
  readonly types: readonly (readonly [type: string, factor: number])[];
}

async function fetchCounter(): Promise<Counter> {
  const [timeZone, { passengerTypes }] = await Promise.all([officeZone(), fetchSettings()]);
  const types = Object.entries({ adult: { factor: 1 }, ...passengerTypes }).map(
    ([type, { factor }]) => [type, factor] as const,
  );
  return { timeZone, types };
}

function SearchForm({ timeZone, types, onSearch }: Counter & { onSearch(wish?: Wish): void }): JSX.Element {
  const [from, setFrom] = useState<StopOption>();
  const [to, setTo] = useState<StopOption>();
  const [shopper] = useState(() => randomId('console'));
  const form = useForm(async (fields) => {
    if (!from || !to) throw faultAt(from ? 'to' : 'from', 'Choose a stop from the list.');
    if (from.id === to.id) throw faultAt('to', 'Choose another stop than the first.');
    const date = fields.read('date', parseDate);
    const returnDate = fields.optional('returnDate', parseDate);
    if (returnDate && returnDate < date) throw faultAt('returnDate', 'This is before the outward journey.');
    const counts = types.map(
      ([type], i) => [type, fields.optional(`type-${i}`, parseWhole(0, ROUTE_LIMITS.partySize)) ?? 0] as const,
    );
    const seats = sumOf(counts.map(([, count]) => count));
    if (seats < 1 || seats > ROUTE_LIMITS.partySize)
      throw faultAt('type-0', `A party has 1 to ${ROUTE_LIMITS.partySize} passengers.`);
    const party = { shopper, passengers: Object.fromEntries(counts.filter(([, count]) => count > 0)) };
    const search = (start: StopOption, end: StopOption, date: string): Search => ({
      from: start.id,
      to: end.id,
      timeZone: start.timeZone,
      date,
      ...party,
    });
    onSearch({ out: search(from, to, date), back: returnDate ? search(to, from, returnDate) : undefined });
  });
  const picking = (set: typeof setFrom) => (stop?: StopOption) => {
    set(stop);
    onSearch(undefined);
  };
  return (
    <Form form={form} onEdit={() => onSearch(undefined)}>
      <div class="pair">
        <StopPicker name="from" label="From" chosen={from} onPick={picking(setFrom)} />
        <StopPicker name="to" label="To" chosen={to} onPick={picking(setTo)} />
      </div>
      <div class="pair narrow">
        <Field name="date" label="Date" type="date" defaultValue={today(timeZone)} />
        <Field name="returnDate" label="Return (optional)" type="date" />
      </div>
      <div class="party">
        {types.map(([type, factor], i) => (
          <Field
            key={type}
            name={`type-${i}`}
            label={typeName(type)}
            inputMode="numeric"
            placeholder="0"
            defaultValue={i === 0 ? '1' : ''}
            hint={factor === 1 ? 'Full fare' : `${toPercent(factor)}% of the fare`}
          />
        ))}
      </div>
      <SubmitButton>Search</SubmitButton>
    </Form>
  );
}

function Sale({ wish }: { wish?: Wish }): JSX.Element {
  const [out, back] = [useJourneys(wish?.out), useJourneys(wish?.back)];
  const choices = wish?.back ? [out, back] : [out];
  const chosen = choices.flatMap((choice) => choice.chosen ?? []);
  const form = useForm(async (fields) => {
    if (chosen.length < choices.length) throw new InputError(`Choose ${out.chosen ? 'the return' : 'a'} journey.`);
    if (chosen[1] && Date.parse(chosen[1].journey.boardsAt) < Date.parse(chosen[0].journey.arrivesAt)) {
      throw new InputError('The return journey leaves before the outward one arrives.');
    }
    const [name, contact, reference] = ['name', 'contact', 'reference'].map((field) => fields.optional(field, String));
    const body = { quotes: chosen.flatMap(({ quotes }) => quotes), name, contact, reference };
    const order = await withQuotes(choices, () => call<ShownOrder>('POST', '/orders', { body }));
    location.hash = links.order(order.id);
    announce(`Sold. The order's code is ${order.code}.`);
  });
  const maxLength = SALES_LIMITS.textLength;
  // The form is hidden rather than dropped, so that a customer's name outlasts a new search.
  return (
    <Card title="Journeys">
      {!wish && <p class="muted">Search to see the journeys, with the fare for the whole party.</p>}
      <div hidden={!wish}>
        <Form form={form}>
          <Journeys label="Outward" choice={out} />
          <Journeys label="Return" choice={back} />
          <div class="pair">
            <Field name="name" label="Name" maxLength={maxLength} hint="For the driver's list." />
            <Field name="contact" label="Phone or email" maxLength={maxLength} hint="To tell them of a change." />
            <Field name="reference" label="Reference" maxLength={maxLength} hint="Such as a receipt number." />
          </div>
          <SubmitButton>
            {chosen.length === choices.length ? `Sell for ${formatSum(chosen.map(({ total }) => total))}` : 'Sell'}
          </SubmitButton>
        </Form>
      </div>
    </Card>
  );
}

export function SellPage(): JSX.Element {
  const counter = useResource('counter', fetchCounter, { once: true });
  const [wish, setWish] = useState<Wish>();
  return (
    <>
      <Heading title="Sell tickets" />
      <Loaded resource={counter} what="the page">
        {(loaded) => (
          <div class="split top">
            <Card title="Who travels where">
              <SearchForm {...loaded} onSearch={setWish} />
            </Card>
            <Sale wish={wish} />
          </div>
        )}
      </Loaded>
    </>
  );
}
