import type { JSX } from 'preact';
import type { Settings } from '../../network/settings.ts';
import { call, getTagged, type Tagged } from '../api.ts';
import { parseNumber, parsePercent, parseWhole, plural, toPercent } from '../numbers.ts';
import { useResource } from '../resource.ts';
import { may } from '../session.ts';
import { Card } from '../ui/card.tsx';
import { Dialog, Opener } from '../ui/dialog.tsx';
import { Choice, Field, type Fields, faultAt, required } from '../ui/form.tsx';
import { Heading } from '../ui/heading.tsx';
import { RemoveRow, useRows } from '../ui/rows.tsx';
import { Loaded } from '../ui/states.tsx';
import { Keys } from './keys.tsx';
import { typeName } from './settings.ts';

interface SettingsProps {
  readonly settings: Tagged<Settings>;
  onClose(): void;
}

const parseShare = parsePercent(0, 100);

const patch = ({ etag }: Tagged<Settings>, body: object): Promise<unknown> =>
  call('PATCH', '/settings', { body, headers: { 'if-match': etag } });

function TypesDialog({ settings, onClose }: SettingsProps): JSX.Element {
  const known = Object.entries(settings.passengerTypes).filter(([type]) => type !== 'adult');
  const rows = useRows(known.map(([type, { factor }]) => ({ type, share: String(toPercent(factor)) })));
  async function save(fields: Fields): Promise<string> {
    const types = new Map<string, { factor: number }>();
    for (const { key } of rows.all) {
      const type = fields.read(`type-${key}`, required);
      const isTaken = ['adult', ...types.keys()].some((other) => other.toLowerCase() === type.toLowerCase());
      if (isTaken) throw faultAt(`type-${key}`, 'There is such a type already.');
      types.set(type, { factor: fields.read(`share-${key}`, parseShare) });
    }
    await patch(settings, { passengerTypes: Object.fromEntries([...known.map(([type]) => [type, null]), ...types]) });
    return 'Passenger types saved.';
  }
  return (
    <Dialog title="Passenger types" submitLabel="Save" action={save} onClose={onClose}>
      <p>An adult pays the full fare. Your booking site names a type exactly as it is written here.</p>
      {rows.all.map(({ key, type, share }, i) => (
        <div key={key} class="form-row">
          <Field name={`type-${key}`} label={`Type ${i + 1}`} defaultValue={type} placeholder="child" />
          <Field name={`share-${key}`} label="Pays (%)" inputMode="decimal" defaultValue={share} />
          <RemoveRow name={`type ${i + 1}`} onClick={() => rows.remove(key)} />
        </div>
      ))}
      <button type="button" class="small add" onClick={() => rows.add({ type: '', share: '' })}>
        Add a type
      </button>
    </Dialog>
  );
}

function RefundsDialog({ settings, onClose }: SettingsProps): JSX.Element {
  const steps = settings.refunds ?? [{ hoursBefore: 0, share: 1 }];
  const rows = useRows(
    steps.map(({ hoursBefore, share }) => ({ hours: String(hoursBefore), share: String(toPercent(share)) })),
  );
  async function save(fields: Fields): Promise<string> {
    const refunds = rows.all.map(({ key }) => ({
      hoursBefore: fields.read(`hours-${key}`, (text) => parseNumber(text, { max: 9_600, decimals: 2 })),
      share: fields.read(`share-${key}`, parseShare),
    }));
    await patch(settings, { refunds: fields.text('always') ? null : refunds });
    return 'Refund rules saved.';
  }
  return (
    <Dialog title="Refund rules" submitLabel="Save" action={save} onClose={onClose}>
      <p>
        A ticket that is cancelled at least so many hours before boarding gets that share back, the largest that
        applies. Otherwise it gets nothing.
      </p>
      {rows.all.map(({ key, hours, share }, i) => (
        <div key={key} class="form-row">
          <Field name={`hours-${key}`} label="Hours before" inputMode="decimal" defaultValue={hours} />
          <Field name={`share-${key}`} label="Refund (%)" inputMode="decimal" defaultValue={share} />
          <RemoveRow name={`step ${i + 1}`} onClick={() => rows.remove(key)} />
        </div>
      ))}
      <button type="button" class="small add" onClick={() => rows.add({ hours: '', share: '' })}>
        Add a step
      </button>
      {settings.refunds && (
        <Choice type="checkbox" name="always">
          Drop these rules, and always refund everything
        </Choice>
      )}
    </Dialog>
  );
}

function ChangeDialog({ settings, onClose }: SettingsProps): JSX.Element {
  async function save(fields: Fields): Promise<string> {
    await patch(settings, { minChangeMinutes: fields.read('minChangeMinutes', parseWhole(0, 240)) });
    return 'Time to change saved.';
  }
  return (
    <Dialog title="Time to change" submitLabel="Save" action={save} onClose={onClose}>
      <Field
        name="minChangeMinutes"
        label="Least minutes between two rides"
        inputMode="numeric"
        defaultValue={String(settings.minChangeMinutes)}
      />
    </Dialog>
  );
}

function refundLines({ refunds }: Settings): string[] {
  if (!refunds) return ['Everything is refunded, whenever a ticket is cancelled.'];
  const until = (hours: number): string =>
    hours === 0 ? 'Until boarding' : `Until ${plural(hours, 'hour')} before boarding`;
  const steps = refunds.toSorted((a, b) => b.hoursBefore - a.hoursBefore);
  return [
    ...steps.map(({ hoursBefore, share }) => `${until(hoursBefore)}: ${toPercent(share)}%`),
    steps.length > 0 ? 'Later: nothing' : 'Nothing is refunded.',
  ];
}

const typeLines = ({ passengerTypes }: Settings): string[] =>
  Object.entries(passengerTypes).map(([type, { factor }]) => `${typeName(type)}: ${toPercent(factor)}% of the fare`);

const changeLines = ({ minChangeMinutes }: Settings): string[] => [
  `A journey with a change leaves at least ${plural(minChangeMinutes, 'minute')} between its rides.`,
];

const PARTS = [
  ['Passenger types', typeLines, TypesDialog],
  ['Refund rules', refundLines, RefundsDialog],
  ['Time to change', changeLines, ChangeDialog],
] as const;

export function SettingsPage(): JSX.Element {
  const resource = useResource('settings', () => getTagged<Settings>('/settings'));
  return (
    <>
      <Heading title="Settings" detail="They hold for all lines." />
      <Loaded resource={resource} what="settings">
        {(settings) => (
          <div class="columns">
            {PARTS.map(([title, linesOf, Editor]) => (
              <Card
                key={title}
                title={title}
                tools={
                  <Opener
                    label="Edit"
                    name={`Edit ${title.toLowerCase()}`}
                    look="small"
                    needs="change"
                    onClosed={resource.reload}
                  >
                    {(onClose) => <Editor settings={settings} onClose={onClose} />}
                  </Opener>
                }
              >
                <ul class="plain">
                  {linesOf(settings).map((line) => (
                    <li key={line}>{line}</li>
                  ))}
                </ul>
              </Card>
            ))}
          </div>
        )}
      </Loaded>
      {may('change') && <Keys />}
    </>
  );
}
