import type { JSX } from 'preact';
import { Badge } from '../ui/badge.tsx';
import type { RouteSummary } from './route.ts';

const LOOKS = { ready: ['Ready', 'good'], solving: ['Solving', 'info'], failed: ['Failed', 'danger'] } as const;

export function RouteBadge({ route }: { route: RouteSummary }): JSX.Element {
  return (
    <span role="status">
      <Badge look={LOOKS[route.status]} />
    </span>
  );
}

/** What an unready route means for its sales. */
export function RouteNotice({
  route: { status, revision, readyRevision, error },
}: {
  route: RouteSummary;
}): JSX.Element | null {
  if (status === 'ready') return null;
  return (
    <p class={`notice ${status === 'failed' ? 'danger' : 'info'}`}>
      {status === 'failed'
        ? `Revision ${revision} could not be solved: ${error}. `
        : `Revision ${revision} is being solved. `}
      {readyRevision ? `Fares come from revision ${readyRevision} meanwhile.` : 'There are no fares until it is ready.'}
    </p>
  );
}
