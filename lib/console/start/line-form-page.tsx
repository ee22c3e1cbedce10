import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { type Outline, startingRoute } from '../../gtfs/starting-route.ts';
import { ROUTE_LIMITS } from '../../route/limits.ts';
import type { Stop } from '../../route/schema.ts';
import { call, path } from '../api.ts';
import { idFrom, putNew } from '../ids.ts';
import { links } from '../navigation.ts';
import { parseWhole, sumOf } from '../numbers.ts';
import { forgetAll } from '../remembered.ts';
import { InOfficeZone } from '../routes/in-zone.tsx';
import { fromTo, nameOf } from '../routes/route.ts';
import { parseTime } from '../time.ts';
import { parseDaysAhead } from '../timetables/runs.tsx';
import { DEFAULT_DAYS_AHEAD, newRun } from '../timetables/timetable.ts';
import { Card } from '../ui/card.tsx';
import { Field, type Fields, Form, faultAt, required, Select, SubmitButton, useForm } from '../ui/form.tsx';
import { Heading } from '../ui/heading.tsx';
import { RemoveRow, useRows } from '../ui/rows.tsx';
import { announce } from '../ui/toast.tsx';
import { readWeekdays, WeekdayChoices } from '../ui/weekdays.tsx';
import { parseCurrency, parseFare, parseMinutes, stopNamed, suggestedFare } from './outline.ts';

/** Two stops by their places in the line, and the name of their fare's field. */
interface Pair {
  readonly first: number;
  readonly last: number;
  readonly field: string;
}

const pairsOf = (keys: readonly number[]): Pair[] =>
  keys.flatMap((from, first) =>
    keys.slice(first + 1).map((to, i) => ({ first, last: first + 1 + i, field: `fare-${from}-${to}` })),
  );

const parseTimes = (text: string): string[] => [
  ...new Set(
    required(text)
      .split(/[\s,;]+/)
      .filter(Boolean)
      .map(parseTime),
  ),
];

async function readOutline(fields: Fields, keys: readonly number[], timeZone: string): Promise<Outline> {
  const currency = fields.read('currency', parseCurrency);
  const seats = fields.read('seats', parseWhole(1, ROUTE_LIMITS.seats));
  const names = keys.map((key) => fields.read(`stop-${key}`, required));
  const legs = keys.slice(1).map((key) => fields.read(`minutes-${key}`, parseMinutes));
  const priced = pairsOf(keys).map((pair) => ({ ...pair, fare: fields.optional(pair.field, parseFare(currency)) }));
  if (priced.every(({ fare }) => fare === undefined)) throw faultAt(priced[0].field, 'Enter at least one fare.');
  const stops: Stop[] = [];
  for (const [i, name] of names.entries())
    stops.push({ ...(await stopNamed(name, stops)), minutesAfterStart: sumOf(legs.slice(0, i)) });
  return {
    name: fields.text('name') || `${nameOf(stops[0])} – ${nameOf(stops[stops.length - 1])}`,
    ...{ currency, timeZone, seats, stops },
    fares: priced.flatMap(({ first, last, fare }) => (fare ? { from: stops[first].id, to: stops[last].id, fare } : [])),
    daysOnSale: fields.read('daysAhead', parseDaysAhead),
    learn: true,
  };
}

function wayBack(outline: Outline): Outline {
  const whole = Number(outline.stops.at(-1)?.minutesAfterStart);
  const stops = outline.stops
    .toReversed()
    .map((stop) => ({ ...stop, minutesAfterStart: whole - Number(stop.minutesAfterStart) }));
  const fares = outline.fares.map(({ from, to, fare }) => ({ from: to, to: from, fare }));
  return { ...outline, name: `${nameOf(stops[0])} – ${nameOf(stops[stops.length - 1])}`, stops, fares };
}

