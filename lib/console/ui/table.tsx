import type { ComponentChildren, JSX } from 'preact';

export interface Column<Row> {
  readonly title: string;
  readonly cell: (row: Row) => ComponentChildren;
  /** `actions` has no visible title. `wide` takes a whole row on a phone. */
  readonly kind?: 'number' | 'actions' | 'wide';
}

interface TableProps<Row> {
  readonly label: string;
  readonly rows: readonly Row[];
  readonly rowKey: (row: Row) => string | number;
  /** False stands for one that is left out. */
  readonly columns: readonly (Column<Row> | false)[];
}

/** On a phone each row becomes a block, headed by its first cell, with the other cells labelled. */
export function Table<Row>({ label, rows, rowKey, columns: all }: TableProps<Row>): JSX.Element {
  const columns = all.filter((column) => column !== false);
  return (
    <table class="records" aria-label={label}>
      <thead>
        <tr>
          {columns.map(({ title, kind }) => (
            <th key={title} scope="col" class={kind}>
              <span class={kind === 'actions' ? 'unseen' : undefined}>{title}</span>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={rowKey(row)}>
            {columns.map(({ title, kind, cell }) => (
              <td key={title} class={kind} data-label={title}>
                {cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
