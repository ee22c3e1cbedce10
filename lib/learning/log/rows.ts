import { InputError } from '../../common/input-error.ts';
import { type CsvHeader, CsvReader, columnKey } from '../../text/csv.ts';
import { COLUMNS, type Column, REQUIRED_COLUMNS } from './format.ts';

export type { CsvRow as Row } from '../../text/csv.ts';
export { lineError } from '../../text/lines.ts';
export type Header = CsvHeader<Column>;

const BY_KEY = new Map(COLUMNS.map((column) => [columnKey(column), column]));

export class RowReader extends CsvReader<Column> {
  constructor() {
    super({
      required: REQUIRED_COLUMNS,
      columnOf: (cell) => BY_KEY.get(columnKey(cell)),
      advice: `a log needs the columns ${REQUIRED_COLUMNS.join(', ')}`,
    });
  }

  override end(): Header {
    const header = super.end();
    if (!header) throw new InputError('is empty');
    return header;
  }
}
