import type { JSX } from 'preact';
import { NewDepartureDialog } from '../departures/settings-dialogs.tsx';
import { links } from '../navigation.ts';
import { plural } from '../numbers.ts';
import { useResource } from '../resource.ts';
import { formatMinutes } from '../time.ts';
import { AddStopDialog } from '../timetables/add-stop-dialog.tsx';
import { Conflicts } from '../timetables/conflicts.tsx';
import { Runs } from '../timetables/runs.tsx';
import { fetchTimetable } from '../timetables/timetable.ts';
import { Card } from '../ui/card.tsx';
import { Opener } from '../ui/dialog.tsx';
import { Heading } from '../ui/heading.tsx';
import { Loaded } from '../ui/states.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { Results } from './results.tsx';
import { Revisions } from './revisions.tsx';
import { fetchRoute, isSolving, lineOf, nameOf, type RouteDetails } from './route.ts';
import { RouteBadge, RouteNotice } from './status.tsx';
import { UsualFares } from './usual-fares.tsx';

interface PartProps {
  readonly details: RouteDetails;
  onChanged(): void;
}

function Stops({ details, onChanged }: PartProps): JSX.Element {
  const tools = (
    <Opener label="Add a stop" look="small" needs="change" onClosed={onChanged}>
      {(onClose) => <AddStopDialog details={details} onClose={onClose} />}
    </Opener>
  );
  return (
    <Card title="Stops" tools={tools}>
      <ol class="stops">
        {details.route.stops.map((stop) => (
          <li key={stop.id}>
            <span>{nameOf(stop)}</span>
            {stop.minutesAfterStart ? <span class="muted">+{formatMinutes(stop.minutesAfterStart)}</span> : null}
          </li>
        ))}
      </ol>
    </Card>
  );
}

function Service(props: PartProps): JSX.Element {
  const line = lineOf(props.details);
  const timetable = useResource(line.id, () => fetchTimetable(line.id), {
    waiting: (stored) => stored?.status === 'applying',
  });
  return (
    <>
      <Conflicts line={line} version={timetable.value} />
      <div class="split top">
        <Stops {...props} />
        <div class="stack">
          <Runs line={line} resource={timetable} />
          <UsualFares {...props} />
        </div>
      </div>
    </>
  );
}

export function RoutePage({ id, part }: { id: string; part?: string }): JSX.Element {
  const resource = useResource(id, () => fetchRoute(id), { waiting: isSolving });
  const { value: details, reload } = resource;
  const shown = part === 'results' || part === 'revisions' ? part : undefined;
  const tabs = [
    ['Timetable', links.route(id)],
    ['How it is doing', links.route(id, 'results')],
    ['Revisions', links.route(id, 'revisions')],
  ] as const;
  return (
    <>
      <Heading
        title={details ? nameOf(details) : 'Line'}
        back={['Lines', links.routes()]}
        badges={details && <RouteBadge route={details} />}
        detail={
          details &&
          `${plural(details.route.vehicle.seats, 'seat')} · ${details.route.currency} · ${details.route.timeZone} · ${id}`
        }
      >
        {details && (
          <>
            <Opener label="Extra departure" needs="change" onClosed={reload}>
              {(onClose) => <NewDepartureDialog details={details} onClose={onClose} />}
            </Opener>
            <a class="button" href={links.departures(id)}>
              View departures
            </a>
          </>
        )}
      </Heading>
      <Loaded resource={resource} what="the line">
        {(loaded) => (
          <>
            <Tabs label="This line" tabs={tabs} current={links.route(id, shown)} />
            <RouteNotice route={loaded} />
            {shown === undefined && <Service details={loaded} onChanged={reload} />}
            {shown === 'results' && <Results line={lineOf(loaded)} />}
            {shown === 'revisions' && <Revisions details={loaded} onChanged={reload} />}
          </>
        )}
      </Loaded>
    </>
  );
}
