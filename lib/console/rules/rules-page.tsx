import type { JSX } from 'preact';
import type { NamedRule } from '../../network/rules.ts';
import { call, listAll, path } from '../api.ts';
import { links } from '../navigation.ts';
import { plural } from '../numbers.ts';
import { useResource, useSlices } from '../resource.ts';
import { fetchLines, lineName, nameOf } from '../routes/route.ts';
import { may } from '../session.ts';
import { Dialog, Opener } from '../ui/dialog.tsx';
import { Heading } from '../ui/heading.tsx';
import { Pager } from '../ui/pager.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { effectsOf, timesOf } from './rule-words.ts';

const MOST_NAMED = 2;

function Lines({ routes }: Pick<NamedRule, 'routes'>): string {
  const named = routes?.slice(0, MOST_NAMED) ?? [];
  const { value: lineOf } = useResource(named.join(), () => fetchLines(named), { once: true });
  if (!routes) return 'All lines';
  const others = routes.length > named.length ? [plural(routes.length - named.length, 'other')] : [];
  return [...named.map((id) => (lineOf ? lineName(lineOf(id)) : id)), ...others].join(', ');
}

function DeleteDialog({ rule, onClose }: { rule: NamedRule; onClose(): void }): JSX.Element {
  async function remove(): Promise<string> {
    await call('DELETE', path`/rules/${rule.id}`);
    return 'Rule deleted.';
  }
  return (
    <Dialog title="Delete this rule?" submitLabel="Delete" danger action={remove} onClose={onClose}>
      <p>
        <strong>{nameOf(rule)}</strong> stops moving fares within 30 seconds. Tickets keep their prices.
      </p>
    </Dialog>
  );
}

export function RulesPage(): JSX.Element {
  const rules = useResource('rules', () => listAll<NamedRule>('/rules'));
  const { items, paging } = useSlices('rules', rules.value ?? [], 25);
  const columns: Column<NamedRule>[] = [
    {
      title: 'Rule',
      cell: (rule) => (may('change') ? <a href={links.rule(rule.id)}>{nameOf(rule)}</a> : nameOf(rule)),
    },
    { title: 'Does', kind: 'wide', cell: (rule) => effectsOf(rule).join(' · ') || 'Nothing' },
    { title: 'Lines', kind: 'wide', cell: ({ routes }) => <Lines routes={routes} /> },
    { title: 'When', kind: 'wide', cell: timesOf },
    {
      title: 'Actions',
      kind: 'actions',
      cell: (rule) => (
        <Opener label="Delete" name={`Delete ${nameOf(rule)}`} look="small" needs="change" onClosed={rules.reload}>
          {(onClose) => <DeleteDialog rule={rule} onClose={onClose} />}
        </Opener>
      ),
    },
  ];
  return (
    <>
      <Heading title="Fare rules" detail="Where several apply, their changes multiply and the tightest limits hold.">
        {may('change') && (
          <a class="button primary" href={links.newRule()}>
            New rule
          </a>
        )}
      </Heading>
      <div class="card">
        <Loaded resource={rules} what="rules">
          {() =>
            items.length === 0 ? (
              <Empty title="No rules yet">
                A rule raises fares for a holiday weekend, say, or keeps a line near its usual fares.
              </Empty>
            ) : (
              <Table label="Fare rules" rows={items} rowKey={({ id }) => id} columns={columns} />
            )
          }
        </Loaded>
        <Pager paging={paging} what="rules" />
      </div>
    </>
  );
}
