import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { links } from '../navigation.ts';
import { plural } from '../numbers.ts';
import { useResource, useSlices } from '../resource.ts';
import { may } from '../session.ts';
import { Field } from '../ui/form.tsx';
import { Heading } from '../ui/heading.tsx';
import { Pager } from '../ui/pager.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { courseOf, listRoutes, matching } from './line-picker.tsx';
import { nameOf, type RouteSummary } from './route.ts';
import { StatusBadge } from './status.tsx';

const COLUMNS: Column<RouteSummary>[] = [
  {
    title: 'Line',
    cell: (route) => (
      <>
        <a href={links.route(route.id)}>{nameOf(route)}</a>
        <span class="note">{courseOf(route)}</span>
      </>
    ),
  },
  { title: 'Fares', cell: (route) => <StatusBadge route={route} /> },
  { title: 'Seats', kind: 'number', cell: ({ seats }) => seats },
  {
    title: 'Actions',
    kind: 'actions',
    cell: (route) => (
      <a href={links.departures(route.id)} aria-label={`Departures of ${nameOf(route)}`}>
        Departures
      </a>
    ),
  },
];

const hasFailed = ({ status }: RouteSummary): number => Number(status === 'failed');

export function RoutesPage(): JSX.Element {
  const routes = useResource('routes', listRoutes);
  const [text, setText] = useState('');
  const found = matching(routes.value ?? [], text).sort((a, b) => hasFailed(b) - hasFailed(a));
  const { items, paging } = useSlices(text, found, 25);
  return (
    <>
      <Heading
        title="Lines"
        detail="Each direction of a line, and each way of calling at its stops, is listed on its own."
      >
        {may('change') && (
          <a class="button primary" href={links.start()}>
            Put lines on sale
          </a>
        )}
      </Heading>
      <div class="card">
        <Loaded resource={routes} what="lines">
          {(all) =>
            all.length === 0 ? (
              <Empty title="No lines yet">They come from a GTFS feed, or are typed into a form.</Empty>
            ) : (
              <>
                <div class="lookup">
                  <Field
                    name="find"
                    label="Find a line"
                    placeholder="Its name, or its first or last stop"
                    value={text}
                    onInput={(event) => setText(event.currentTarget.value)}
                  />
                  <span class="note" role="status">
                    {plural(found.length, 'line')}
                  </span>
                </div>
                {items.length > 0 && <Table label="Lines" rows={items} rowKey={({ id }) => id} columns={COLUMNS} />}
              </>
            )
          }
        </Loaded>
        <Pager paging={paging} what="lines" />
      </div>
    </>
  );
}
