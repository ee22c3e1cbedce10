import type { JSX } from 'preact';
import { DemandCurve } from '../../route/demand.ts';
import type { Route } from '../../route/schema.ts';
import { call, path } from '../api.ts';
import { links } from '../navigation.ts';
import { formatCount, plural } from '../numbers.ts';
import { useResource } from '../resource.ts';
import { formatHours } from '../time.ts';
import { Card, Figure } from '../ui/card.tsx';
import { Dialog, Opener } from '../ui/dialog.tsx';
import { Heading } from '../ui/heading.tsx';
import { Loaded } from '../ui/states.tsx';
import { Revisions } from './revisions.tsx';
import { fetchRoute, isSolving, type RouteDetails, routeName, stopName } from './route.ts';
import { RouteBadge, RouteNotice } from './status.tsx';
import { UploadDialog } from './upload-dialog.tsx';

function Summary({ route }: { route: Route }): JSX.Element {
  const demand = new DemandCurve(route.demand);
  return (
    <dl class="figures tiles">
      <Figure name="Seats" note={`Fares in ${route.currency}`}>
        {formatCount(route.vehicle.seats)}
      </Figure>
      <Figure name="Relations" note={`Between ${plural(route.stops.length, 'stop')}`}>
        {formatCount(route.relations.length)}
      </Figure>
      <Figure name="Clients a departure" note={`Expected to ask over ${formatHours(demand.horizonHours)}`}>
        {formatCount(demand.total)}
      </Figure>
      <Figure name="Learning" note={route.learn ? 'Refitted from its own quotes' : 'Changes only when you do'}>
        {route.learn ? 'On' : 'Off'}
      </Figure>
    </dl>
  );
}

function Stops({ route }: { route: Route }): JSX.Element {
  return (
    <Card title="Stops">
      <ol class="stops">
        {route.stops.map(({ id, minutesAfterStart }) => (
          <li key={id}>
            <span>{stopName(route, id)}</span>
            {minutesAfterStart ? <span class="muted">+{formatCount(minutesAfterStart)} min</span> : null}
          </li>
        ))}
      </ol>
    </Card>
  );
}

function RecomputeDialog({ details, onClose }: { details: RouteDetails; onClose(): void }): JSX.Element {
  const recompute = async (): Promise<string> => {
    await call('POST', path`/routes/${details.id}/recompute`);
    return 'Recomputation started.';
  };
  return (
    <Dialog title="Recompute this route?" submitLabel="Recompute" action={recompute} onClose={onClose}>
      <p>
        This does now what the schedule does: it solves the route again if its table is missing or its last solve failed
        {details.route.learn && ', and refits it from its quotes'}. Sales go on meanwhile.
      </p>
    </Dialog>
  );
}

export function RoutePage({ id }: { id: string }): JSX.Element {
  const resource = useResource(id, () => fetchRoute(id), { waiting: isSolving });
  const { value: details, reload } = resource;
  return (
    <>
      <Heading
        title={details ? routeName(details) : id}
        back={['Routes', links.routes()]}
        badges={details && <RouteBadge route={details} />}
        detail={details && `${id} · revision ${details.revision} · ${details.route.timeZone}`}
      >
        {details && (
          <>
            <a class="button" href={links.departures(id)}>
              View departures
            </a>
            <Opener label="Recompute" onClosed={reload}>
              {(onClose) => <RecomputeDialog details={details} onClose={onClose} />}
            </Opener>
            <Opener label="New revision" look="primary" onClosed={reload}>
              {(onClose) => <UploadDialog current={details} onClose={onClose} />}
            </Opener>
          </>
        )}
      </Heading>
      <Loaded resource={resource} what="the route">
        {(loaded) => (
          <>
            <RouteNotice route={loaded} />
            <Summary route={loaded.route} />
            <div class="split">
              <Stops route={loaded.route} />
              <Revisions details={loaded} onChanged={reload} />
            </div>
          </>
        )}
      </Loaded>
    </>
  );
}
