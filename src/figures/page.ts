import type { Estimate } from '../estimate/types.ts';
import { VERSION } from '../version.ts';
import { type Child, html } from './dom.ts';
import { downloadPanel, selectPath } from './interact.ts';
import { FIGURE_STYLE } from './style.ts';

const PAGE_STYLE = `
body { max-width: 66rem; margin: 0 auto; padding: 1.5rem 1rem 3rem; background: #fff; color: #1a1d23; font: 1rem/1.5 system-ui, sans-serif; }
h1 { margin: 0; font-size: 1.6rem; line-height: 1.25; overflow-wrap: anywhere; }
h2 { margin: 2.5rem 0 0.75rem; padding-bottom: 0.25rem; border-bottom: 1px solid #d5d9df; font-size: 1.3rem; }
p, li { max-width: 52rem; overflow-wrap: anywhere; }
header p, footer { margin: 0.25rem 0 0; color: #565d68; }
footer { margin-top: 3rem; font-size: 0.85rem; }
a { color: #005a8f; }
nav { display: flex; flex-wrap: wrap; gap: 0.1rem 1rem; margin-top: 1rem; font-size: 0.9rem; }
.warnings { margin: 1rem 0; padding: 0.5rem 1rem 0.5rem 1.9rem; border-left: 4px solid #e69f00; background: #fdf6e5; font-size: 0.92rem; }
.np-facts { display: grid; grid-template-columns: max-content 1fr; gap: 0.15rem 1rem; font-size: 0.9rem; }
.np-facts dt { color: #565d68; }
.np-facts dd { margin: 0; overflow-wrap: anywhere; }
code span, .warnings span { display: inline-block; }
@media print { nav { display: none; } }
`;

const SCRIPT = `addEventListener('click', ${downloadPanel});
for (const type of ['click', 'keydown']) addEventListener(type, ${selectPath});`;

/** The page may load nothing from anywhere. */
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/** A whole HTML file that works offline. */
export function pageOf(title: string, subtitle: string, content: readonly Child[], document: Document): string {
  const body = html(
    document,
    'div',
    {},
    html(document, 'header', {}, html(document, 'h1', {}, title), html(document, 'p', {}, subtitle)),
    html(document, 'main', {}, ...content),
    html(document, 'footer', {}, `Made by nearpath ${VERSION}.`),
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${title.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`)}</title>
<style>${PAGE_STYLE}${FIGURE_STYLE}</style>
</head>
<body>
${body.innerHTML}
<script>${SCRIPT}</script>
</body>
</html>
`;
}

/** Names and values: 'headline' sets them as tiles, 'facts' as two columns. */
export function listOf(
  kind: 'headline' | 'facts',
  entries: readonly (readonly [string, Child])[],
  document: Document,
): HTMLElement {
  const pairs = entries.map(([name, value]) => [html(document, 'dt', {}, name), html(document, 'dd', {}, value)]);
  const children = kind === 'facts' ? pairs.flat() : pairs.map((pair) => html(document, 'div', {}, ...pair));
  return html(document, 'dl', { class: `np-${kind}` }, ...children);
}

/** Text whose flags do not break at their hyphens. */
export function withWholeFlags(text: string, document: Document): Child[] {
  return text.split(/(--[a-z][a-z-]*)/).map((part, i) => (i % 2 ? html(document, 'span', {}, part) : part));
}

export function warningsOf(warnings: readonly string[], document: Document): Child {
  const items = warnings.map((warning) => html(document, 'li', {}, ...withWholeFlags(warning, document)));
  return items.length > 0 && html(document, 'ul', { class: 'warnings', 'aria-label': 'Warnings' }, ...items);
}

export function findingsList(heading: string, findings: readonly string[], document: Document): Child {
  const list = html(document, 'ul', {}, ...findings.map((finding) => html(document, 'li', {}, finding)));
  return (
    findings.length > 0 && html(document, 'div', { class: 'np-findings' }, html(document, 'strong', {}, heading), list)
  );
}

/** The faults of the sounder that a result allows for, if any. They include those that were given. */
export function selfCalibrationOf({ selfCalibration, settings }: Estimate, document: Document): Child {
  const given = `Known faults, ${settings.selfCalibration === 'off' ? 'as given' : 'with any more that self-calibration found'}`;
  return findingsList(settings.faults ? given : 'Self-calibration found', selfCalibration?.findings ?? [], document);
}

/** What the array can never measure. It is set quietly, so that it does not bury the warnings about this sounding. */
export function arrayLimitsOf(limits: readonly string[], document: Document): Child {
  const text = withWholeFlags(limits.join(' '), document);
  return (
    limits.length > 0 &&
    html(document, 'p', { class: 'np-aside' }, html(document, 'strong', {}, 'Limits of this array: '), ...text)
  );
}
