import type { JSX } from 'preact';
import { percent } from '../../text/quantities.ts';
import { call, listAll, path } from '../api.ts';
import { links } from '../navigation.ts';
import { formatMoney } from '../numbers.ts';
import { usePages, useResource } from '../resource.ts';
import { fetchRoute, isSolving, type RouteDetails, type RouteSummary, routeName } from '../routes/route.ts';
import { RouteNotice } from '../routes/status.tsx';
import { formatInstant, startOfDay } from '../time.ts';
import { Opener } from '../ui/dialog.tsx';
import { Field, Select } from '../ui/form.tsx';
import { Heading } from '../ui/heading.tsx';
import { Pager } from '../ui/pager.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import type { Departure } from './departure.ts';
import { NewDepartureDialog } from './settings-dialogs.tsx';
import { LoadMeter, PaceBadge, SalesBadge, timeLeft } from './status.tsx';

const columnsIn = (timeZone: string): Column<Departure>[] => [
  {
    title: 'Departs',
    cell: (departure) => (
      <>
        <a href={links.departure(departure.id)}>{formatInstant(departure.departsAt, timeZone)}</a>
        <span class="note">
          {timeLeft(departure)} · {departure.id}
        </span>
      </>
    ),
  },
  { title: 'Sales', cell: (departure) => <SalesBadge departure={departure} /> },
  { title: 'Load', cell: (departure) => <LoadMeter departure={departure} /> },
  {
    title: 'Expected',
    kind: 'number',
    cell: ({ expectedLoadFactor }) => (expectedLoadFactor === undefined ? '–' : percent(expectedLoadFactor)),
  },
  { title: 'Pace', cell: (departure) => <PaceBadge departure={departure} /> },
  { title: 'Revenue', kind: 'number', cell: ({ revenue }) => formatMoney(revenue) },
];

function Timetable({ details, day }: { details: RouteDetails; day: string }): JSX.Element {
  const { timeZone } = details.route;
  const after = startOfDay(day, timeZone);
  const departures = usePages<Departure>(
    `${details.id} ${after}`,
    (cursor) => call('GET', path`/routes/${details.id}/outlook`, { query: { after, cursor, limit: 20 } }),
    { version: details.status },
  );
  return (
    <>
      <RouteNotice route={details} />
      <Loaded resource={departures} what="departures">
        {({ items }) =>
          items.length === 0 ? (
            <Empty title={after ? 'No departures from that day on' : 'No upcoming departures'}>
              Add one with New departure, or a whole timetable with <code>fareline push --departures</code>.
            </Empty>
          ) : (
            <Table label="Departures" rows={items} rowKey={({ id }) => id} columns={columnsIn(timeZone)} />
          )
        }
      </Loaded>
      <Pager paging={departures.paging} what="departures" />
    </>
  );
}

export function DeparturesPage({ routeId, day }: { routeId?: string; day: string }): JSX.Element {
  const routes = useResource('routes', () => listAll<RouteSummary>('/routes'));
  const id = routeId ?? routes.value?.[0]?.id;
  const chosen = useResource(id ?? '', async () => (id ? fetchRoute(id) : undefined), {
    waiting: (details) => details !== undefined && isSolving(details),
  });
  const details = chosen.value;
  // Replacing the address keeps the filters out of the browser's history.
  const show = (route?: string, from?: string): void => location.replace(links.departures(route, from));

  return (
    <>
      <Heading title="Departures" detail={details ? `Times are in ${details.route.timeZone}.` : '\u00a0'}>
        {details && (
          <Opener label="New departure" look="primary" onClosed={chosen.reload}>
            {(onClose) => <NewDepartureDialog details={details} onClose={onClose} />}
          </Opener>
        )}
      </Heading>
      <div class="card">
        <Loaded resource={routes} what="routes">
          {(all) =>
            id === undefined ? (
              <Empty title="No routes yet">
                Departures run on a route. <a href={links.routes()}>Upload one first.</a>
              </Empty>
            ) : (
              <>
                <div class="filters wide-first">
                  <Select
                    label="Route"
                    value={id}
                    options={all.map((route) => [
                      route.id,
                      route.name ? `${routeName(route)} (${route.id})` : route.id,
                    ])}
                    onChange={(route) => show(route, day)}
                  />
                  <Field
                    name="day"
                    label="From date"
                    type="date"
                    defaultValue={day}
                    onInput={(event) => show(id, event.currentTarget.value)}
                  />
                </div>
                <Loaded resource={chosen} what="departures">
                  {(loaded) => loaded && <Timetable details={loaded} day={day} />}
                </Loaded>
              </>
            )
          }
        </Loaded>
      </div>
    </>
  );
}
