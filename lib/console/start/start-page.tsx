import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { InputError } from '../../common/input-error.ts';
import { GTFS_LIMITS } from '../../gtfs/limits.ts';
import type { Edition, Outcome, Send } from '../../gtfs/sync/browser.ts';
import { ROUTE_LIMITS } from '../../route/limits.ts';
import { percent } from '../../text/quantities.ts';
import { send } from '../api.ts';
import { links } from '../navigation.ts';
import { parseNumber, parseWhole } from '../numbers.ts';
import { forgetAll } from '../remembered.ts';
import { UploadDialog } from '../routes/upload-dialog.tsx';
import { parseDate } from '../time.ts';
import { parseDaysAhead } from '../timetables/runs.tsx';
import { DEFAULT_DAYS_AHEAD } from '../timetables/timetable.ts';
import { Card } from '../ui/card.tsx';
import { Opener } from '../ui/dialog.tsx';
import { Field, type Fields, Form, faultAt, Select, SubmitButton, useForm } from '../ui/form.tsx';
import { Heading } from '../ui/heading.tsx';
import { inFormWords, loadReader } from './feed-reader.ts';
import { FeedOutcome } from './outcome.tsx';
import { parseCurrency } from './outline.ts';

const MB = 2 ** 20;

/** A zip may be mostly shapes, which are never unpacked. But all of it is held in memory. */
const MOST_ZIP_BYTES = 200 * MB;

const TOO_LARGE = `This feed is too large for the browser, which reads up to ${GTFS_LIMITS.browserBytes / MB} MB of timetables. Put it on sale from the command line, with: fareline sync`;

const STAGES = {
  comparing: 'Comparing with what is on sale',
  uploading: 'Sending the lines',
  waiting: 'Working out fares and departures',
};

type DecimalMark = '' | 'point' | 'comma';

const sendForSync: Send = (method, target, body, headers) => send(method, target, { body, headers });

const bytesOf = async (file: File): Promise<Uint8Array> => new Uint8Array(await file.arrayBuffer());

async function readFeed(fields: Fields, decimal: DecimalMark): Promise<Edition> {
  const [zip, fares] = [fields.file('feed'), fields.file('fares')];
  if (!zip) throw faultAt('feed', 'Choose the zip file of your feed.');
  if (zip.size > MOST_ZIP_BYTES) throw faultAt('feed', `${TOO_LARGE} ${zip.name}`);
  if (fares && fares.size > GTFS_LIMITS.fareBytes)
    throw faultAt('fares', `A fare table has up to ${GTFS_LIMITS.fareBytes / MB} MB.`);
  const request = {
    seats: fields.read('seats', parseWhole(1, ROUTE_LIMITS.seats)),
    days: fields.read('days', parseDaysAhead),
    currency: fields.optional('currency', parseCurrency),
    farePerKm: fields.optional('farePerKm', (text) => parseNumber(text, { min: 0.0001, max: 1e6, decimals: 4 })),
    extendTo: fields.optional('extendTo', (text) => Date.parse(parseDate(text)) / 86_400_000),
    fares: fares && { name: fares.name, bytes: await bytesOf(fares), decimal: decimal || undefined },
    now: Date.now(),
  };
  const { readZip, FeedTooLarge } = await loadReader();
  try {
    return await readZip(await bytesOf(zip), request, fields.optional('encoding', String));
  } catch (cause) {
    if (cause instanceof FeedTooLarge) throw faultAt('feed', `${TOO_LARGE} ${zip.name}`);
    const lines = inFormWords((cause as Error).message).split('\n');
    const named = (line: string): string => (fares && line.startsWith(fares.name) ? line : `${zip.name}: ${line}`);
    throw new InputError(
      lines.map((line) => ({ path: '', message: named(line) })),
      { cause },
    );
  }
}

