import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { allPages, call, type Page } from '../api.ts';
import { links } from '../navigation.ts';
import { formatSum, plural } from '../numbers.ts';
import { useResource } from '../resource.ts';
import { InOfficeZone } from '../routes/in-zone.tsx';
import { LinePicker } from '../routes/line-picker.tsx';
import { fetchLines } from '../routes/route.ts';
import { may } from '../session.ts';
import { addDays, formatDate, formatDay, isDate, periodOf, startOfDay, today } from '../time.ts';
import { Card } from '../ui/card.tsx';
import { Choice, Field } from '../ui/form.tsx';
import { Heading } from '../ui/heading.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { type Departure, type Summary, summaryOf } from './departure.ts';
import { DepartureTable } from './departure-table.tsx';

const DAYS_AHEAD = 7;

/** Pages of 500 departures that one look for trouble reads, however large the network. */
const ATTENTION_PAGES = 4;
const ATTENTION_REFRESH_MS = 300_000;

interface Props {
  readonly route?: string;
  readonly timeZone: string;
}

type Query = Record<string, string | undefined>;

async function fetchSummaries(query: Query): Promise<Page<Summary>> {
  if (may('inspect')) return call('GET', '/overview', { query });
  const { items, next } = await call<Page<Departure>>('GET', '/departures', { query: { ...query, limit: 100 } });
  const lineOf = await fetchLines(items.map(({ route }) => route));
  return { items: items.map((departure) => summaryOf({ departure, line: lineOf(departure.route) })), next };
}

async function fetchAttention({ route, timeZone }: Props): Promise<Page<Summary>> {
  const before = startOfDay(addDays(today(timeZone), DAYS_AHEAD), timeZone);
  const found: Summary[] = [];
  let next: string | undefined;
  for (let pages = 0; pages === 0 || (next && pages < ATTENTION_PAGES); pages++) {
    const page = await fetchSummaries({ route, before, attention: 'true', limit: '500', cursor: next });
    found.push(...page.items);
    next = page.next;
  }
  // A line whose fares could not be updated is one matter, however many departures it has.
  const failed = new Set<string>();
  const isNews = ({ route, attention }: Summary): boolean =>
    attention.join() !== 'solve-failed' || (!failed.has(route) && !!failed.add(route));
  return { items: found.filter(isNews).sort((a, b) => b.urgency - a.urgency), next };
}

function Attention(props: Props): JSX.Element {
  const resource = useResource(props.route ?? '', () => fetchAttention(props), { refreshMs: ATTENTION_REFRESH_MS });
  const count = resource.value && `${plural(resource.value.items.length, 'departure')} in the next ${DAYS_AHEAD} days`;
  return (
    <Card title="Needs attention" tools={<span class="note">{count}</span>}>
      <Loaded resource={resource} what="departures">
        {({ items, next }) => (
          <>
            {items.length === 0 && (
              <p class="muted">Nothing is nearly full, far ahead or behind, or at odds with its timetable.</p>
            )}
            {items.length > 0 && (
              <DepartureTable label="Departures that need attention" rows={items} pageSize={5} {...props} />
            )}
            {next && (
              <p class="note">Only the nearest departures were looked at. Choose a line or a day for the others.</p>
            )}
          </>
        )}
      </Loaded>
    </Card>
  );
}

function Nothing({ route }: Pick<Props, 'route'>): JSX.Element {
  return (
    <Empty title={route ? 'No departures from that day on' : 'No departures on this day'}>
      {may('change') &&
        (route ? (
          <a href={links.route(route)}>See the line's timetable.</a>
        ) : (
          <a href={links.start()}>Put lines on sale.</a>
        ))}
    </Empty>
  );
}

/** It keeps a date that is half typed, which a field that only mirrors `day` would lose. */
function DayField({ day, onPick }: { day: string; onPick(date: string): void }): JSX.Element {
  const [text, setText] = useState(day);
  useLayoutEffect(() => setText(day), [day]);
  function onInput(typed: string): void {
    setText(typed);
    if (isDate(typed)) onPick(typed);
  }
  return (
    <Field
      name="day"
      label="Date"
      hideLabel
      type="date"
      value={text}
      onInput={(event) => onInput(event.currentTarget.value)}
    />
  );
}

/** One day of all lines, or one line from that day on. */
function Schedule({ route, timeZone, day }: Props & { day: string }): JSX.Element {
  const [withDeparted, setWithDeparted] = useState(false);
  const { after, before } = periodOf(day, day, timeZone);
  const resource = useResource(`${route} ${day}`, async () =>
    route
      ? fetchSummaries({ route, after })
      : { items: await allPages((cursor) => fetchSummaries({ after, before, cursor })) },
  );
  const all = resource.value?.items ?? [];
  const toCome = all.filter(({ status }) => status !== 'departed');
  const canHide = day === today(timeZone) && toCome.length > 0 && toCome.length < all.length;
  const rows = canHide && !withDeparted ? toCome : all;
  const totals = [plural(all.length, 'departure'), formatSum(all.flatMap(({ revenue }) => revenue ?? []))];
  const title = route ? `From ${formatDate(day)}` : formatDate(day);
  const tabs = Array.from({ length: DAYS_AHEAD }, (_, i) => addDays(today(timeZone), i)).map(
    (date, i) => [['Today', 'Tomorrow'][i] ?? formatDay(date), links.departures(route, date)] as const,
  );
  return (
    <Card title={title} tools={<span class="note">{all.length > 0 && totals.filter(Boolean).join(' · ')}</span>}>
      <div class="days">
        <Tabs label="Days" tabs={tabs} current={links.departures(route, day)} />
        <DayField day={day} onPick={(date) => location.replace(links.departures(route, date))} />
      </div>
      {canHide && (
        <Choice type="checkbox" checked={withDeparted} onChange={() => setWithDeparted(!withDeparted)}>
          Also show the {all.length - toCome.length} that left earlier today
        </Choice>
      )}
      <Loaded resource={resource} what="departures">
        {(page: Page<Summary>) => (
          <>
            {rows.length === 0 ? (
              <Nothing route={route} />
            ) : (
              <DepartureTable
                label={`Departures: ${title}`}
                rows={rows}
                pageSize={50}
                timeZone={timeZone}
                day={route ? undefined : day}
              />
            )}
            {page.next && <p class="note">Choose a later date for more.</p>}
          </>
        )}
      </Loaded>
    </Card>
  );
}

export function DeparturesPage({ route, day = '' }: { route?: string; day?: string }): JSX.Element {
  return (
    <>
      <Heading title="Departures">
        {may('inspect') && (
          <div class="line-filter">
            {/* Replacing the address keeps the filter out of the browser's history. */}
            <LinePicker id={route} onPick={(id) => location.replace(links.departures(id, day))} />
          </div>
        )}
      </Heading>
      <InOfficeZone>
        {(timeZone) => (
          <>
            {may('inspect') && <Attention route={route} timeZone={timeZone} />}
            <Schedule route={route} timeZone={timeZone} day={isDate(day) ? day : today(timeZone)} />
          </>
        )}
      </InOfficeZone>
    </>
  );
}
