import type { ComponentChildren, JSX } from 'preact';
import { ApiError } from '../api.ts';
import type { Resource } from '../resource.ts';

export function Empty({ title, children }: { title: string; children?: ComponentChildren }): JSX.Element {
  return (
    <div class="empty">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}

export const sentence = (text: string): string =>
  text.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase()).replace(/(?<![.!?])$/, '.');

export function Failure({ error, retry, stale }: { error: Error; retry(): void; stale?: boolean }): JSX.Element {
  const passing = error instanceof ApiError && error.code === 'route-not-ready';
  return (
    <div class={`notice ${passing ? 'warning' : 'danger'}`} role="alert">
      <span>
        {stale && 'What you see may be out of date. '}
        {sentence(error.message)}
      </span>
      <button type="button" onClick={retry}>
        Try again
      </button>
    </div>
  );
}

interface LoadedProps<Value> {
  readonly resource: Resource<Value>;
  /** As in "Loading fares". */
  readonly what: string;
  readonly children: (value: Value) => ComponentChildren;
}

/** Shows a resource in whichever state it is. */
export function Loaded<Value>({ resource: { value, error, reload }, what, children }: LoadedProps<Value>): JSX.Element {
  return (
    <>
      {error && <Failure error={error} retry={reload} stale={value !== undefined} />}
      {value === undefined && !error && (
        <p class="loading" role="status">
          Loading {what}…
        </p>
      )}
      {value !== undefined && children(value)}
    </>
  );
}
