import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { ListedFare } from '../../sales/quotes/fare-list.ts';
import { call, type Page, path } from '../api.ts';
import type { DepartureProps } from '../departures/departure.ts';
import { formatMoney, formatPrice, plural } from '../numbers.ts';
import { useResource } from '../resource.ts';
import { type Journey, journeyName, sameJourney, stopOptions } from '../routes/route.ts';
import { Badge } from '../ui/badge.tsx';
import { Card } from '../ui/card.tsx';
import { Select } from '../ui/form.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Explanation } from './explanation.tsx';
import { REASONS } from './reasons.ts';

interface FareTableProps extends DepartureProps {
  readonly fares: readonly ListedFare[];
  readonly chosen?: Journey;
  onChoose(journey: Journey): void;
}

/** The rows are one group of radio buttons: a single stop for the Tab key, however many relations there are. */
function FareTable({ departure, route, fares, chosen, onChoose }: FareTableProps): JSX.Element {
  const limited = departure.overrides?.filter(({ minPrice, maxPrice }) => (minPrice ?? maxPrice) !== undefined) ?? [];
  return (
    <div class="fare-list">
      <table aria-label="Fares for one seat">
        <thead>
          <tr>
            <th scope="col">Relation</th>
            <th scope="col" class="number">
              Opportunity cost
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
                  <input
                    type="radio"
                    name="relation"
                    checked={sameJourney(fare, chosen)}
                    onChange={() => onChoose(fare)}
                  />
                  <span>
                    {journeyName(route, fare)}{' '}
                    {limited.some((override) => sameJourney(override, fare)) && <Badge look={['Limits', 'info']} />}
                  </span>
                </label>
              </td>
              <td class="number muted">
                {fare.opportunityCost === undefined ? '–' : formatPrice(fare.opportunityCost, route.currency)}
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
  const { departure, route, version } = props;
  const fares = useResource(
    departure.id,
    () => call<Page<ListedFare>>('GET', path`/departures/${departure.id}/fares`),
    {
      version,
    },
  );
  const [filter, setFilter] = useState({ from: '', to: '' });
  const [picked, setPicked] = useState<Journey>();

  const all = fares.value?.items ?? [];
  const shown = all.filter(({ from, to }) => ['', from].includes(filter.from) && ['', to].includes(filter.to));
  const chosen = shown.find((fare) => sameJourney(fare, picked)) ?? shown.at(0);
  const stopFilter = (label: string, end: keyof Journey): JSX.Element => (
    <Select
      label={label}
      value={filter[end]}
      options={[
        ['', 'Any stop'],
        ...stopOptions(
          route,
          all.map((fare) => fare[end]),
        ),
      ]}
      onChange={(stop) => setFilter({ ...filter, [end]: stop })}
    />
  );

  return (
    <div class="split fares">
      <Card
        title="Fares now"
        tools={
          fares.value && (
            <span class="note" role="status">
              {plural(shown.length, 'relation')}
            </span>
          )
        }
      >
        <Loaded resource={fares} what="fares">
          {() => (
            <>
              <div class="filters">
                {stopFilter('From', 'from')}
                {stopFilter('To', 'to')}
              </div>
              {chosen ? (
                <FareTable {...props} fares={shown} chosen={chosen} onChoose={setPicked} />
              ) : (
                <Empty title="No relation between these stops" />
              )}
            </>
          )}
        </Loaded>
      </Card>
      {chosen && <Explanation {...props} journey={{ from: chosen.from, to: chosen.to }} />}
    </div>
  );
}