function FeedForm(): JSX.Element {
  const [decimal, setDecimal] = useState<DecimalMark>('');
  const [seen, setSeen] = useState<{ edition: Edition; outcome: Outcome; isDone: boolean }>();
  const [progress, setProgress] = useState('');
  const onProgress = (stage: keyof typeof STAGES, share: number): void =>
    setProgress(`${STAGES[stage]}: ${percent(share)}`);

  async function step(fields: Fields): Promise<void> {
    if (seen && !seen.isDone) {
      const outcome = await (await loadReader()).runSync(sendForSync, seen.edition, onProgress).finally(forgetAll);
      return setSeen({ ...seen, outcome, isDone: true });
    }
    setProgress('Reading the feed…');
    const edition = await readFeed(fields, decimal);
    setSeen({
      edition,
      outcome: await (await loadReader()).previewSync(sendForSync, edition, onProgress),
      isDone: false,
    });
  }
  const form = useForm((fields) => step(fields).finally(() => setProgress('')));
  // An error's advice may name a field that is folded away.
  const rare = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    const labels = [...(rare.current?.querySelectorAll('label') ?? [])].map((label) => `"${label.textContent}"`);
    if (form.issues.some(({ message }) => labels.some((label) => message.includes(label))))
      rare.current?.setAttribute('open', '');
  }, [form.issues]);

  return (
    <Form form={form} onEdit={() => setSeen(undefined)}>
      <fieldset disabled={form.busy}>
        <div class="pair">
          <Field
            name="feed"
            label="GTFS feed"
            type="file"
            accept=".zip"
            hint="The zip file that you give to journey planners."
          />
          <Field
            name="fares"
            label="Fare table"
            type="file"
            accept=".csv,.tsv,.txt"
            hint="CSV with the columns from, to and fare. Not needed if the feed has fares."
          />
        </div>
        <div class="pair narrow">
          <Field name="seats" label="Seats in a vehicle" inputMode="numeric" />
          <Field name="currency" label="Currency" placeholder="EUR" maxLength={3} hint="If the feed has no fares." />
          <Field name="farePerKm" label="Fare per km" inputMode="decimal" hint="For trips with no other fare." />
          <Field name="days" label="Days on sale ahead" inputMode="numeric" defaultValue={String(DEFAULT_DAYS_AHEAD)} />
        </div>
        <details ref={rare}>
          <summary>If a file can't be read, or the feed has run out</summary>
          <div class="pair">
            <Field
              name="encoding"
              label="Code page"
              placeholder="windows-1250"
              hint="Of a feed that is not in UTF-8."
            />
            <Select
              label="Decimal mark"
              value={decimal}
              options={[
                ['', 'As the fare table shows'],
                ['point', 'Point: 1.500 is 1½'],
                ['comma', 'Comma: 1,500 is 1½'],
              ]}
              onChange={(mark) => setDecimal(mark as DecimalMark)}
            />
            <Field name="extendTo" label="Keep running until" type="date" hint="Repeats the feed's last week." />
          </div>
        </details>
      </fieldset>
      {seen && (
        <div class="stack outcome">
          <h3>{seen.isDone ? 'What went on sale' : 'What would go on sale'}</h3>
          <FeedOutcome {...seen} />
        </div>
      )}
      <p class="muted" role="status">
        {progress}
      </p>
      {!seen?.isDone && <SubmitButton>{seen ? 'Put on sale' : 'See what would go on sale'}</SubmitButton>}
    </Form>
  );
}

export function StartPage(): JSX.Element {
  return (
    <>
      <Heading title="Put lines on sale" back={['Lines', links.routes()]} />
      <Card title="From a GTFS feed">
        <p class="muted">
          A newer feed changes only what differs. Your edits stay, and so does what the lines have learned.
        </p>
        <FeedForm />
      </Card>
      <Card title="Without a feed">
        <p class="muted">
          Type a line's stops, fares and times. An engineer can also upload a route file with every input of the model.
        </p>
        <div class="row">
          <a class="button" href={links.start('form')}>
            Type in a line
          </a>
          <Opener label="Upload route file" needs="change" onClosed={forgetAll}>
            {(onClose) => <UploadDialog onClose={onClose} />}
          </Opener>
        </div>
      </Card>
    </>
  );
}
