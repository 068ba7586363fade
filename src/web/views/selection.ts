/** The path that is selected in a view. */
export const selectedIn = (view: HTMLElement): number =>
  Number(view.querySelector('tr.selected')?.getAttribute('data-path') ?? 0);

/**
 * Lets a click on any mark or row within `root`, or the arrow keys in `table`, select a path. `first` is selected
 * at once. The table is one stop for the Tab key, at its selected row.
 */
export function followSelection(
  root: HTMLElement,
  table: HTMLElement,
  first: number,
  onSelect: (index: number) => void,
): void {
  const rows = [...table.querySelectorAll<HTMLElement>('tr[data-path]')];
  table.removeAttribute('tabindex');
  table.querySelector('table')?.setAttribute('role', 'grid');

  let marked: { readonly mark: Element; readonly next: Node | null }[] = [];
  const select = (index: number): void => {
    for (const { mark, next } of marked.reverse()) {
      mark.classList.remove('selected');
      if (mark instanceof SVGElement) mark.parentNode?.insertBefore(mark, next);
    }
    // A selected mark comes to the front, as a stronger path's may cover it.
    marked = [...root.querySelectorAll(`[data-path="${index}"]`)].map((mark) => {
      const next = mark.nextSibling;
      mark.classList.add('selected');
      if (mark instanceof SVGElement) mark.parentNode?.append(mark);
      return { mark, next };
    });
    rows.forEach((row, i) => {
      row.tabIndex = i === index ? 0 : -1;
      row.ariaSelected = String(i === index);
    });
    // The page follows only while the table is in sight, lest it be pulled away from a figure that was clicked.
    const [row, frame] = [rows[index].getBoundingClientRect(), table.getBoundingClientRect()];
    const top = frame.top + (table.querySelector('thead')?.offsetHeight ?? 0);
    table.scrollTop += Math.min(0, row.top - top) + Math.max(0, row.bottom - frame.top - table.clientHeight);
    if (frame.bottom > 0 && frame.top < innerHeight) rows[index].scrollIntoView({ block: 'nearest' });
    onSelect(index);
  };

  root.addEventListener('click', ({ target }) => {
    const mark = (target as Element).closest('[data-path]');
    if (mark) select(Number(mark.getAttribute('data-path')));
  });
  table.addEventListener('keydown', (event) => {
    const at = rows.indexOf(event.target as HTMLElement);
    const moves = { ArrowUp: at - 1, ArrowDown: at + 1, PageUp: at - 10, PageDown: at + 10, Home: 0, End: Infinity };
    if (!(event.key in moves)) return;
    event.preventDefault();
    const index = Math.max(0, Math.min(rows.length - 1, moves[event.key as keyof typeof moves]));
    select(index);
    rows[index].focus();
  });
  select(first);
}
