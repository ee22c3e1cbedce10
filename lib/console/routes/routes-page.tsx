import type { JSX } from 'preact';
import { call } from '../api.ts';
import { links } from '../navigation.ts';
import { usePages } from '../resource.ts';
import { Opener } from '../ui/dialog.tsx';
import { Heading } from '../ui/heading.tsx';
import { Pager } from '../ui/pager.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { isSolving, type RouteSummary, routeName } from './route.ts';
import { RouteBadge } from './status.tsx';
import { UploadDialog } from './upload-dialog.tsx';

const COLUMNS: Column<RouteSummary>[] = [
  { title: 'Route', cell: (route) => <a href={links.route(route.id)}>{routeName(route)}</a> },
  { title: 'Id', cell: ({ id }) => <code>{id}</code> },
  { title: 'Status', cell: (route) => <RouteBadge route={route} /> },
  { title: 'Revision', kind: 'number', cell: ({ revision }) => revision },
  {
    title: 'Actions',
    kind: 'actions',
    cell: (route) => (
      <a href={links.departures(route.id)} aria-label={`Departures of ${routeName(route)}`}>
        Departures
      </a>
    ),
  },
];

export function RoutesPage(): JSX.Element {
  const routes = usePages<RouteSummary>(
    'routes',
    (cursor) => call('GET', '/routes', { query: { cursor, limit: 25 } }),
    {
      waiting: ({ items }) => items.some(isSolving),
    },
  );
  return (
    <>
      <Heading title="Routes" detail="Stops, seats and demand: all that fares are worked out from.">
        <Opener label="Upload route" look="primary" onClosed={routes.reload}>
          {(onClose) => <UploadDialog onClose={onClose} />}
        </Opener>
      </Heading>
      <div class="card">
        <Loaded resource={routes} what="routes">
          {({ items }) =>
            items.length === 0 ? (
              <Empty title="No routes yet">
                Upload a route's JSON file. <code>fareline import-gtfs</code> makes one from your timetable.
              </Empty>
            ) : (
              <Table label="Routes" rows={items} rowKey={({ id }) => id} columns={COLUMNS} />
            )
          }
        </Loaded>
        <Pager paging={routes.paging} what="routes" />
      </div>
    </>
  );
}
