import type { JSX } from 'preact';
import { plural, sumOf } from '../numbers.ts';
import { useResource } from '../resource.ts';
import { type Line, tripName } from '../routes/route.ts';
import { Loaded } from '../ui/states.tsx';
import { fetchPassengers, whoIs } from './passengers.ts';

/** A warning of who is booked, before a change that they must hear of. */
export function Booked({ departure, line }: { departure: string; line: Line }): JSX.Element {
  const resource = useResource(departure, () => fetchPassengers(departure));
  return (
    <Loaded resource={resource} what="who is booked">
      {(parties) =>
        parties.length === 0 ? (
          <p class="notice">Nobody is booked.</p>
        ) : (
          <div class="notice warning stacked">
            <strong>
              {plural(sumOf(parties.map(({ seats }) => seats)), 'passenger')} booked. Fareline does not tell them.
            </strong>
            {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it. */}
            <ul class="scrolling" tabIndex={0} aria-label="Who is booked">
              {parties.map((party) => (
                <li key={party.booking}>
                  {[whoIs(party), party.contact, plural(party.seats, 'seat'), tripName(line, party)]
                    .filter(Boolean)
                    .join(' · ')}
                </li>
              ))}
            </ul>
          </div>
        )
      }
    </Loaded>
  );
}