function LineForm({ firstZone }: { firstZone: string }): JSX.Element {
  const rows = useRows([{}, {}]);
  const keys = rows.all.map(({ key }) => key);
  const [timeZone, setTimeZone] = useState(firstZone);
  const [texts, setTexts] = useState<Record<string, string>>({});
  const bound = (name: string) => ({
    name,
    value: texts[name] ?? '',
    onInput: (event: { currentTarget: HTMLInputElement }) => setTexts({ ...texts, [name]: event.currentTarget.value }),
  });
  /** The routes that this form has made. After a failure halfway, it may replace them. */
  const made = useRef(new Set<string>());

  const form = useForm(async (fields) => {
    const outline = await readOutline(fields, keys, timeZone);
    const [times, timesBack, weekdays] = [
      fields.read('times', parseTimes),
      fields.optional('timesBack', parseTimes),
      readWeekdays(fields),
    ];
    const id = idFrom(String(outline.name));
    const ways = [
      { id, outline, times },
      ...(timesBack ? [{ id: `${id}-back`, outline: wayBack(outline), times: timesBack }] : []),
    ];
    for (const way of ways) {
      const [resource, body] = [path`/routes/${way.id}`, startingRoute(way.outline)];
      await (made.current.has(way.id)
        ? call('PUT', resource, { body })
        : putNew(resource, body, 'A line has this name already.', 'name'));
      made.current.add(way.id);
      const runs = way.times.map((time) => newRun(way.id, { time, weekdays }));
      await call('PUT', `${resource}/timetable`, { body: { daysAhead: outline.daysOnSale, runs } });
    }
    forgetAll();
    location.hash = links.route(id);
    announce(ways.length > 1 ? 'The line is going on sale, in both directions.' : 'The line is going on sale.');
  });

  const number = (name: string): number => Number(texts[name]?.replace(',', '.'));
  const minutesOf = ({ first, last }: Pair): number =>
    sumOf(keys.slice(first + 1, last + 1).map((key) => number(`minutes-${key}`)));
  function fillFares(): void {
    const known = pairsOf(keys).flatMap((pair) =>
      number(pair.field) > 0 ? { fare: number(pair.field), minutes: minutesOf(pair) } : [],
    );
    const fares = pairsOf(keys).map((pair) => [
      pair.field,
      texts[pair.field] || suggestedFare(known, minutesOf(pair), (texts.currency ?? '').toUpperCase()),
    ]);
    setTexts({ ...texts, ...Object.fromEntries(fares) });
    if (fares.some(([, fare]) => !fare)) announce('Enter the minutes between all stops, and at least one fare, first.');
  }
  const stopLabel = (i: number): string => texts[`stop-${keys[i]}`]?.trim() || `Stop ${i + 1}`;
  const zones = [...new Set([firstZone, ...Intl.supportedValuesOf('timeZone')])].sort();

  return (
    <Form form={form}>
      <div class="columns">
        <Card title="Stops">
          {keys.map((key, i) => (
            <div key={key} class="form-row">
              <Field {...bound(`stop-${key}`)} label={`Stop ${i + 1}`} maxLength={ROUTE_LIMITS.textLength - 3} />
              {i > 0 && <Field {...bound(`minutes-${key}`)} label={`Minutes from stop ${i}`} inputMode="numeric" />}
              {keys.length > 2 && <RemoveRow name={`stop ${i + 1}`} onClick={() => rows.remove(key)} />}
            </div>
          ))}
          {keys.length < ROUTE_LIMITS.stops && (
            <button type="button" class="small add" onClick={() => rows.add({})}>
              Add a stop
            </button>
          )}
          <p class="note">Lines meet at stops of the same name.</p>
        </Card>
        <Card title="The line">
          <Field name="name" label="Name (optional)" placeholder={`${stopLabel(0)} – ${stopLabel(keys.length - 1)}`} />
          <div class="pair narrow">
            <Field name="seats" label="Seats in the vehicle" inputMode="numeric" />
            <Field {...bound('currency')} label="Currency" placeholder="EUR" maxLength={3} />
          </div>
          <Select
            label="Time zone"
            value={timeZone}
            options={zones.map((zone) => [zone, zone])}
            onChange={setTimeZone}
          />
        </Card>
      </div>
      <Card
        title="Usual fares"
        tools={
          <button type="button" class="small" onClick={fillFares}>
            Suggest the empty ones
          </button>
        }
      >
        <p class="note">
          As on your printed fare table. Fares will move around them. Empty means that the trip is not sold.
        </p>
        <div class="fare-grid">
          {pairsOf(keys).map(({ first, last, field }) => (
            <Field
              key={field}
              {...bound(field)}
              label={fromTo(stopLabel(first), stopLabel(last))}
              inputMode="decimal"
            />
          ))}
        </div>
      </Card>
      <Card title="Times">
        <div class="pair">
          <Field name="times" label="Leaves the first stop at" placeholder="08:00, 14:30" />
          <Field
            name="timesBack"
            label="Leaves on the way back at (optional)"
            hint="From the last stop, at the same fares."
          />
          <Field
            name="daysAhead"
            label="Days on sale ahead"
            inputMode="numeric"
            defaultValue={String(DEFAULT_DAYS_AHEAD)}
          />
        </div>
        <WeekdayChoices />
        <SubmitButton>Put on sale</SubmitButton>
      </Card>
    </Form>
  );
}

export function LineFormPage(): JSX.Element {
  return (
    <>
      <Heading
        title="Type in a line"
        back={['Put lines on sale', links.start()]}
        detail="Demand starts as a guess, and is learned from your sales."
      />
      <InOfficeZone>{(timeZone) => <LineForm firstZone={timeZone} />}</InOfficeZone>
    </>
  );
}
