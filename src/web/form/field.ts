import { flagOf } from '../../io/options.ts';
import { button, h } from '../dom.ts';
import type { FlagValue } from '../job.ts';
import type { FieldSpec } from './specs.ts';

/** One flag's control. */
export interface Field {
  readonly spec: FieldSpec;
  readonly element: HTMLElement;
  /** What takes the focus. */
  readonly control: HTMLElement;
  get(): FlagValue | undefined;
  set(value: FlagValue | undefined): void;
  /** The labels of its boxes that are still to be filled in. */
  lacking?(): string[];
}

export interface FieldContext {
  /** Whether the help stands under the control, rather than in a tooltip. */
  readonly explained: boolean;
  readonly chooseFile: () => void;
}

let made = 0;

export function selectOf(entries: readonly (readonly [value: string, label: string])[]): HTMLSelectElement {
  return h('select', {}, ...entries.map(([value, label]) => h('option', { value }, label))) as HTMLSelectElement;
}

export function textBox(placeholder?: string): HTMLInputElement {
  const typedAsIs = { autocomplete: 'off', autocapitalize: 'off', spellcheck: 'false' };
  return h('input', { type: 'text', placeholder, ...typedAsIs }) as HTMLInputElement;
}

export function fileButton({ label }: FieldSpec, { chooseFile }: FieldContext): HTMLElement {
  return button('File…', chooseFile, { 'aria-label': `Choose a file for: ${label}` });
}

/** A control under its label and the name of its flag, which messages refer to. */
export function framed(
  spec: FieldSpec,
  { explained }: FieldContext,
  control: HTMLElement,
  ...beside: Node[]
): HTMLElement {
  control.id = `field-${++made}`;
  control.setAttribute('aria-describedby', `help-${made}`);
  if (!explained) control.title = spec.help;
  const label = h('label', { for: control.id }, spec.label);
  const caption = spec.switch ? h('span', { class: 'check' }, control, label) : label;
  return h(
    'div',
    { class: spec.file ? 'field takes-file' : 'field', 'data-key': spec.key },
    h('div', { class: 'caption' }, caption, h('code', {}, flagOf(spec.key))),
    !spec.switch && h('div', { class: 'control' }, control, ...beside),
    h('p', { id: `help-${made}`, class: 'help', hidden: explained ? undefined : '' }, spec.help),
  );
}

export function plainField(spec: FieldSpec, context: FieldContext): Field {
  if (spec.switch) {
    const box = h('input', { type: 'checkbox' }) as HTMLInputElement;
    const set = (value: FlagValue | undefined): void => {
      box.checked = value === true;
    };
    return { spec, element: framed(spec, context, box), control: box, get: () => box.checked || undefined, set };
  }
  const choices = spec.choices?.map((choice) => [choice, choice] as const);
  const control = choices ? selectOf([['', spec.blank ?? 'from the file'], ...choices]) : textBox(spec.blank);
  return {
    spec,
    element: framed(spec, context, control, ...(spec.file ? [fileButton(spec, context)] : [])),
    control,
    get: () => control.value.trim() || undefined,
    set(value = '') {
      control.value = String(value);
      // A set-up file's value must reach the checks even where it is none of the choices.
      if (choices && control.value !== value) control.append(new Option(String(value), undefined, false, true));
    },
  };
}
