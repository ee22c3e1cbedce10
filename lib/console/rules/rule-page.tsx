import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { NamedRule, Rule } from '../../network/rules.ts';
import type { RulePreview } from '../../sales/quotes/rule-preview.ts';
import { call, getTagged, path, type Tagged } from '../api.ts';
import { parseDemand } from '../departures/settings-dialogs.tsx';
import { idFrom, putNew } from '../ids.ts';
import { links } from '../navigation.ts';
import { fromPercent, parsePercent, toPercent } from '../numbers.ts';
import { useResource } from '../resource.ts';
import { LinePicker } from '../routes/line-picker.tsx';
import { fetchLine, lineName } from '../routes/route.ts';
import { parseDate, parseTime } from '../time.ts';
import { Card } from '../ui/card.tsx';
import { Field, type Fields, Form, faultAt, Group, required, SubmitButton, useForm } from '../ui/form.tsx';
import { Heading } from '../ui/heading.tsx';
import { Loaded } from '../ui/states.tsx';
import { announce } from '../ui/toast.tsx';
import { readWeekdays, WeekdayChoices } from '../ui/weekdays.tsx';
import { Preview } from './preview.tsx';

/** "15", "+15%" or "-10" as a factor. */
function parseChange(text: string): number {
  const isCut = /^[-−–]/.test(text);
  const change = toPercent(parsePercent(0, isCut ? 90 : 900)(text.replace(/^[-−–+]\s*/, '')));
  return fromPercent(100 + (isCut ? -change : change));
}

function readRule(fields: Fields, routes: string[]): Rule {
  const rule = {
    name: fields.read('name', required),
    priceFactor: fields.optional('priceFactor', parseChange),
    minFare: fields.optional('minFare', parsePercent(0, 1_000)),
    maxFare: fields.optional('maxFare', parsePercent(1, 1_000)),
    demandFactor: fields.optional('demandFactor', parseDemand),
    routes: routes.length > 0 ? routes : undefined,
    from: fields.optional('from', parseDate),
    to: fields.optional('to', parseDate),
    weekdays: readWeekdays(fields),
    after: fields.optional('after', parseTime),
    before: fields.optional('before', parseTime),
  };
  const { priceFactor, minFare, maxFare, demandFactor, from, to } = rule;
  if ((priceFactor ?? minFare ?? maxFare ?? demandFactor) === undefined) {
    throw faultAt('priceFactor', 'Say what the rule does: change fares, limit them, or expect other demand.');
  }
  if (minFare && maxFare && maxFare < minFare) throw faultAt('maxFare', 'This is below the lowest fare.');
  if (from && to && to < from) throw faultAt('to', 'This is before the first day.');
  return rule;
}

function Chip({ id, onRemove }: { id: string; onRemove(): void }): JSX.Element {
  const name = useResource(id, () => fetchLine(id).then(lineName), { once: true }).value ?? id;
  return (
    <button type="button" class="small chip" aria-label={`Remove ${name}`} onClick={onRemove}>
      {name}
    </button>
  );
}

const percentText = (factor?: number, less = 0): string =>
  factor === undefined ? '' : String(toPercent(factor - less));

function RuleForm({ stored, route }: { stored: Tagged<NamedRule> | null; route?: string }): JSX.Element {
  const rule: Rule = stored ?? {};
  const [routes, setRoutes] = useState(rule.routes ?? (route ? [route] : []));
  const [seen, setSeen] = useState<{ text: string; preview: RulePreview }>();
  function choose(ids: readonly string[]): void {
    setRoutes([...new Set(ids)]);
    setSeen(undefined);
  }

  // Only a rule that was previewed just as it stands is saved.
  const form = useForm(async (fields) => {
    const body = readRule(fields, routes);
    const text = JSON.stringify(body);
    const resource = path`/rules/${stored?.id ?? idFrom(fields.text('name'))}`;
    if (text !== seen?.text) return setSeen({ text, preview: await call('POST', `${resource}/preview`, { body }) });
    if (stored) await call('PUT', resource, { body, headers: { 'if-match': stored.etag } });
    else await putNew(resource, body, 'A rule has this name already.', 'name');
    location.hash = links.rules();
    announce('Rule saved. Fares follow within 30 seconds.');
  });

  return (
    <Form form={form} onEdit={() => setSeen(undefined)}>
      <div class="columns">
        <Card title="What it does">
          <Field name="name" label="Name" defaultValue={rule.name ?? stored?.id} placeholder="Holiday weekend" />
          <Field
            name="priceFactor"
            label="Change fares by (%)"
            defaultValue={percentText(rule.priceFactor, 1)}
            hint="15 raises them by 15%, and -10 lowers them by 10%."
          />
          <Group legend="Keep fares near the usual ones">
            <div class="pair narrow">
              <Field
                name="minFare"
                label="Lowest (% of usual)"
                inputMode="decimal"
                defaultValue={percentText(rule.minFare)}
              />
              <Field
                name="maxFare"
                label="Highest (% of usual)"
                inputMode="decimal"
                defaultValue={percentText(rule.maxFare)}
              />
            </div>
            <p class="note">With both at 100, the usual fare is charged. A trip without one is not limited.</p>
          </Group>
          <Field
            name="demandFactor"
            label="Expected demand (times the usual)"
            inputMode="decimal"
            defaultValue={String(rule.demandFactor ?? '')}
            hint="At 1.5, fares rise only where seats would run short."
          />
        </Card>
        <Card title="Where and when">
          <LinePicker
            label="Lines"
            placeholder={routes.length > 0 ? 'Add another line' : 'All lines'}
            onPick={(id) => id && choose([...routes, id])}
          />
          {routes.length > 0 && (
            <div class="row">
              {routes.map((id) => (
                <Chip key={id} id={id} onRemove={() => choose(routes.filter((other) => other !== id))} />
              ))}
            </div>
          )}
          <div class="pair narrow">
            <Field name="from" label="First day" type="date" defaultValue={rule.from} />
            <Field name="to" label="Last day" type="date" defaultValue={rule.to} />
          </div>
          <WeekdayChoices days={rule.weekdays} />
          <div class="pair narrow">
            <Field name="after" label="Leaves at or after" placeholder="00:00" defaultValue={rule.after} />
            <Field name="before" label="Leaves before" placeholder="24:00" defaultValue={rule.before} />
          </div>
          <p class="note">Leave the days and times empty for a rule that always applies.</p>
        </Card>
      </div>
      <Card title="Preview">
        <div class="stack" aria-live="polite">
          {seen ? (
            <Preview preview={seen.preview} />
          ) : (
            <p class="muted">See the departures and some fares before you save.</p>
          )}
        </div>
        <SubmitButton>{seen ? 'Save rule' : 'Preview'}</SubmitButton>
      </Card>
    </Form>
  );
}

export function RulePage({ id, route }: { id?: string; route?: string }): JSX.Element {
  const stored = useResource(id ?? '', async () => (id ? getTagged<NamedRule>(path`/rules/${id}`) : null), {
    once: true,
  });
  return (
    <>
      <Heading title={id ? 'Edit a fare rule' : 'New fare rule'} back={['Fare rules', links.rules()]} />
      <Loaded resource={stored} what="the rule">
        {(rule) => <RuleForm stored={rule} route={route} />}
      </Loaded>
    </>
  );
}
