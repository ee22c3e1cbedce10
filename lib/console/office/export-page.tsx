import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { InputError } from '../../common/input-error.ts';
import { allPages, request } from '../api.ts';
import { download, downloadCsv } from '../download.ts';
import { formatSum, plural } from '../numbers.ts';
import { InOfficeZone } from '../routes/in-zone.tsx';
import { LinePicker } from '../routes/line-picker.tsx';
import { fetchLine } from '../routes/route.ts';
import { addDays, mondayOf, parseDate, periodOf, today } from '../time.ts';
import { Figure } from '../ui/card.tsx';
import { Choice, Field, Form, faultAt, Group, SubmitButton, useForm } from '../ui/form.tsx';
import { Heading } from '../ui/heading.tsx';
import { amountsOf, joinPages, rowsOf, typedRows } from './sales-file.ts';
import { WORKBOOK_TYPE, workbook } from './workbook.ts';

/** A sheet holds a million, but a browser builds the file in its memory. */
const MOST_SHEET_ROWS = 200_000;

async function fetchReport(query: Record<string, string | undefined>): Promise<string> {
  const pages = await allPages(async (cursor) => {
    const { text, headers } = await request('GET', '/reports/sales', { query: { ...query, cursor } });
    const link = /<\?([^>]*)>; *rel="next"/.exec(headers.get('link') ?? '')?.[1];
    return { items: [text], next: new URLSearchParams(link).get('cursor') ?? undefined };
  });
  return joinPages(pages);
}

function Totals({ rows }: { rows: string[][] }): JSX.Element {
  const [sold, refunded] = [amountsOf(rows, 'total'), amountsOf(rows, 'refund')];
  return (
    <dl class="figures tiles worded">
      <Figure name="In the file">{plural(rows.length - 1, 'row')}</Figure>
      <Figure name="Sold">{formatSum(sold)}</Figure>
      <Figure name="Refunded, exchanged or moved">{formatSum(refunded)}</Figure>
      <Figure name="Revenue">
        {formatSum([...sold, ...refunded.map((one) => ({ ...one, amount: -one.amount }))])}
      </Figure>
    </dl>
  );
}

function Export({ timeZone }: { timeZone: string }): JSX.Element {
  const monday = addDays(mondayOf(today(timeZone)), -7);
  const [route, setRoute] = useState<string>();
  const [exported, setExported] = useState<string[][]>();
  const form = useForm(async (fields) => {
    setExported(undefined);
    const [first, last] = [fields.read('first', parseDate), fields.read('last', parseDate)];
    if (last < first) throw faultAt('last', 'This is before the first day.');
    const csv = await fetchReport({
      route,
      ...periodOf(first, last, route ? (await fetchLine(route)).timeZone : timeZone),
    });
    const rows = rowsOf(csv);
    const name = ['sales', route, first, 'to', last].filter(Boolean).join('-');
    if (rows.length < 2) throw new InputError('Nothing was sold on the departures of these days.');
    if (fields.text('format') === 'csv') downloadCsv(`${name}.csv`, csv);
    else if (rows.length <= MOST_SHEET_ROWS)
      download(`${name}.xlsx`, WORKBOOK_TYPE, workbook('Sales', typedRows(rows)));
    else
      throw new InputError(
        `These days have ${plural(rows.length, 'row')}, too many for a workbook. Choose fewer days, or CSV.`,
      );
    setExported(rows);
  });
  return (
    <>
      <div class="card">
        <Form form={form}>
          <div class="pair">
            <Field name="first" label="First day of travel" type="date" defaultValue={monday} />
            <Field name="last" label="Last day of travel" type="date" defaultValue={addDays(monday, 6)} />
            <LinePicker id={route} onPick={setRoute} />
          </div>
          <Group legend="File">
            <Choice
              type="radio"
              name="format"
              value="xlsx"
              defaultChecked
              hint="For a spreadsheet, whatever its language: amounts are numbers, and times are dates."
            >
              Workbook (.xlsx)
            </Choice>
            <Choice
              type="radio"
              name="format"
              value="csv"
              hint="For accounting software: UTF-8, with commas and decimal points."
            >
              CSV
            </Choice>
          </Group>
          <SubmitButton>Download</SubmitButton>
        </Form>
      </div>
      <div aria-live="polite">{exported && <Totals rows={exported} />}</div>
    </>
  );
}

export function ExportPage(): JSX.Element {
  return (
    <>
      <Heading
        title="Export sales"
        detail="Every ticket and refund on the departures of these days. Last week is filled in. "
      />
      <InOfficeZone>{(timeZone) => <Export timeZone={timeZone} />}</InOfficeZone>
    </>
  );
}
