// What the sections of the page are made of.
import type { ComponentChildren, JSX } from 'preact';
import type { Series } from '../../charts/line-chart.tsx';
import type { Market, Span } from '../../route/market.ts';
import type { Simulation } from '../simulate.ts';
import { type ByStrategy, listed, type StrategyName } from '../strategies.ts';
import { STRATEGY_TITLES } from './wording.ts';

export interface SectionProps {
  readonly simulation: Simulation;
}

export function tripName({ route }: Market, { firstLeg, endLeg }: Span): string {
  return [firstLeg, endLeg].map((stop) => route.stops[stop].name || route.stops[stop].id).join(' → ');
}

export const TONES: Record<StrategyName, number> = {
  dynamic: 0,
  fixed: 1,
  buckets: 2,
  myopic: 3,
  usual: 4,
  bidPrices: 5,
};

/** A line for each strategy, always in the same colour. */
export function strategySeries<Value>(
  values: ByStrategy<Value>,
  line: (value: Value, name: StrategyName) => Pick<Series, 'points' | 'band'>,
): Series[] {
  return listed(values).map(([name, value]) => ({
    name: STRATEGY_TITLES[name],
    tone: TONES[name],
    dashed: name === 'myopic' || name === 'bidPrices',
    ...line(value, name),
  }));
}

export function strategyTitles(values: ByStrategy<unknown>): string[] {
  return listed(values).map(([name]) => STRATEGY_TITLES[name]);
}

export function Section(props: { title: string; note: string; children: ComponentChildren }): JSX.Element {
  return (
    <section>
      <header>
        <h2>{props.title}</h2>
        <p class="note">{props.note}</p>
      </header>
      {props.children}
    </section>
  );
}

export type Cell = string | { readonly text: string; readonly class: string };

export interface TableProps {
  readonly head: readonly string[];
  readonly rows: readonly (readonly [title: string, ...cells: Cell[]])[];
}

export function Table({ head, rows }: TableProps): JSX.Element {
  return (
    <div class="scroll">
      <table>
        <thead>
          <tr>
            {head.map((title) => (
              <th scope="col">{title}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(([title, ...cells]) => (
            <tr>
              <th scope="row">{title}</th>
              {cells.map((cell) =>
                typeof cell === 'string' ? <td>{cell}</td> : <td class={cell.class}>{cell.text}</td>,
              )}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function FoldedTable({ title, ...table }: TableProps & { title: string }): JSX.Element {
  return (
    <details>
      <summary>{title}</summary>
      <Table {...table} />
    </details>
  );
}
