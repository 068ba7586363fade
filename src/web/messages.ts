import { flagOf } from '../io/options.ts';
import { button, h, part } from './dom.ts';
import type { Form } from './form/form.ts';
import { keyOf } from './job.ts';

/** Something that a message offers to do. */
export interface Remedy {
  readonly label: string;
  readonly act: () => void;
}

/** Text in which each flag that the form has leads to its field. */
export function withFlagLinks(text: string, form: Form): (Node | string)[] {
  return text.split(/(--[a-z]+(?:-[a-z]+)*)/).map((piece, i) => {
    const spec = i % 2 ? form.field(keyOf(piece))?.spec : undefined;
    if (!spec) return piece;
    return button(flagOf(spec.key), () => form.reveal(spec.key), { class: 'link', title: `Go to: ${spec.label}` });
  });
}

const GRAVE = /^warning: /;

/** Those of a reader's notes that are warnings, as sentences. */
export function graveOnes(notes: readonly string[]): string[] {
  return notes
    .filter((note) => GRAVE.test(note))
    .map((note) => note.replace(/^warning: (the )?/, (_, the) => (the ? 'The ' : '')));
}

export function plainOnes(notes: readonly string[]): string[] {
  return notes.filter((note) => !GRAVE.test(note));
}

export function notesOf(
  notes: readonly string[],
  form: Form,
  kind: 'notes' | 'warnings' = 'notes',
): HTMLElement | false {
  const items = notes.map((note) => h('li', {}, ...withFlagLinks(note, form)));
  return items.length > 0 && h('ul', { class: kind, 'aria-label': kind }, ...items);
}

/** Shows one message above the views, in place of the last. An alert is for what went wrong. */
export function say(
  kind: 'alert' | 'status',
  text: readonly (Node | string)[],
  remedies: readonly Remedy[] = [],
): void {
  const before = part(kind).textContent;
  clearMessage();
  const buttons = remedies.map(({ label, act }) => button(label, act));
  const offers = buttons.length > 0 && h('div', { class: 'buttons' }, ...buttons);
  part(kind).append(h('div', { class: 'message' }, h('p', {}, ...text), offers));
  if (part(kind).textContent !== before) part(kind).scrollIntoView({ block: 'nearest' });
}

export function clearMessage(): void {
  for (const region of [part('alert'), part('status')]) {
    if (region.contains(document.activeElement)) part('estimate').focus({ preventScroll: true });
    region.replaceChildren();
  }
}
