// One sheet as an .xlsx file (ECMA-376). Unlike CSV, its cells have types, so it opens alike in every country, and a
// text such as 007 or =1+1 stays that text.
import { strToU8, zipSync } from 'fflate';

/** A date's UTC fields are what the sheet shows, since a sheet knows no time zones. */
export type Cell = string | number | Date | { readonly amount: number; readonly decimals: number };

export const WORKBOOK_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';

const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;

/** A cell's style is its place here. After the first two come amounts of 0 to 4 decimals. */
const FORMATS = ['General', 'yyyy\\-mm\\-dd\\ hh:mm', '0', '0.0', '0.00', '0.000', '0.0000'];
const FIRST_OWN_FORMAT = 164;
const DAYS_TO_1970 = 25_569;
const WIDTHS = { least: 9, most: 40, date: 16 };

/** XML can't hold control characters, so a sheet writes them as _x0007_, and the underscore of such a text too. */
const escaped = (text: string): string =>
  text
    .replace(
      /_(?=x[\da-f]{4}_)|(?![\t\n])[\p{Cc}\ufffe\uffff]/giu,
      (odd) => `_x${odd.charCodeAt(0).toString(16).padStart(4, '0')}_`,
    )
    .replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);

function cellXml(cell: Cell, place: string): string {
  if (cell === '') return '';
  if (typeof cell === 'string')
    return `<c r="${place}" t="inlineStr"><is><t xml:space="preserve">${escaped(cell)}</t></is></c>`;
  const number = (value: number, style: number): string => `<c r="${place}" s="${style}"><v>${value}</v></c>`;
  if (typeof cell === 'number') return number(cell, 0);
  return cell instanceof Date
    ? number(DAYS_TO_1970 + cell.getTime() / 86_400_000, 1)
    : number(cell.amount, 2 + cell.decimals);
}

const letterOf = (column: number): string =>
  (column < 26 ? '' : letterOf(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));

function sheetXml(rows: readonly (readonly Cell[])[]): string {
  const widthOf = (cell: Cell): number =>
    cell instanceof Date ? WIDTHS.date : typeof cell === 'string' ? cell.length : 0;
  const columns = rows[0].map((_, i) => {
    const width = Math.min(
      WIDTHS.most,
      rows.reduce((most, row) => Math.max(most, widthOf(row[i])), WIDTHS.least),
    );
    return `<col min="${i + 1}" max="${i + 1}" width="${width + 2}" customWidth="1"/>`;
  });
  const data = rows.map(
    (row, r) => `<row r="${r + 1}">${row.map((cell, i) => cellXml(cell, letterOf(i) + (r + 1))).join('')}</row>`,
  );
  const view =
    '<sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView>';
  return `<worksheet ${MAIN}><sheetViews>${view}</sheetViews><cols>${columns.join('')}</cols><sheetData>${data.join('')}</sheetData></worksheet>`;
}

function stylesXml(): string {
  const formats = FORMATS.map((code, i) => `<numFmt numFmtId="${FIRST_OWN_FORMAT + i}" formatCode="${code}"/>`);
  const styles = FORMATS.map((_, i) => `<xf numFmtId="${FIRST_OWN_FORMAT + i}" xfId="0" applyNumberFormat="1"/>`);
  return `<styleSheet ${MAIN}><numFmts>${formats.join('')}</numFmts>
<fonts><font><sz val="11"/><name val="Calibri"/></font></fonts>
<fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs><cellXfs>${styles.join('')}</cellXfs>
<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`;
}

const relationsXml = (...targets: [type: string, target: string][]): string =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${targets
    .map(([type, target]) => `<Relationship Id="${type}" Type="${RELATIONS}/${type}" Target="${target}"/>`)
    .join('')}</Relationships>`;

const partXml = (name: string, type: string): string =>
  `<Override PartName="/xl/${name}.xml" ContentType="${WORKBOOK_TYPE.replace(/sheet$/, type)}+xml"/>`;

/** The first row is the header, which stays in view. */
export function workbook(name: string, rows: readonly (readonly Cell[])[]): Uint8Array<ArrayBuffer> {
  const parts = {
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
${partXml('workbook', 'sheet.main')}${partXml('worksheets/sheet1', 'worksheet')}${partXml('styles', 'styles')}</Types>`,
    '_rels/.rels': relationsXml(['officeDocument', 'xl/workbook.xml']),
    'xl/_rels/workbook.xml.rels': relationsXml(['worksheet', 'worksheets/sheet1.xml'], ['styles', 'styles.xml']),
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONS}"><sheets><sheet name="${name}" sheetId="1" r:id="worksheet"/></sheets></workbook>`,
    'xl/styles.xml': stylesXml(),
    'xl/worksheets/sheet1.xml': sheetXml(rows),
  };
  const files = Object.entries(parts).map(([path, xml]) => [
    path,
    strToU8(`<?xml version="1.0" encoding="UTF-8"?>\n${xml}`),
  ]);
  return zipSync(Object.fromEntries(files)) as Uint8Array<ArrayBuffer>;
}
