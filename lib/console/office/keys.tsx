import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Key } from '../../office/keys.ts';
import { call, type Page, path } from '../api.ts';
import { useResource, useSlices } from '../resource.ts';
import { ROLES, session } from '../session.ts';
import { formatDate } from '../time.ts';
import { Card } from '../ui/card.tsx';
import { Dialog, Opener } from '../ui/dialog.tsx';
import { Choice, Field, type Fields, Group, required } from '../ui/form.tsx';
import { Pager } from '../ui/pager.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { announce } from '../ui/toast.tsx';

type NewKey = Key & { readonly key: string };

function NewKeyDialog({ onMade, onClose }: { onMade(key: NewKey): void; onClose(): void }): JSX.Element {
  async function make(fields: Fields): Promise<string> {
    onMade(await call('POST', '/keys', { body: { name: fields.read('name', required), role: fields.text('role') } }));
    return 'Key made. Copy it now.';
  }
  return (
    <Dialog title="New key" submitLabel="Make key" action={make} onClose={onClose}>
      <Field name="name" label="Whose it is" hint="The history shows this name beside all that the key does." />
      <Group legend="Role">
        {Object.entries(ROLES).map(([role, [name, hint]]) => (
          <Choice key={role} type="radio" name="role" value={role} defaultChecked={role === 'clerk'} hint={hint}>
            {name}
          </Choice>
        ))}
      </Group>
    </Dialog>
  );
}

function RevokeDialog({ id, name, onRevoked, onClose }: Key & { onRevoked(): void; onClose(): void }): JSX.Element {
  async function revoke(): Promise<string> {
    await call('DELETE', path`/keys/${id}`);
    onRevoked();
    return 'Key revoked.';
  }
  return (
    <Dialog title="Revoke this key?" submitLabel="Revoke" danger action={revoke} onClose={onClose}>
      <p>
        The key of <strong>{name}</strong> stops working within 30 seconds. What it sold stays sold.
      </p>
      {session.user()?.key.includes(id) && <p class="notice warning">You are signed in with it.</p>}
    </Dialog>
  );
}

function Secret({ made: { name, key } }: { made: NewKey }): JSX.Element {
  // Browsers give the clipboard only to pages that came over HTTPS, or from this machine.
  const copy = (): Promise<void> => navigator.clipboard.writeText(key).then(() => announce('Key copied.'));
  return (
    <div class="notice good lookup">
      <Field
        name="key"
        label={`The key of ${name}. It is shown only this once.`}
        value={key}
        readOnly
        onFocus={({ currentTarget }) => currentTarget.select()}
      />
      {navigator.clipboard && (
        <button type="button" onClick={copy}>
          Copy
        </button>
      )}
    </div>
  );
}

export function Keys(): JSX.Element {
  const keys = useResource('keys', async () => (await call<Page<Key>>('GET', '/keys')).items.reverse());
  const { items, paging } = useSlices('keys', keys.value ?? [], 25);
  const [made, setMade] = useState<NewKey>();
  const columns: Column<Key>[] = [
    { title: 'Whose', cell: ({ name }) => name },
    { title: 'Role', cell: ({ role }) => ROLES[role][0] },
    { title: 'Made on', cell: ({ createdAt }) => formatDate(createdAt) },
    {
      title: 'Actions',
      kind: 'actions',
      cell: (key) => (
        <Opener label="Revoke" name={`Revoke ${key.name}`} look="small" needs="change" onClosed={keys.reload}>
          {(onClose) => (
            <RevokeDialog {...key} onRevoked={() => key.id === made?.id && setMade(undefined)} onClose={onClose} />
          )}
        </Opener>
      ),
    },
  ];
  const tools = (
    <Opener label="New key" look="primary" needs="change" onClosed={keys.reload}>
      {(onClose) => <NewKeyDialog onMade={setMade} onClose={onClose} />}
    </Opener>
  );
  return (
    <Card title="Keys" tools={tools}>
      {made && <Secret made={made} />}
      <Loaded resource={keys} what="keys">
        {() =>
          items.length === 0 ? (
            <Empty title="No keys yet">Give each person a key of their own, and the history shows who did what.</Empty>
          ) : (
            <Table label="Keys" rows={items} rowKey={({ id }) => id} columns={columns} />
          )
        }
      </Loaded>
      <Pager paging={paging} what="keys" />
    </Card>
  );
}
