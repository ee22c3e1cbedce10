import type { JSX } from 'preact';
import { currencyScale } from '../../common/currency.ts';
import { outlineOf, revisedRoute } from '../../gtfs/merge.ts';
import type { Relation, Route } from '../../route/schema.ts';
import { call, path } from '../api.ts';
import { links } from '../navigation.ts';
import { formatPrice, parsePrice } from '../numbers.ts';
import { useSlices } from '../resource.ts';
import { may } from '../session.ts';
import { Card } from '../ui/card.tsx';
import { Dialog, Opener } from '../ui/dialog.tsx';
import { Field, type Fields, faultAt } from '../ui/form.tsx';
import { Pager } from '../ui/pager.tsx';
import { Empty } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { type RouteDetails, sameTrip, type Trip, tripName } from './route.ts';
import { useTripFilter } from './trip-filter.tsx';

const PAGE_SIZE = 15;

/** What customers will pay follows the fare while it is still the guess that was made from it. */
function withUsualFare(route: Route, trip: Trip, fare: number): Route {
  const before = outlineOf(route);
  const fares = before.fares.map((each) => (sameTrip(each, trip) ? { ...each, fare } : each));
  const revised = revisedRoute(route, before, { ...before, fares });
  return {
    ...revised,
    relations: revised.relations.map((each) => (sameTrip(each, trip) ? { ...each, usualFare: fare } : each)),
  };
}

function FareDialog({
  details: { id, route, etag },
  trip,
  onClose,
}: {
  details: RouteDetails;
  trip: Relation;
  onClose(): void;
}): JSX.Element {
  async function save(fields: Fields): Promise<string> {
    const fare = fields.read('fare', (text) => parsePrice(text, route.currency));
    if (fare === 0) throw faultAt('fare', 'Enter more than 0.');
    await call('PUT', path`/routes/${id}`, { body: withUsualFare(route, trip, fare), headers: { 'if-match': etag } });
    return 'Usual fare saved.';
  }
  return (
    <Dialog title={tripName(route, trip)} submitLabel="Save" action={save} onClose={onClose}>
      <Field
        name="fare"
        label={`Usual fare (${route.currency})`}
        inputMode="decimal"
        defaultValue={trip.usualFare?.toFixed(currencyScale(route.currency))}
        hint="Fare rules refer to it. Fares also follow it, until the line has learned what customers pay."
      />
    </Dialog>
  );
}

export function UsualFares({ details, onChanged }: { details: RouteDetails; onChanged(): void }): JSX.Element {
  const { id, route } = details;
  const { shown, key, filters } = useTripFilter(route, route.relations);
  const { items, paging } = useSlices(key, shown, PAGE_SIZE);
  const columns: Column<Relation>[] = [
    { title: 'Trip', cell: (trip) => tripName(route, trip) },
    {
      title: 'Usual fare',
      kind: 'number',
      cell: ({ usualFare }) => (usualFare === undefined ? 'None' : formatPrice(usualFare, route.currency)),
    },
    {
      title: 'Actions',
      kind: 'actions',
      cell: (trip) => (
        <Opener label="Edit" name={`Edit ${tripName(route, trip)}`} look="small" needs="change" onClosed={onChanged}>
          {(onClose) => <FareDialog details={details} trip={trip} onClose={onClose} />}
        </Opener>
      ),
    },
  ];
  return (
    <Card title="Usual fares" tools={may('change') && <a href={links.newRule(id)}>New fare rule for this line</a>}>
      {route.relations.length > PAGE_SIZE && filters}
      {items.length > 0 ? (
        <Table
          label="Usual fares"
          rows={items}
          rowKey={({ from, to }) => JSON.stringify([from, to])}
          columns={columns}
        />
      ) : (
        <Empty title="No trip between these stops" />
      )}
      <Pager paging={paging} what="usual fares" />
    </Card>
  );
}
