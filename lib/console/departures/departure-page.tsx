import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call, path } from '../api.ts';
import { BookingDialog } from '../bookings/booking-dialog.tsx';
import { Bookings } from '../bookings/bookings.tsx';
import { Fares } from '../fares/fares.tsx';
import { links } from '../navigation.ts';
import { formatMoney } from '../numbers.ts';
import { useResource } from '../resource.ts';
import { fromTo, lineName, nameOf } from '../routes/route.ts';
import { may } from '../session.ts';
import { dateOf, formatInstant } from '../time.ts';
import { SettleDialog } from '../timetables/conflicts.tsx';
import { Figure } from '../ui/card.tsx';
import { Opener } from '../ui/dialog.tsx';
import { Heading } from '../ui/heading.tsx';
import { Loaded, sentence } from '../ui/states.tsx';
import { CancelDialog } from './cancel-dialog.tsx';
import { type DepartureProps, fetchDeparture, type OnLine, type Summary, summaryOf } from './departure.ts';
import { Loads } from './loads.tsx';
import { ClosingDialog, DemandDialog, RetimeDialog, VehicleDialog } from './settings-dialogs.tsx';
import { PaceBadge, SalesBadge, timeLeft } from './status.tsx';

type PageProps = DepartureProps & { readonly summary: Summary };

const PACES = {
  ahead: 'Far more sold than is usual by now',
  behind: 'Far less sold than is usual by now',
  usual: 'About as much sold as is usual by now',
  'too-new': 'Too few have asked so far',
};

async function fetchPage(id: string): Promise<OnLine & { summary: Summary }> {
  const [found, summary] = await Promise.all([
    fetchDeparture(id),
    may('inspect') ? call<Summary>('GET', path`/departures/${id}/overview`) : undefined,
  ]);
  return { ...found, summary: summary ?? summaryOf(found) };
}

function Tiles({ departure, summary }: PageProps): JSX.Element {
  const { fullest, capacity, revenue, pace } = summary;
  const { demandFactor = 1, inferredDemandFactor = demandFactor } = departure;
  const leg =
    fullest.seats > 0 ? `On the fullest leg, ${fromTo(nameOf(fullest.from), nameOf(fullest.to))}` : 'None yet';
  return (
    <dl class="figures tiles">
      <Figure name="Seats sold" note={leg}>
        {fullest.seats} of {capacity}
      </Figure>
      {revenue && (
        <>
          <Figure name="Revenue" note="Tickets sold, less refunds">
            {formatMoney(revenue)}
          </Figure>
          <Figure name="Pace" note={pace ? PACES[pace] : 'It is not on sale'}>
            <PaceBadge summary={summary} />
          </Figure>
          <Figure
            name="Demand"
            note={`Of the line's usual${demandFactor === 1 ? '' : `; you expect ${demandFactor}×`}`}
          >
            {inferredDemandFactor.toFixed(1)}×
          </Figure>
        </>
      )}
    </dl>
  );
}

function Notices({ departure, line, summary: { conflict, routeError }, onChanged }: PageProps): JSX.Element {
  return (
    <>
      {conflict && (
        <div class="notice danger">
          <span>This departure differs from its timetable. {sentence(conflict)}</span>
          <Opener label="Settle" look="small" needs="change" onClosed={onChanged}>
            {(onClose) => <SettleDialog line={line} departure={departure.id} onClose={onClose} />}
          </Opener>
        </div>
      )}
      {routeError && <p class="notice danger">The line's fares could not be updated. {sentence(routeError)}</p>}
      {departure.warnings?.map((warning) => (
        <p key={warning} class="notice warning" role="status">
          {sentence(warning)}
        </p>
      ))}
    </>
  );
}

function Changes({ departure, line, onChanged }: DepartureProps): JSX.Element {
  const dialogs = [
    ['Change vehicle', VehicleDialog],
    ['Retime', RetimeDialog],
    ['Expected demand', DemandDialog],
    [departure.closed ? 'Reopen sales' : 'Close sales', ClosingDialog],
    ['Cancel departure', CancelDialog],
  ] as const;
  return (
    <div class="row toolbar">
      {!departure.cancelled &&
        dialogs.map(([label, Change]) => (
          <Opener key={Change} label={label} look="small" needs="change" onClosed={onChanged}>
            {(onClose) => <Change departure={departure} line={line} onClose={onClose} />}
          </Opener>
        ))}
      <a href={links.history(`departures/${departure.id}`)}>Who changed what</a>
    </div>
  );
}

function Actions({ departure, line, onChanged }: DepartureProps): JSX.Element | false {
  if (departure.cancelled) {
    return (
      may('change') && (
        <a class="button" href={links.departure(departure.id, 'tell')}>
          Whom to tell
        </a>
      )
    );
  }
  return (
    <>
      {may('listPassengers') && (
        <a class="button" href={links.departure(departure.id, 'passengers')}>
          Driver's list
        </a>
      )}
      <Opener label="New booking" look="primary" needs="sell" onClosed={onChanged}>
        {(onClose) => <BookingDialog departure={departure} line={line} onClose={onClose} />}
      </Opener>
    </>
  );
}

export function DeparturePage({ id }: { id: string }): JSX.Element {
  const [version, setVersion] = useState(0);
  const resource = useResource(id, () => fetchPage(id), { version });
  const props = resource.value && { ...resource.value, version, onChanged: () => setVersion((last) => last + 1) };
  if (!props) {
    return (
      <>
        <Heading title="Departure" back={['Departures', links.departures()]} />
        <Loaded resource={resource} what="the departure">
          {() => null}
        </Loaded>
      </>
    );
  }
  const { departure, line, summary } = props;
  return (
    <>
      <Heading
        title={formatInstant(departure.departsAt, line.timeZone)}
        back={['Departures', links.departures(undefined, dateOf(departure.departsAt, line.timeZone))]}
        badges={<SalesBadge summary={summary} />}
        detail={
          <>
            {may('inspect') ? <a href={links.route(line.id)}>{lineName(line)}</a> : lineName(line)} ·{' '}
            {timeLeft(departure.departsAt)} · {line.timeZone} · {id}
          </>
        }
      >
        <Actions {...props} />
      </Heading>
      <Loaded resource={resource} what="the departure">
        {() => (
          <>
            {may('inspect') && <Changes {...props} />}
            <Notices {...props} />
            <Tiles {...props} />
            <Loads {...props} />
            {may('inspect') && !departure.cancelled && <Fares {...props} />}
            {may('listPassengers') && <Bookings {...props} />}
          </>
        )}
      </Loaded>
    </>
  );
}
