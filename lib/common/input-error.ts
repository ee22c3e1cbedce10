/** One thing that is wrong with an input. `path` is the place, such as `relations[3].from`; empty for the whole. */
export interface Issue {
  readonly path: string;
  readonly message: string;
}

const MOST_ISSUES = 20;

/** Input that its author can mend. The message has one line for each issue, after the `source` (a file) if known. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
  readonly issues: readonly Issue[];

  constructor(issues: string | readonly Issue[], options: { source?: string; cause?: unknown } = {}) {
    const all = typeof issues === 'string' ? [{ path: '', message: issues }] : issues;
    const shown = all.slice(0, MOST_ISSUES);
    const lines = shown.map(({ path, message }) => [options.source, path, message].filter(Boolean).join(': '));
    if (all.length > shown.length) lines.push('and more');
    super(lines.join('\n'), options.cause === undefined ? undefined : { cause: options.cause });
    this.issues = shown;
  }
}

/** A value as a message shows it: quoted, and cut short, since it may be anything that a user sent. */
export function show(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'object' && value !== null) return 'an object';
  if (typeof value !== 'string') return String(value);
  return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
}

/** `['relations', 3, 'from']` as `relations[3].from`. */
export function formatPath(path: readonly PropertyKey[]): string {
  const step = (key: PropertyKey): string =>
    typeof key === 'string' && /^[A-Za-z_$][\w$]{0,59}$/.test(key) ? `.${key}` : `[${show(key)}]`;
  return path.map(step).join('').replace(/^\./, '');
}
