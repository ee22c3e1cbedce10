import type { JSX } from 'preact';
import { listAll } from '../api.ts';
import { plural } from '../numbers.ts';
import { remembered } from '../remembered.ts';
import { useResource } from '../resource.ts';
import { type Option, Picker } from '../ui/picker.tsx';
import { fetchLine, fromTo, lineName, nameOf, type RouteSummary } from './route.ts';

const byName = new Intl.Collator('en', { numeric: true }).compare;

export const listRoutes = async (): Promise<RouteSummary[]> =>
  (await listAll<RouteSummary>('/routes')).sort((a, b) => byName(nameOf(a), nameOf(b)));

const knownRoutes = remembered(listRoutes);

/** Unicode takes no accent off the letters with a stroke. */
const folded = (text: string): string =>
  text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/\p{Mark}/gu, '')
    .replace(/[łđøı]/g, (letter) => 'ldoi'['łđøı'.indexOf(letter)]);

/** Those that have every word, whatever its case and accents. */
export function matching(routes: readonly RouteSummary[], text: string): RouteSummary[] {
  const words = folded(text).split(/\s+/);
  return routes.filter(({ id, name, firstStop, lastStop }) => {
    const known = folded([id, name, firstStop?.name, lastStop?.name].join(' '));
    return words.every((word) => known.includes(word));
  });
}

/** What tells routes of the same name apart. */
export const courseOf = ({ id, firstStop, lastStop, stopCount }: RouteSummary): string =>
  firstStop && lastStop && stopCount
    ? `${fromTo(nameOf(firstStop), nameOf(lastStop))} · ${plural(stopCount, 'stop')} · ${id}`
    : id;

const search = async (text: string): Promise<Option[]> =>
  matching(await knownRoutes(), text).map((route) => ({ id: route.id, label: nameOf(route), note: courseOf(route) }));

interface LinePickerProps {
  readonly label?: string;
  readonly placeholder?: string;
  readonly id?: string;
  onPick(id?: string): void;
}

export function LinePicker({ label = 'Line', placeholder = 'All lines', id, onPick }: LinePickerProps): JSX.Element {
  const { value: line } = useResource(id ?? '', async () => (id ? fetchLine(id) : null), { once: true });
  const chosen = id ? { id, label: line ? lineName(line) : id } : undefined;
  return (
    <Picker
      name="line"
      label={label}
      placeholder={placeholder}
      chosen={chosen}
      search={search}
      onPick={(item) => onPick(item?.id)}
    />
  );
}
