/** The look of the figures and their tables, for the report and the app. A selected path's marks have `selected`. */
export const FIGURE_STYLE = `
.np-figure { margin: 2rem 0; min-width: 0; break-inside: avoid; container-type: inline-size; }
.np-figure h3 { margin: 0 0 0.5rem; font-size: 1.1rem; }
.np-figure figcaption { margin-top: 0.5rem; max-width: 52rem; font-size: 0.9rem; line-height: 1.45; opacity: 0.8; }
/* A table stands beside the last panel if it fits there whole, and otherwise takes the next line. */
.np-panels { --columns: 1; display: flex; flex-wrap: wrap; gap: 0.5rem 1.25rem; align-items: start; }
.np-panels > .np-panel { width: calc((100% + 1.25rem) / var(--columns) - 1.26rem); }
@container (width >= 680px) { .np-panels { --columns: 2; } }
@container (width >= 1240px) { .np-panels { --columns: 3; } }
.np-panel { position: relative; padding-top: 0.5rem; max-width: 620px; }
.np-panel > svg { display: block; width: 100%; height: auto; }
.np-panel > button { position: absolute; top: 0; right: 0; padding: 0.2rem 0.5rem; border: 1px solid #c5cad2; border-radius: 4px; background: #fff; color: #454b55; font: 0.72rem system-ui, sans-serif; cursor: pointer; }
.np-panel > button::before { content: '↓ '; }
.np-panel > button:hover { background: #eef1f5; }
.np-panel + .np-table { flex: 1 1 min-content; margin-top: 1.5rem; }
.np-table { overflow-x: auto; }
.np-table table { border-collapse: collapse; border-block: 1.5px solid; font-size: 0.875rem; font-variant-numeric: tabular-nums; }
.np-table th, .np-table td { padding: 0.25rem 0.55rem; text-align: right; font-weight: 400; }
.np-table tbody :is(th, td) { vertical-align: baseline; white-space: nowrap; }
.np-table thead th { border-bottom: 1px solid; font-weight: 600; vertical-align: bottom; }
.np-table .np-words { text-align: left; }
.np-table tbody .np-words { white-space: normal; }
.np-std { display: inline-block; min-width: var(--width); margin-left: 0.3rem; text-align: left; opacity: 0.65; }
.np-headline { display: grid; grid-template-columns: repeat(auto-fit, minmax(8.5rem, 1fr)); gap: 0.6rem; margin: 1.25rem 0; }
.np-headline div { padding: 0.5rem 0.8rem; border-radius: 6px; background: #f1f3f6; }
.np-headline dt { color: #565d68; font-size: 0.8rem; }
.np-headline dd { margin: 0; font-size: 1.3rem; font-weight: 600; }
.np-headline small { display: block; color: #565d68; font-size: 0.75rem; font-weight: 400; }
.np-findings { margin: 1rem 0; padding: 0.5rem 1rem; border-left: 4px solid #0072b2; background: #eef6fb; font-size: 0.92rem; overflow-wrap: anywhere; }
.np-findings ul { margin: 0.15rem 0 0; padding-left: 0.9rem; }
.np-aside { margin: 0.4rem 0; color: #565d68; font-size: 0.86rem; }
.np-aside span { display: inline-block; }
.np-key { padding-left: 0.4rem; border-left: 0.7rem solid; }
[data-path] { cursor: pointer; }
.np-plot .selected { stroke: #ff2d78; stroke-width: 3px; }
.np-table tr.selected { background: #ff2d7826; }
@media print { .np-panel > button { display: none; } .np-panels { --columns: 2; } }
`;
