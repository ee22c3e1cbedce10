import type { JSX } from 'preact';
import { call, path } from '../api.ts';
import { usePages } from '../resource.ts';
import { formatInstant } from '../time.ts';
import { Badge } from '../ui/badge.tsx';
import { Card } from '../ui/card.tsx';
import { Dialog, Opener } from '../ui/dialog.tsx';
import { Pager } from '../ui/pager.tsx';
import { Loaded } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import type { RouteDetails } from './route.ts';

interface Revision {
  readonly revision: number;
  readonly author: 'operator' | 'learning';
  readonly createdAt: string;
  readonly restoredFrom?: number;
}

function RestoreDialog(props: { details: RouteDetails; revision: number; onClose(): void }): JSX.Element {
  const { details, revision, onClose } = props;
  const restore = async (): Promise<string> => {
    const resource = path`/routes/${details.id}/revisions/${revision}/restore`;
    const made = await call<{ revision: number }>('POST', resource, { headers: { 'if-match': details.etag } });
    return `Revision ${revision} restored as revision ${made.revision}.`;
  };
  return (
    <Dialog title={`Restore revision ${revision}?`} submitLabel="Restore" action={restore} onClose={onClose}>
      <p>
        A copy of it becomes the newest revision. Fares follow as soon as that is solved; bookings stay as they are.
      </p>
    </Dialog>
  );
}

export function Revisions({ details, onChanged }: { details: RouteDetails; onChanged(): void }): JSX.Element {
  const revisions = usePages<Revision>(`${details.id} ${details.revision}`, (cursor) =>
    call('GET', path`/routes/${details.id}/revisions`, { query: { cursor, limit: 10 } }),
  );
  const columns: Column<Revision>[] = [
    {
      title: 'Revision',
      cell: ({ revision }) => (
        <span class="row">
          Revision {revision}
          {revision === details.readyRevision && <Badge look={['In use', 'good']} />}
        </span>
      ),
    },
    {
      title: 'Made by',
      cell: ({ author, restoredFrom }) =>
        (author === 'learning' ? 'Learning' : 'Operator') + (restoredFrom ? `, from revision ${restoredFrom}` : ''),
    },
    { title: 'Made at', cell: ({ createdAt }) => formatInstant(createdAt, details.route.timeZone) },
    {
      title: 'Actions',
      kind: 'actions',
      cell: ({ revision }) =>
        revision < details.revision && (
          <Opener label="Restore" name={`Restore revision ${revision}`} look="small" onClosed={onChanged}>
            {(onClose) => <RestoreDialog details={details} revision={revision} onClose={onClose} />}
          </Opener>
        ),
    },
  ];
  return (
    <Card title="Revisions">
      <Loaded resource={revisions} what="revisions">
        {({ items }) => <Table label="Revisions" rows={items} rowKey={({ revision }) => revision} columns={columns} />}
      </Loaded>
      <Pager paging={revisions.paging} what="revisions" />
    </Card>
  );
}
