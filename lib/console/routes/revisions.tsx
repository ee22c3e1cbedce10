import type { JSX } from 'preact';
import { call, path } from '../api.ts';
import { links } from '../navigation.ts';
import { usePages } from '../resource.ts';
import { formatInstant } from '../time.ts';
import { Badge } from '../ui/badge.tsx';
import { Card } from '../ui/card.tsx';
import { Dialog, Opener } from '../ui/dialog.tsx';
import { Pager } from '../ui/pager.tsx';
import { Loaded } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import type { RouteDetails } from './route.ts';
import { UploadDialog } from './upload-dialog.tsx';

interface Revision {
  readonly revision: number;
  readonly author: 'operator' | 'learning';
  readonly createdAt: string;
  readonly restoredFrom?: number;
  /** What learning found. */
  readonly summary?: string;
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
        A copy of it becomes the newest revision. Fares follow as soon as they are worked out; bookings stay as they
        are.
      </p>
    </Dialog>
  );
}

function RecomputeDialog({ details, onClose }: { details: RouteDetails; onClose(): void }): JSX.Element {
  const recompute = async (): Promise<string> => {
    await call('POST', path`/routes/${details.id}/recompute`);
    return 'Recomputation started.';
  };
  return (
    <Dialog title="Recompute this line?" submitLabel="Recompute" action={recompute} onClose={onClose}>
      <p>
        This does now what happens each night: it works out the line's fares again if that failed
        {details.route.learn && ', and learns from what customers asked and bought'}. Sales go on meanwhile.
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
      kind: 'wide',
      cell: ({ author, restoredFrom, summary }) => (
        <>
          {author === 'learning' ? 'Learning' : 'Operator'}
          {restoredFrom && `, from revision ${restoredFrom}`}
          {summary && <span class="note">{summary}</span>}
        </>
      ),
    },
    { title: 'Made at', cell: ({ createdAt }) => formatInstant(createdAt, details.route.timeZone) },
    {
      title: 'Actions',
      kind: 'actions',
      cell: ({ revision }) =>
        revision < details.revision && (
          <Opener
            label="Restore"
            name={`Restore revision ${revision}`}
            look="small"
            needs="change"
            onClosed={onChanged}
          >
            {(onClose) => <RestoreDialog details={details} revision={revision} onClose={onClose} />}
          </Opener>
        ),
    },
  ];
  const tools = (
    <div class="row">
      <a href={links.history(`routes/${details.id}`)}>Who changed what</a>
      <Opener label="Recompute" look="small" needs="change" onClosed={onChanged}>
        {(onClose) => <RecomputeDialog details={details} onClose={onClose} />}
      </Opener>
      <Opener label="New revision" look="small" needs="change" onClosed={onChanged}>
        {(onClose) => <UploadDialog current={details} onClose={onClose} />}
      </Opener>
    </div>
  );
  return (
    <Card title="Revisions" tools={tools}>
      <Loaded resource={revisions} what="revisions">
        {({ items }) => <Table label="Revisions" rows={items} rowKey={({ revision }) => revision} columns={columns} />}
      </Loaded>
      <Pager paging={revisions.paging} what="revisions" />
    </Card>
  );
}
