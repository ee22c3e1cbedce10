import type { JSX } from 'preact';
import { useState } from 'preact/hooks';

export interface Rows<Row> {
  /** A row's key stays when others come and go, so it can be a part of its fields' names. */
  readonly all: readonly (Row & { readonly key: number })[];
  add(row: Row): void;
  remove(key: number): void;
}

/** The rows of a form that the user can add to and take from. */
export function useRows<Row extends object>(first: readonly Row[]): Rows<Row> {
  const [{ all, nextKey }, set] = useState({ all: first.map((row, key) => ({ ...row, key })), nextKey: first.length });
  return {
    all,
    add: (row) => set({ all: [...all, { ...row, key: nextKey }], nextKey: nextKey + 1 }),
    remove: (key) => set({ all: all.filter((row) => row.key !== key), nextKey }),
  };
}

/** The focus goes on to the form's button that adds a row, since this one is about to be gone. */
export function RemoveRow({ name, onClick }: { name: string; onClick(): void }): JSX.Element {
  return (
    <button
      type="button"
      class="quiet"
      aria-label={`Remove ${name}`}
      title="Remove"
      onClick={({ currentTarget }) => {
        currentTarget.form?.querySelector<HTMLElement>('.add')?.focus();
        onClick();
      }}
    >
      ✕
    </button>
  );
}
