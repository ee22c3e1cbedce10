import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { outlineOf, revisedRoute } from '../../gtfs/merge.ts';
import { ROUTE_LIMITS } from '../../route/limits.ts';
import type { Route, Stop } from '../../route/schema.ts';
import type { Handover } from '../../timetables/handover.ts';
import { call, path } from '../api.ts';
import { digestOf, idFrom } from '../ids.ts';
import { links } from '../navigation.ts';
import { parseWhole, plural } from '../numbers.ts';
import { forgetAll } from '../remembered.ts';
import { nameOf, type RouteDetails } from '../routes/route.ts';
import { parseFare, parseMinutes, stopNamed, suggestedFare } from '../start/outline.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Field, type Fields, faultAt, Group, required, Select } from '../ui/form.tsx';
import { pause } from './timetable.ts';

const leaves = ({ minutesAfterStart = 0 }: Stop): number => minutesAfterStart;
const arrives = (stop: Stop): number => stop.arrivesAfterStart ?? leaves(stop);

const delayed = (stop: Stop, delay: number): Stop => ({
  ...stop,
  minutesAfterStart: leaves(stop) + delay,
  arrivesAfterStart: stop.arrivesAfterStart === undefined ? undefined : stop.arrivesAfterStart + delay,
});

/** The route with a stop after its stop number `after`, and with all that it has learned. */
async function readRoute(fields: Fields, route: Route, after: number): Promise<{ route: Route; stop: Stop }> {
  const name = fields.read('name', required);
  const minutesAfterStart = leaves(route.stops[after]) + fields.read('minutes', parseMinutes);
  const delay = fields.optional('delay', parseWhole(0, 1_440)) ?? 0;
  const later = route.stops.slice(after + 1).map((stop) => delayed(stop, delay));
  if (later.length > 0 && arrives(later[0]) < minutesAfterStart) {
    throw faultAt('minutes', `That is after it reaches ${nameOf(later[0])}. Enter less, or delay the later stops.`);
  }
  const prices = route.stops.map((_, i) => fields.optional(`fare-${i}`, parseFare(route.currency)));
  if (prices.every((fare) => fare === undefined)) throw faultAt('fare-0', 'Enter at least one fare.');

  const stop = { ...(await stopNamed(name, route.stops)), minutesAfterStart };
  const fares = route.stops.flatMap(({ id }, i) => {
    const [fare, [from, to]] = [prices[i], i <= after ? [id, stop.id] : [stop.id, id]];
    return fare === undefined ? [] : { from, to, fare };
  });
  const before = outlineOf(route);
  const stops = [...route.stops.slice(0, after + 1), stop, ...later];
  const revised = revisedRoute(route, before, { ...before, stops, fares: [...before.fares, ...fares] });
  return { route: revised, stop };
}

/** Repeats the request until it is done, and gives what it has moved and left. */
async function handOver(id: string, body: { to: string; route: Route }, onProgress: (text: string) => void) {
  const outcome = { moved: 0, left: 0 };
  for (let cursor: string | undefined; ; ) {
    const { status, moved, left, next } = await call<Handover>('POST', path`/routes/${id}/handover`, {
      body: { ...body, cursor },
    });
    outcome.moved += moved.length;
    outcome.left += left.length;
    if (status === 'done') return outcome;
    onProgress(status === 'solving' ? 'Working out the new fares…' : 'Moving the departures and their passengers…');
    cursor = next;
    if (!next) await pause();
  }
}

export function AddStopDialog({ details, onClose }: { details: RouteDetails; onClose(): void }): JSX.Element {
  const { route } = details;
  const { stops, currency } = route;
  const [after, setAfter] = useState(0);
  const [minutes, setMinutes] = useState('');
  const [typed, setTyped] = useState<Record<number, string>>({});
  const [progress, setProgress] = useState('');

  const stopOf = (id: string): Stop => stops.find((stop) => stop.id === id) as Stop;
  const known = outlineOf(route).fares.map(({ from, to, fare }) => ({
    fare,
    minutes: arrives(stopOf(to)) - leaves(stopOf(from)),
  }));
  const fareText = (stop: Stop, i: number): string =>
    typed[i] ??
    (Number(minutes) > 0
      ? suggestedFare(known, Math.abs(leaves(stops[after]) + Number(minutes) - leaves(stop)), currency)
      : '');

  async function add(fields: Fields): Promise<string> {
    const { route: revised, stop } = await readRoute(fields, route, after);
    const name = `${nameOf(details)} ${after === stops.length - 1 ? 'on to' : 'via'} ${nameOf(stop)}`;
    const to = [details.id.slice(0, 40), idFrom(nameOf(stop)).slice(0, 16), digestOf(JSON.stringify(revised))].join(
      '-',
    );
    const { moved, left } = await handOver(details.id, { to, route: { ...revised, name } }, setProgress).finally(() =>
      setProgress(''),
    );
    forgetAll();
    location.hash = links.route(to);
    const rest = left > 0 ? ` ${plural(left, 'departure')} could not, and stay on the old line.` : '';
    return `${nameOf(stop)} is on sale. ${plural(moved, 'booked or extra departure')} came along.${rest}`;
  }

  return (
    <Dialog title="Add a stop" submitLabel="Add stop" wide action={add} onClose={onClose}>
      <div class="pair">
        <Field
          name="name"
          label="Name of the stop"
          maxLength={ROUTE_LIMITS.textLength - 3}
          hint="Lines meet at stops of the same name."
        />
        <Select
          label="Comes after"
          value={String(after)}
          options={stops.map((stop, i) => [String(i), nameOf(stop)])}
          onChange={(i) => setAfter(Number(i))}
        />
      </div>
      <div class="pair">
        <Field
          name="minutes"
          label="Minutes from the stop before"
          inputMode="numeric"
          value={minutes}
          onInput={(event) => setMinutes(event.currentTarget.value)}
        />
        {after < stops.length - 1 && (
          <Field
            name="delay"
            label="Later stops are delayed by (minutes)"
            inputMode="numeric"
            placeholder="0"
            hint="Fareline does not tell those who are booked."
          />
        )}
      </div>
      <Group legend={`Usual fares (${currency})`}>
        <p class="note">They are suggested from the time on board. Empty means that the trip is not sold.</p>
        <div class="fare-grid">
          {stops.map((stop, i) => (
            <Field
              key={stop.id}
              name={`fare-${i}`}
              label={`${i <= after ? 'From' : 'To'} ${nameOf(stop)}`}
              inputMode="decimal"
              value={fareText(stop, i)}
              onInput={(event) => setTyped({ ...typed, [i]: event.currentTarget.value })}
            />
          ))}
        </div>
      </Group>
      <p class="note">
        This makes a new line, which takes over the timetable, the rules and all passengers, whose tickets stay valid.
        The old line keeps its past departures.
      </p>
      <p class="muted" role="status">
        {progress}
      </p>
    </Dialog>
  );
}
