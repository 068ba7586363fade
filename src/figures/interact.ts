// The report embeds these functions' own text, so they may use nothing from outside their bodies.

/** A click listener that saves a panel when its SVG button is pressed. */
export function downloadPanel(event: Event): void {
  const button = (event.target as Element).closest('[data-download]');
  const plot = button?.parentElement?.querySelector('svg');
  if (!button || !plot) return;
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(plot)], { type: 'image/svg+xml' }));
  link.download = button.getAttribute('data-download') ?? 'figure.svg';
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** A click and key listener that marks a path in every figure and table, or clears the mark. */
export function selectPath(event: Event): void {
  if (event instanceof KeyboardEvent && event.key !== 'Enter') return;
  const mark = (event.target as Element).closest('[data-path]');
  if (!mark) return;
  const index = mark.classList.contains('selected') ? null : mark.getAttribute('data-path');
  for (const each of document.querySelectorAll('[data-path]')) {
    each.classList.toggle('selected', each.getAttribute('data-path') === index);
  }
}
