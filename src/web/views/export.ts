import { button, h, save } from '../dom.ts';
import { failureOf } from '../failure.ts';
import type { Commands } from '../job.ts';

export interface Download {
  readonly label: string;
  /** What follows the input's own name in the file's. */
  readonly ending: string;
  readonly make: () => string | Promise<Uint8Array>;
  readonly onSaved?: () => void;
}

/** The buttons that save a run's outputs, and the command line that repeats it. */
export function exportView(
  id: string,
  { lines, where, stem }: Commands,
  downloads: readonly Download[],
  ...options: Node[]
): HTMLElement {
  const said = h('p', { class: 'aside', role: 'status' });
  const download = async ({ ending, make, onSaved }: Download): Promise<void> => {
    const name = stem + ending;
    said.textContent = `Writing ${name}…`;
    try {
      save(name, await make());
      onSaved?.();
      said.textContent = '';
    } catch (error) {
      said.textContent = `${name} could not be written. ${failureOf(error).message}`;
    }
  };

  const command = h('code', {}, lines.join('\n'));
  const copy = button('Copy', async () => {
    try {
      await navigator.clipboard.writeText(lines.join('\n'));
      said.textContent = 'The command is copied.';
    } catch {
      // A page from another machine has no clipboard without HTTPS.
      getSelection()?.selectAllChildren(command);
      said.textContent = 'The command is selected: press Ctrl-C to copy it.';
    }
  });
  copy.ariaLabel = 'Copy the command';

  return h(
    'section',
    { class: 'export', id },
    h('h3', {}, 'Download'),
    h('div', { class: 'buttons' }, ...downloads.map((each) => button(each.label, () => download(each)))),
    options.length > 0 && h('div', { class: 'buttons options' }, ...options),
    h('h3', {}, 'The same on the command line'),
    h('div', { class: 'command' }, h('pre', {}, command), copy),
    where && h('p', { class: 'aside' }, where),
    said,
  );
}
