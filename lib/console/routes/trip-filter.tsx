import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Select } from '../ui/form.tsx';
import { type Line, stopOptions, type Trip } from './route.ts';

/** Narrows a line's trips, of which 33 stops make 528, by where they start and end. `key` names the choice. */
export function useTripFilter<Item extends Trip>(
  line: Pick<Line, 'stops'>,
  trips: readonly Item[],
): { shown: Item[]; key: string; filters: JSX.Element } {
  const [filter, setFilter] = useState({ from: '', to: '' });
  const menu = (label: string, end: keyof Trip): JSX.Element => {
    const ids = trips.map((trip) => trip[end]);
    return (
      <Select
        label={label}
        value={filter[end]}
        options={[['', 'Any stop'], ...stopOptions(line, ids)]}
        onChange={(stop) => setFilter({ ...filter, [end]: stop })}
      />
    );
  };
  return {
    shown: trips.filter(({ from, to }) => ['', from].includes(filter.from) && ['', to].includes(filter.to)),
    key: JSON.stringify(filter),
    filters: (
      <div class="filters">
        {menu('From', 'from')}
        {menu('To', 'to')}
      </div>
    ),
  };
}
