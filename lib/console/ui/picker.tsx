import type { JSX } from 'preact';
import { useEffect, useId, useLayoutEffect, useState } from 'preact/hooks';
import { Field } from './form.tsx';

export interface Option {
  readonly id: string;
  readonly label: string;
  /** Tells options of the same label apart. */
  readonly note?: string;
}

interface PickerProps<Item extends Option> {
  readonly name: string;
  readonly label: string;
  readonly placeholder?: string;
  readonly hint?: string;
  readonly chosen?: Option;
  search(text: string): Promise<readonly Item[]>;
  /** Undefined when the field is emptied. */
  onPick(item?: Item): void;
}

const TYPING_MS = 120;
const MOST_SHOWN = 30;

/** Until something is typed no option is marked, so that Enter in an emptied field picks nothing. */
const NONE = -1;

/** A choice among more than a menu can hold: type a part of a name, then pick. It asks for nothing until it is opened. */
export function Picker<Item extends Option>({ chosen, search, onPick, ...field }: PickerProps<Item>): JSX.Element {
  const id = useId();
  /** Undefined while it is closed. */
  const [typed, setTyped] = useState<string>();
  const [found, setFound] = useState<{ typed: string; items: readonly Item[]; error?: Error }>();
  const [active, setActive] = useState(NONE);
  useEffect(() => {
    if (typed === undefined) return;
    let wanted = true;
    const show = (items: readonly Item[], error?: Error): unknown => wanted && setFound({ typed, items, error });
    const timer = setTimeout(() => search(typed.trim()).then(show, (error) => show([], error)), TYPING_MS);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [typed]);
  useLayoutEffect(() => document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: 'nearest' }), [active]);

  const current = found?.typed === typed ? found : undefined;
  const items = current?.items.slice(0, MOST_SHOWN) ?? [];
  const isOpen = items.length > 0;
  function open(text?: string): void {
    setTyped(text);
    setActive(text ? 0 : NONE);
  }
  function pick(item?: Item): void {
    open(undefined);
    onPick(item);
  }
  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && typed === undefined) open('');
    else if (step && isOpen) setActive(Math.max(0, Math.min(items.length - 1, active + step)));
    else if (typed !== undefined && (event.key === 'Escape' || (event.key === 'Enter' && active === NONE)))
      open(undefined);
    else if (event.key === 'Enter' && typed !== undefined) isOpen && pick(items[active]);
    else return;
    event.preventDefault();
  }
  // Whoever types a name and moves on means the option that was marked.
  function onBlur(): void {
    if (typed && !current)
      void search(typed.trim()).then(
        ([first]) => first && onPick(first),
        () => {},
      );
    if (typed && isOpen) pick(items[active]);
    else open(undefined);
  }

  const more = (current?.items.length ?? 0) > items.length && 'Type more to see the others.';
  const remark = current && (current.error?.message ?? (isOpen ? more : 'Nothing has this name.'));
  return (
    <Field
      {...field}
      value={typed || (chosen?.label ?? '')}
      role="combobox"
      aria-autocomplete="list"
      aria-expanded={isOpen}
      aria-controls={isOpen ? id : undefined}
      aria-activedescendant={isOpen && active !== NONE ? `${id}-${active}` : undefined}
      onFocus={({ currentTarget }) => currentTarget.select()}
      onClick={() => typed === undefined && open('')}
      onInput={({ currentTarget: { value } }) => {
        open(value);
        if (value === '') onPick(undefined);
      }}
      onKeyDown={onKeyDown}
      onBlur={onBlur}
    >
      {current && (
        <div class="options">
          <div>
            {isOpen && (
              <div
                id={id}
                role="listbox"
                tabIndex={-1}
                aria-label={field.label}
                onMouseDown={(event) => event.preventDefault()}
              >
                {items.map((item, i) => (
                  // biome-ignore lint/a11y/useKeyWithClickEvents lint/a11y/useFocusableInteractive: the input keeps the focus and takes the keys.
                  <div
                    key={item.id}
                    id={`${id}-${i}`}
                    role="option"
                    aria-selected={i === active}
                    onClick={() => pick(item)}
                  >
                    {item.label}
                    {item.note && <span class="note">{item.note}</span>}
                  </div>
                ))}
              </div>
            )}
            {remark && (
              <p class="note" role="status">
                {remark}
              </p>
            )}
          </div>
        </div>
      )}
    </Field>
  );
}
