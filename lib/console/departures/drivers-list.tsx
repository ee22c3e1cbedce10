import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { links } from '../navigation.ts';
import { plural, sumOf } from '../numbers.ts';
import { useResource } from '../resource.ts';
import { type Line, lineName, stopName } from '../routes/route.ts';
import { formatInstant, formatTime } from '../time.ts';
import { Heading } from '../ui/heading.tsx';
import { Loaded } from '../ui/states.tsx';
import { fetchDeparture, type OnLine } from './departure.ts';
import { fetchPassengers, type Passenger, whoIs } from './passengers.ts';

interface Call {
  readonly id: string;
  readonly time: string;
  readonly boarding: readonly Passenger[];
  readonly alighting: readonly Passenger[];
  /** As the vehicle leaves. */
  readonly aboard: number;
}

/** What a Letter page, which is shorter than A4, leaves below the heading: 232 mm. */
const PAGE_PIXELS = 877;

/** Columns, and sizes of type in points. A third column cuts names short, so it comes after smaller type. */
const LAYOUTS = [[11], [10, 9, 8, 7.5, 7, 6.5], [7, 6.5, 6]].flatMap((sizes, i) =>
  sizes.map((points) => ({ points, columns: i + 1 })),
);

/** Lays the sheet out for paper, in the first layout in which it fits one page. */
function fitToPage(sheet: HTMLElement): void {
  sheet.classList.add('paper');
  for (const { points, columns } of LAYOUTS) {
    Object.assign(sheet.style, { fontSize: `${points}pt`, columnCount: columns });
    if (sheet.offsetHeight <= PAGE_PIXELS) return;
  }
}

function fitToScreen(sheet: HTMLElement): void {
  sheet.classList.remove('paper');
  sheet.removeAttribute('style');
}

const seatsOf = (parties: readonly Passenger[]): number => sumOf(parties.map(({ seats }) => seats));

const counted = (party: Passenger): string => (party.seats > 1 ? ` ×${party.seats}` : '');

async function fetchCalls(id: string): Promise<OnLine & { calls: Call[] }> {
  const [{ departure, line }, passengers] = await Promise.all([fetchDeparture(id), fetchPassengers(id)]);
  const parties = passengers.sort((a, b) => whoIs(a).localeCompare(whoIs(b)));
  let aboard = 0;
  const calls = (departure.stops ?? []).map((stop, i, all): Call => {
    const boarding = parties.filter(({ from }) => from === stop.id);
    const alighting = parties.filter(({ to }) => to === stop.id);
    aboard += seatsOf(boarding) - seatsOf(alighting);
    const time = formatTime(i === all.length - 1 ? stop.arrivesAt : stop.leavesAt, line.timeZone);
    return { id: stop.id, time, boarding, alighting, aboard };
  });
  return { departure, line, calls };
}

function Stop({ call: { id, time, boarding, alighting, aboard }, line }: { call: Call; line: Line }): JSX.Element {
  return (
    <section>
      <h2>
        <span>
          {time} {stopName(line, id)}
        </span>
        <span class="counts">
          {seatsOf(alighting)} off · {seatsOf(boarding)} on · {aboard} aboard
        </span>
      </h2>
      {alighting.length > 0 && (
        <p class="alighting">
          <strong>Off:</strong>{' '}
          {alighting.map((party, i) => (
            <span key={party.booking}>
              <bdi>{whoIs(party)}</bdi>
              {counted(party)}
              {i < alighting.length - 1 && ', '}
            </span>
          ))}
        </p>
      )}
      {boarding.length > 0 && (
        <ul aria-label={`Boarding at ${stopName(line, id)}`}>
          {boarding.map((party) => (
            <li key={party.booking}>
              <span class="who">
                <bdi>{whoIs(party)}</bdi>
              </span>
              <strong>
                {counted(party)}
                {party.status === 'held' && ' unpaid'}
              </strong>
              <code>{party.code !== whoIs(party) && party.code}</code>
              <span class="to">
                to <bdi>{stopName(line, party.to)}</bdi>
              </span>
            </li>
          ))}
        </ul>
      )}
    </section>
  );
}

function Sheet({ calls, line }: { calls: readonly Call[]; line: Line }): JSX.Element {
  const sheet = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const leaving = new AbortController();
    const element = sheet.current as HTMLElement;
    addEventListener('beforeprint', () => fitToPage(element), { signal: leaving.signal });
    addEventListener('afterprint', () => fitToScreen(element), { signal: leaving.signal });
    return () => leaving.abort();
  }, []);
  return (
    <div ref={sheet} class="card sheet">
      {calls.map((call) => (
        <Stop key={call.id} call={call} line={line} />
      ))}
    </div>
  );
}

export function DriversList({ id }: { id: string }): JSX.Element {
  const resource = useResource(id, () => fetchCalls(id));
  const { value } = resource;
  const detail =
    value &&
    [
      lineName(value.line),
      plural(seatsOf(value.calls.flatMap(({ boarding }) => boarding)), 'passenger'),
      `as of ${formatInstant(new Date().toISOString(), value.line.timeZone)}`,
    ].join(' · ');
  return (
    <>
      <Heading
        title={`Driver's list${value ? `: ${formatInstant(value.departure.departsAt, value.line.timeZone)}` : ''}`}
        back={['The departure', links.departure(id)]}
        detail={detail}
      >
        <button type="button" class="primary" onClick={() => print()}>
          Print
        </button>
      </Heading>
      <Loaded resource={resource} what="the passengers">
        {(loaded) => <Sheet {...loaded} />}
      </Loaded>
    </>
  );
}
