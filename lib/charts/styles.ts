const COLOURS = ['#0f8b8d', '#d97706', '#7c5cd6', '#8492a6', '#d6457a', '#3b82f6'];

const tone = (colour: string, i: number): string => `.chart-tone-${i} { --tone: var(--chart-${i}, ${colour}); }`;

/** The charts' stylesheet. A page may set --chart-0 to --chart-5, --chart-grid and --chart-muted. */
export const CHART_CSS = `
${COLOURS.map(tone).join('\n')}
.chart { min-width: 0; font-size: 12px; font-variant-numeric: tabular-nums; }
.chart svg { overflow: visible; }
.chart-title { color: var(--chart-muted, #64748b); }
.chart-title-x { margin: 0 18px 0 52px; text-align: center; }
.chart-plot { height: 200px; margin: 14px 18px 26px 52px; }
.chart-plot > svg { display: block; }
.chart-plot text { fill: var(--chart-muted, #64748b); }
.chart-grid { stroke: var(--chart-grid, #8492a633); }
.chart-rule { stroke: var(--chart-muted, #64748b); }
.chart-line {
  fill: none; stroke: var(--tone); stroke-width: 2.25; stroke-linejoin: round; vector-effect: non-scaling-stroke;
}
.chart-dashed { stroke-dasharray: 5 3; }
.chart-band { fill: var(--tone); opacity: 0.16; }
.chart-marker circle { fill: var(--tone); }
.chart-marker text { fill: currentColor; font-weight: 600; }
.chart-legend {
  display: flex; flex-wrap: wrap; justify-content: center; gap: 2px 16px; margin: 8px 0 0; padding: 0; list-style: none;
}
.chart-legend svg { margin-right: 6px; }
.chart-bars {
  display: grid; grid-template-columns: fit-content(40%) minmax(0, 1fr) auto; align-items: center; gap: 8px 12px;
  margin: 0; padding: 0; list-style: none; font-size: 14px;
}
.chart-bars li { display: contents; }
.chart-bars span { overflow-wrap: anywhere; }
.chart-bars svg { fill: var(--tone); }
.chart-track { fill: var(--chart-grid, #8492a633); }
.chart-value { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
`;
