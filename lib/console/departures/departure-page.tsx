import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { percent } from '../../text/quantities.ts';
import { call, path } from '../api.ts';
import { BookingDialog } from '../bookings/booking-dialog.tsx';
import { Bookings } from '../bookings/bookings.tsx';
import { Fares } from '../fares/fares.tsx';
import { links } from '../navigation.ts';
import { formatMoney, plural } from '../numbers.ts';
import { useResource } from '../resource.ts';
import { fetchRoute, type RouteDetails, routeName } from '../routes/route.ts';
import { formatInstant } from '../time.ts';
import { Figure } from '../ui/card.tsx';
import { Opener } from '../ui/dialog.tsx';
import { Heading } from '../ui/heading.tsx';
import { Loaded } from '../ui/states.tsx';
import type { Departure, DepartureProps } from './departure.ts';
import { Loads } from './loads.tsx';
import { ClosingDialog, SettingsDialog } from './settings-dialogs.tsx';
import { PaceBadge, SalesBadge, timeLeft } from './status.tsx';

async function fetchDeparture(id: string): Promise<{ departure: Departure; details: RouteDetails }> {
  const departure = await call<Departure>('GET', path`/departures/${id}/outlook`);
  return { departure, details: await fetchRoute(departure.route) };
}

function Summary({ departure }: DepartureProps): JSX.Element {
  const { loadFactor, expectedLoadFactor, loads, capacity, revenue, demandFactor = 1 } = departure;
  const expected =
    expectedLoadFactor === undefined
      ? 'Nothing to compare with'
      : `${percent(expectedLoadFactor)} load expected by now`;
  return (
    <dl class="figures tiles">
      <Figure name="Load" note={`${plural(capacity - Math.max(...loads), 'seat')} free on the fullest leg`}>
        {percent(loadFactor)}
      </Figure>
      <Figure name="Revenue" note="From confirmed bookings">
        {formatMoney(revenue)}
      </Figure>
      <Figure name="Pace" note={expected}>
        <PaceBadge departure={departure} />
      </Figure>
      <Figure name="Demand factor" note={demandFactor === 1 ? "The route's usual demand" : 'Set for this departure'}>
        {demandFactor}×
      </Figure>
    </dl>
  );
}

function Actions({ departure, route, onChanged }: DepartureProps): JSX.Element {
  return (
    <>
      <Opener label="Settings" onClosed={onChanged}>
        {(onClose) => <SettingsDialog departure={departure} route={route} onClose={onClose} />}
      </Opener>
      <Opener label={departure.closed ? 'Reopen sales' : 'Close sales'} onClosed={onChanged}>
        {(onClose) => <ClosingDialog departure={departure} route={route} onClose={onClose} />}
      </Opener>
      <Opener label="New booking" look="primary" onClosed={onChanged}>
        {(onClose) => <BookingDialog departure={departure} route={route} onClose={onClose} />}
      </Opener>
    </>
  );
}

export function DeparturePage({ id }: { id: string }): JSX.Element {
  const [version, setVersion] = useState(0);
  const resource = useResource(id, () => fetchDeparture(id), { version });
  const { departure, details } = resource.value ?? {};
  const props = departure &&
    details && { departure, route: details.route, version, onChanged: () => setVersion((last) => last + 1) };
  return (
    <>
      <Heading
        title={props ? formatInstant(departure.departsAt, details.route.timeZone) : id}
        back={['Departures', links.departures(departure?.route)]}
        badges={departure && <SalesBadge departure={departure} />}
        detail={
          props && (
            <>
              <a href={links.route(details.id)}>{routeName(details)}</a> · {timeLeft(departure)} ·{' '}
              {details.route.timeZone} · {id}
            </>
          )
        }
      >
        {props && <Actions {...props} />}
      </Heading>
      <Loaded resource={resource} what="the departure">
        {() =>
          props && (
            <>
              <Summary {...props} />
              <Loads {...props} />
              <Fares {...props} />
              <Bookings {...props} />
            </>
          )
        }
      </Loaded>
    </>
  );
}
