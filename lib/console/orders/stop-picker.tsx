import type { JSX } from 'preact';
import type { ListedStop } from '../../network/stops.ts';
import { call, type Page } from '../api.ts';
import { nameOf } from '../routes/route.ts';
import { type Option, Picker } from '../ui/picker.tsx';

export interface StopOption extends Option {
  readonly timeZone: string;
}

async function search(text: string): Promise<StopOption[]> {
  const query = { q: text, limit: 50 };
  const { items } = await call<Page<ListedStop>>('GET', '/stops', { query });
  return items.map((stop) => ({
    id: stop.id,
    label: nameOf(stop),
    note: items.some((other) => other !== stop && nameOf(other) === nameOf(stop)) ? stop.id : undefined,
    timeZone: stop.timeZone,
  }));
}

interface StopPickerProps {
  readonly name: string;
  readonly label: string;
  readonly chosen?: StopOption;
  onPick(stop?: StopOption): void;
}

export const StopPicker = (props: StopPickerProps): JSX.Element => (
  <Picker {...props} placeholder="Type a stop's name" search={search} />
);
