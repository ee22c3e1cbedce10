// The journeys of a day, to choose one from. Selling and exchanging share them.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { InputError } from '../../common/input-error.ts';
import type { Money } from '../../common/money.ts';
import type { ShownJourney as Journey } from '../../sales/journeys/search.ts';
import { ApiError, allPages, call, isUndecided, type Page } from '../api.ts';
import { REASONS } from '../fares/reasons.ts';
import { formatMoney } from '../numbers.ts';
import { type Resource, useResource } from '../resource.ts';
import { dateOf, formatDate, formatMinutes, formatTime, periodOf } from '../time.ts';
import { Badge } from '../ui/badge.tsx';
import { Group } from '../ui/form.tsx';
import { Loaded } from '../ui/states.tsx';

export interface Search {
  readonly from: string;
  readonly to: string;
  readonly date: string;
  readonly timeZone: string;
  readonly passengers: Readonly<Record<string, number>>;
  /** Learning counts one customer once, however often the clerk searches for them. */
  readonly shopper: string;
}

export interface JourneyChoice {
  readonly search?: Search;
  readonly resource: Resource<Journey[] | null>;
  /** Only one that is on sale. */
  readonly chosen?: { readonly total: Money; readonly quotes: string[]; readonly journey: Journey };
  choose(journey: Journey): void;
}

function findJourneys({ date, timeZone, ...question }: Search): Promise<Journey[]> {
  const body = { ...question, ...periodOf(date, date, timeZone) };
  return allPages((cursor) => call<Page<Journey>>('POST', '/journeys', { body: { ...body, cursor } }));
}

const keyOf = ({ rides }: Journey): string => rides.map(({ departure, from }) => `${departure} ${from}`).join(' ');

/** The choice outlasts fresh fares for the same search. */
export function useJourneys(search?: Search): JourneyChoice {
  const key = JSON.stringify(search) ?? '';
  const resource = useResource(key, async () => (search ? findJourneys(search) : null), { once: true });
  const [picked, setPicked] = useState<string>();
  const journey = resource.value?.find((each) => keyOf(each) === picked);
  const quotes = journey?.rides.flatMap((ride) => (ride.available && ride.quote) || []) ?? [];
  return {
    search,
    resource,
    chosen: journey?.available && journey.total ? { journey, quotes, total: journey.total } : undefined,
    choose: (each) => setPicked(keyOf(each)),
  };
}

const UNANSWERED = 'No answer came, so this may or may not be done. Send it again: it will not be done twice.';

/** Sends a request that uses the chosen quotes. If the service refuses them, the fares are fetched anew. */
export async function withQuotes<Answer>(
  choices: readonly JourneyChoice[],
  send: () => Promise<Answer>,
): Promise<Answer> {
  try {
    return await send();
  } catch (cause) {
    if (isUndecided(cause)) throw new InputError(UNANSWERED, { cause });
    if (!(cause instanceof ApiError && [409, 410].includes(cause.status))) throw cause;
    for (const { resource } of choices) resource.reload();
    const why = cause.code === 'quote-expired' ? 'the fares were shown too long ago' : cause.message;
    throw new InputError(`Nothing was done: ${why}. The list now has the current fares.`, { cause });
  }
}

function Row({ journey, choice }: { journey: Journey; choice: JourneyChoice }): JSX.Element {
  const { rides, boardsAt, arrivesAt, total } = journey;
  const [start, end] = [rides[0].timeZone, rides[rides.length - 1].timeZone];
  const refusal = rides.find((ride) => !ride.available);
  const minutes = (from: string, to: string): string => formatMinutes((Date.parse(to) - Date.parse(from)) / 60_000);
  const way =
    rides.length === 1
      ? 'direct'
      : `change at ${rides[0].toName ?? rides[0].to}, with ${minutes(rides[0].arrivesAt, rides[1].boardsAt)} to wait`;
  return (
    <label class="journey">
      <input
        type="radio"
        name={JSON.stringify([choice.search?.from, choice.search?.to])}
        disabled={!journey.available}
        checked={choice.chosen?.journey === journey}
        onChange={() => choice.choose(journey)}
      />
      <span>
        <strong>
          {formatTime(boardsAt, start)} – {formatTime(arrivesAt, end)}
          {dateOf(arrivesAt, end) > dateOf(boardsAt, start) && ' (next day)'}
        </strong>{' '}
        <span class="note">
          {minutes(boardsAt, arrivesAt)}, {way}
        </span>
        <span class="note">{rides.map(({ route, routeName }) => routeName ?? route).join(', then ')}</span>
      </span>
      {refusal ? (
        <Badge look={[REASONS[refusal.reason][0], 'plain']} />
      ) : (
        <strong>{total && formatMoney(total)}</strong>
      )}
    </label>
  );
}

export function Journeys({ label, choice }: { label: string; choice: JourneyChoice }): JSX.Element | null {
  if (!choice.search) return null;
  return (
    <Group legend={`${label}, ${formatDate(choice.search.date)}`}>
      <Loaded resource={choice.resource} what="journeys">
        {(found) =>
          found?.length ? (
            found.map((journey) => <Row key={keyOf(journey)} journey={journey} choice={choice} />)
          ) : (
            <p class="notice">No journey between these stops is on sale for that day.</p>
          )
        }
      </Loaded>
    </Group>
  );
}
