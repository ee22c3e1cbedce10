import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { ListedFare } from '../../sales/quotes/fare-list.ts';
import { call, type Page, path } from '../api.ts';
import type { DepartureProps } from '../departures/departure.ts';
import { formatMoney, formatPrice, plural } from '../numbers.ts';
import { useResource } from '../resource.ts';
import { sameTrip, type Trip, tripName } from '../routes/route.ts';
import { useTripFilter } from '../routes/trip-filter.tsx';
import { Badge } from '../ui/badge.tsx';
import { Card } from '../ui/card.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Explanation } from './explanation.tsx';
import { REASONS } from './reasons.ts';

interface FareTableProps extends DepartureProps {
  readonly fares: readonly ListedFare[];
  readonly chosen?: Trip;
  onChoose(trip: Trip): void;
}

/** The rows are one group of radio buttons: a single stop for the Tab key, however many relations there are. */
function FareTable({ departure, line, fares, chosen, onChoose }: FareTableProps): JSX.Element {
  const limited = departure.overrides?.filter(({ minPrice, maxPrice }) => (minPrice ?? maxPrice) !== undefined) ?? [];
  return (
    <div class="fare-list">
      <table aria-label="Fares for one seat">
        <thead>
          <tr>
            <th scope="col">Trip</th>
            <th scope="col" class="number">
              A seat is worth
            </th>
            <th scope="col" class="number">
              Fare
            </th>
          </tr>
        </thead>
        <tbody>
          {fares.map((fare) => (
            <tr key={JSON.stringify([fare.from, fare.to])}>
              <td>
                <label>
                  <input type="radio" name="trip" checked={sameTrip(fare, chosen)} onChange={() => onChoose(fare)} />
                  <span>
                    {tripName(line, fare)}{' '}
                    {limited.some((override) => sameTrip(override, fare)) && <Badge look={['Limits', 'info']} />}
                  </span>
                </label>
              </td>
              <td class="number muted">
                {fare.opportunityCost === undefined ? '–' : formatPrice(fare.opportunityCost, line.currency)}
              </td>
              <td class="number">
                {fare.available ? (
                  <strong>{formatMoney(fare.price)}</strong>
                ) : (
                  <Badge look={[REASONS[fare.reason][0], fare.reason === 'protected' ? 'info' : 'plain']} />
                )}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function Fares(props: DepartureProps): JSX.Element {
  const { departure, line, version } = props;
  const fares = useResource(
    departure.id,
    () => call<Page<ListedFare>>('GET', path`/departures/${departure.id}/fares`),
    {
      version,
    },
  );
  const { shown, filters } = useTripFilter(line, fares.value?.items ?? []);
  const [picked, setPicked] = useState<Trip>();
  const chosen = shown.find((fare) => sameTrip(fare, picked)) ?? shown.at(0);

  return (
    <div class="split fares">
      <Card
        title="Fares now"
        tools={
          fares.value && (
            <span class="note" role="status">
              {plural(shown.length, 'trip')}
            </span>
          )
        }
      >
        <Loaded resource={fares} what="fares">
          {() => (
            <>
              {filters}
              {chosen ? (
                <FareTable {...props} fares={shown} chosen={chosen} onChoose={setPicked} />
              ) : (
                <Empty title="No trip between these stops" />
              )}
            </>
          )}
        </Loaded>
      </Card>
      {chosen && <Explanation {...props} trip={{ from: chosen.from, to: chosen.to }} />}
    </div>
  );
}
