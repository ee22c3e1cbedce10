// Text and dots are placed in percent and only the lines are stretched, so a chart fits any width without a script.
import type { JSX } from 'preact';
import { type Axis, scaleOf } from './axis.ts';

export interface Series {
  readonly name: string;
  readonly points: readonly (readonly [x: number, y: number])[];
  /** Which of the colours 0 to 5. Default: its place in the list. */
  readonly tone?: number;
  readonly dashed?: boolean;
  /** A shaded range around the line. */
  readonly band?: readonly (readonly [x: number, low: number, high: number])[];
}

export interface LineChartProps {
  /** What the chart shows, for those who can't see it. */
  readonly label: string;
  readonly series: readonly Series[];
  readonly x: Axis;
  readonly y: Axis;
  readonly markers?: readonly { readonly x: number; readonly y: number; readonly label: string }[];
  /** A level to compare with. */
  readonly rule?: { readonly y: number; readonly label: string };
}

const TONES = 6;

const toneOf = (series: Series, i: number): string => `chart-tone-${(series.tone ?? i) % TONES}`;
const lineClass = (series: Series): string => (series.dashed ? 'chart-line chart-dashed' : 'chart-line');

function Legend({ series }: Pick<LineChartProps, 'series'>): JSX.Element {
  return (
    <ul class="chart-legend">
      {series.map((one, i) => (
        <li key={one.name}>
          <svg class={toneOf(one, i)} width="20" height="10" aria-hidden="true">
            <line class={lineClass(one)} x1="1" x2="19" y1="5" y2="5" />
          </svg>
          {one.name}
        </li>
      ))}
    </ul>
  );
}

export function LineChart({ label, series, x, y, markers = [], rule }: LineChartProps): JSX.Element {
  const points = series.flatMap((one) => [...one.points, ...(one.band ?? [])]);
  const across = scaleOf(x, [...points.map(([at]) => at), ...markers.map((marker) => marker.x)]);
  const heights = [...points.flatMap(([, ...ys]) => ys), ...markers.map((marker) => marker.y)];
  const down = scaleOf({ ...y, reversed: !y.reversed }, rule ? [...heights, rule.y] : heights);
  const left = (value: number): string => `${across.percent(value)}%`;
  const top = (value: number): string => `${down.percent(value)}%`;
  const pair = (at: number, value: number): string => `${across.percent(at)},${down.percent(value)}`;
  const outline = (band: NonNullable<Series['band']>): string =>
    [...band.map(([at, low]) => pair(at, low)), ...band.map(([at, , high]) => pair(at, high)).reverse()].join(' ');

  return (
    <div class="chart">
      <div class="chart-title">{y.title}</div>
      <div class="chart-plot">
        <svg role="img" aria-label={label} width="100%" height="100%">
          {down.ticks.map((tick) => (
            <g key={tick.value}>
              <line class="chart-grid" x1="0" x2="100%" y1={top(tick.value)} y2={top(tick.value)} />
              <text x="-8" y={top(tick.value)} dy="0.32em" text-anchor="end">
                {tick.label}
              </text>
            </g>
          ))}
          {across.ticks.map((tick) => (
            <text key={tick.value} x={left(tick.value)} y="100%" dy="1.5em" text-anchor="middle">
              {tick.label}
            </text>
          ))}
          {rule && (
            <g>
              <line class="chart-rule" x1="0" x2="100%" y1={top(rule.y)} y2={top(rule.y)} />
              <text x="100%" y={top(rule.y)} dy="-0.4em" text-anchor="end">
                {rule.label}
              </text>
            </g>
          )}
          <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">
            {series
              .map((one, i) => (
                <g key={one.name} class={toneOf(one, i)}>
                  {one.band && <polygon class="chart-band" points={outline(one.band)} />}
                  <polyline class={lineClass(one)} points={one.points.map((point) => pair(...point)).join(' ')} />
                </g>
              ))
              .reverse()}
          </svg>
          {markers.map((marker) => {
            const flipped = across.percent(marker.x) > Math.max(60, 100 - 3 * marker.label.length);
            const at = { x: left(marker.x), y: top(marker.y) };
            return (
              <g key={marker.label} class="chart-marker chart-tone-0">
                <circle cx={at.x} cy={at.y} r="5" />
                <text {...at} dx={flipped ? -9 : 9} dy="-0.6em" text-anchor={flipped ? 'end' : 'start'}>
                  {marker.label}
                </text>
              </g>
            );
          })}
        </svg>
      </div>
      <div class="chart-title chart-title-x">{x.title}</div>
      {series.length > 1 && <Legend series={series} />}
    </div>
  );
}
