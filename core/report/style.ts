import { PALETTES } from "../figures/palette.ts";

/** The width in CSS pixels that fits inside the margins of both A4 and Letter. The screen shows the same width. */
export const SHEET_WIDTH = 684;

const { text, muted, grid, axis, good, warning, bad, traces } = PALETTES.light;
const SIMULATED = "#6f35b5";

/** `footer` is printed on every page. It is not escaped, so it must never be a user's text. */
export function reportStyle(footer: string): string {
  const margin = `font: 8pt system-ui, sans-serif; color: ${muted}`;
  return `
@page { margin: 13mm 14mm 16mm;
  @bottom-left { content: "${footer}"; ${margin} }
  @bottom-right { content: "Page " counter(page) " of " counter(pages); ${margin} } }
* { box-sizing: border-box }
html { color: ${text}; font: 12px/1.4 "Inter Variable", system-ui, sans-serif; font-variant-numeric: tabular-nums;
  print-color-adjust: exact }
body, h1, h2, h3, p, dl, dd, ul, figure { margin: 0 }
main { width: ${SHEET_WIDTH}px; margin: auto; background: white; overflow-wrap: anywhere }
@media screen {
  html { background: #eef1f5 }
  main { box-sizing: content-box; margin: 24px auto; padding: 40px 48px; box-shadow: 0 1px 6px rgb(20 35 55 / 20%) } }
header { display: flex; gap: 24px; align-items: center; justify-content: space-between; padding-bottom: 10px;
  border-bottom: 2px solid ${text} }
h1 { font-size: 22px; line-height: 1.2 }
h2 { margin: 16px 0 6px; padding-bottom: 2px; border-bottom: 1px solid ${axis}; font-size: 14px; break-after: avoid }
h3, figcaption, caption { margin: 10px 0 2px; font-size: 12px; font-weight: 650; text-align: left; break-after: avoid }
.muted, dt, th { color: ${muted} }
.pass { color: ${good} } .fail { color: ${bad} } .unsure { color: ${warning} }
td.pass, td.fail, td.unsure { font-weight: 650 }
.verdict { flex: none; padding: 2px 18px; border: 2px solid; border-radius: 6px; font-size: 26px; font-weight: 750 }
.simulated, .fault, .caution { margin-top: 10px; padding: 6px 10px; border: 2px solid; border-radius: 6px; color: ${SIMULATED} }
.fault { color: ${bad} } .caution { color: ${warning} }
.finding { margin-top: 10px; font-size: 13px }
dl { display: grid; grid-template-columns: 112px 1fr; gap: 2px 12px; margin-top: 8px }
dd { white-space: pre-wrap }
.beside { display: flex; gap: 20px; align-items: flex-start }
.beside > figure { flex: none }
.beside > div { flex: 1; min-width: 0 }
.beside dl { grid-template-columns: 88px 1fr; margin-top: 10px }
figure, tr, li, .whole { break-inside: avoid }
table { width: 100%; border-collapse: collapse }
th, td { padding: 2px 6px; border-bottom: 1px solid ${grid}; text-align: right }
th { font-weight: 500; vertical-align: bottom }
td { white-space: nowrap }
th:first-child, td:first-child { padding-left: 0; text-align: left; white-space: normal }
th:last-child, td:last-child { padding-right: 0 }
table + p { margin-top: 4px }
ul { margin-top: 6px; padding-left: 16px }
a { margin-right: 16px; color: ${traces[0]} }
.files { margin-top: 10px }
.note { margin-top: 4px; font-size: 11px }
.tiles { display: flex; gap: 10px; margin: 14px 0 8px }
.tiles p { flex: 1; display: grid; align-content: start; font-size: 11px; padding: 6px 10px; border: 1px solid ${axis}; border-radius: 6px }
.tiles strong { font-size: 24px; line-height: 1.2 }
.tiles span, .key, .signatures { color: ${muted} }
svg { vertical-align: middle }
.key { display: flex; flex-wrap: wrap; gap: 0 16px; margin-left: 36px; font-size: 11px }
.statistics table, .units table { font-size: 11px }
.statistics td { line-height: 1.25 }
.yield :is(th, td):nth-child(2), .calibration :is(th, td):is(:nth-child(2), :last-child),
.units :is(th, td):nth-child(n + 5) { text-align: left }
:is(.calibration, .units) td:last-child { width: 40%; white-space: normal }
.calibration dl { grid-template-columns: 128px 1fr; margin-bottom: 14px }
.calibration td:first-child, :is(.statistics, .units) th { white-space: nowrap }
.units td:last-child { width: 30% }
.signatures { margin: 8px 0 24px }
.signatures p { display: flex; gap: 20px; padding-top: 40px }
.signatures span { flex: 2; border-top: 1px solid ${text} }
.signatures span:last-child { flex: 1 }
@media print { .files { display: none } }
`;
}
