import { CHART_CSS } from '../../charts/styles.ts';

export const REPORT_CSS = `
:root {
  color-scheme: light dark;
  --page: #f4f6f8; --card: #fff; --ink: #17212b; --line: #dfe4ea; --chart-muted: #5a6878;
  --good: #0b6e70; --bad: #b42318; --bad-tint: #fef3f2;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --page: #10161d; --card: #19222c; --ink: #e8edf2; --line: #2c3947; --chart-muted: #9cabbb;
    --good: #4fd1c9; --bad: #ff9b8f; --bad-tint: #33211f; --chart-0: #2fb8b2; --chart-2: #a58cf5;
  }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--ink); font: 16px/1.5 system-ui, sans-serif; }
main { max-width: 1040px; margin: 0 auto; padding: 40px 20px; }
h1, h2, h3, p { margin: 0; overflow-wrap: anywhere; }
h1 { font-size: clamp(24px, 5vw, 34px); line-height: 1.2; margin: 4px 0 8px; }
h2 { font-size: 20px; }
h3 { font-size: 15px; }
p { max-width: 78ch; }
.brand { color: var(--good); font-size: 13px; font-weight: 700; letter-spacing: 0.06em; text-transform: uppercase; }
.note { color: var(--chart-muted); font-size: 14px; }
section, .tile { background: var(--card); border: 1px solid var(--line); border-radius: 12px; }
section { display: grid; grid-template-columns: minmax(0, 1fr); gap: 20px; margin-top: 16px; padding: 24px; }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(215px, 1fr)); gap: 16px; margin-top: 24px; }
.tile { padding: 16px 24px; }
.tile strong { display: block; font-size: 32px; line-height: 1.25; overflow-wrap: anywhere; }
.ahead { color: var(--good); }
.behind { color: var(--bad); }
td.behind { font-weight: 700; }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 380px), 1fr)); gap: 28px; }
.losses { padding: 12px 16px; border-radius: 8px; background: var(--bad-tint); font-size: 14px; }
.losses h3 { color: var(--bad); }
.losses ul { margin: 4px 0 0; padding-left: 18px; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 7px 0 7px 16px; border-bottom: 1px solid var(--line); text-align: right; }
th:first-child { min-width: 7em; padding-left: 0; text-align: left; overflow-wrap: anywhere; }
tbody th { font-weight: 500; }
thead th { color: var(--chart-muted); font-size: 13px; font-weight: 600; vertical-align: bottom; }
summary { color: var(--good); font-size: 14px; font-weight: 600; cursor: pointer; }
details[open] summary { margin-bottom: 8px; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 8px 24px; margin: 0; font-size: 14px; }
dt { font-weight: 600; }
dd { margin: 0; }
@media (max-width: 560px) {
  th, td { padding-left: 10px; }
  main { padding: 24px 10px; }
  section, .tile { padding: 16px; }
  .tiles { gap: 8px; }
  dl { grid-template-columns: 1fr; gap: 0; }
  dd { margin-bottom: 10px; }
}
@media print { body { background: none; } .chart, .tile { break-inside: avoid; } }
${CHART_CSS}`;
