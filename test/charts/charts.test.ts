import { h } from 'preact';
import { renderToString } from 'preact-render-to-string';
import { expect, test } from 'vitest';
import { roundTicks, scaleOf } from '../../lib/charts/axis.ts';
import { BarChart } from '../../lib/charts/bar-chart.tsx';
import { LineChart } from '../../lib/charts/line-chart.tsx';

test.each([
  [3, 97, [0, 20, 40, 60, 80, 100]],
  [0.1, 0.3, [0.1, 0.15, 0.2, 0.25, 0.3]],
  [-12, 7, [-15, -10, -5, 0, 5, 10]],
])('the ticks from %d to %d are round numbers that span the range', (low, high, ticks) => {
  expect(roundTicks(low, high)).toEqual(ticks);
});

test.each([[[]], [[0]], [[7, 7]], [[-3]]])('an axis for the data %j has two different ends', (data) => {
  const { ticks, percent } = scaleOf({ title: '' }, data);
  expect([percent(ticks[0].value), percent(ticks.at(-1).value)]).toEqual([0, 100]);
});

test('a line rises up the page, and runs leftward on a reversed axis', () => {
  const points = [
    [0, 0],
    [10, 50],
  ];
  const props = {
    label: '',
    series: [{ name: 'a', points }],
    x: { title: '', reversed: true },
    y: { title: '', max: 100 },
  };
  expect(renderToString(h(LineChart, props))).toContain('points="100,100 0,50"');
});

test('bars of losses and profits start from the same zero', () => {
  const bars = [-10, 30].map((value) => ({ name: '', value, text: '' }));
  const chart = renderToString(h(BarChart, { label: '', bars }));
  expect(chart).toContain('x="0.00%" width="25.00%"');
  expect(chart).toContain('x="25.00%" width="75.00%"');
});
