import type { JSX } from 'preact';
import { Badge } from '../ui/badge.tsx';
import { sentence } from '../ui/states.tsx';
import type { RouteSummary } from './route.ts';

const LOOKS = {
  ready: ['Ready', 'good'],
  solving: ['Working out fares', 'info'],
  failed: ['Fares not updated', 'danger'],
} as const;

interface Props {
  readonly route: RouteSummary;
}

export const StatusBadge = ({ route }: Props): JSX.Element => <Badge look={LOOKS[route.status]} />;

export function RouteBadge({ route }: Props): JSX.Element {
  return (
    <span role="status">
      <StatusBadge route={route} />
    </span>
  );
}

/** What an unready route means for its sales. */
export function RouteNotice({ route: { status, revision, readyRevision, error = '' } }: Props): JSX.Element | null {
  if (status === 'ready') return null;
  return (
    <p class={`notice ${status === 'failed' ? 'danger' : 'info'}`}>
      The fares of revision {revision}{' '}
      {status === 'failed' ? `could not be worked out. ${sentence(error)} ` : 'are being worked out. '}
      {readyRevision
        ? `Those of revision ${readyRevision} are charged meanwhile.`
        : 'Nothing is sold until they are ready.'}
    </p>
  );
}
