import { h } from '../dom.ts';
import { type Field, type FieldContext, fileButton, framed, selectOf, textBox } from './field.ts';
import type { FieldSpec } from './specs.ts';

/** A part of a preset's text: its label, and an example or its choices. */
type Part = readonly [label: string, values: string | readonly string[]];

// biome-ignore format: one preset to a line
const PRESETS: Readonly<Record<string, { readonly label: string; readonly parts: readonly Part[] }>> = {
  uca: { label: 'Circular', parts: [['Elements', '720'], ['Radius (m)', '0.5']] },
  ula: { label: 'Linear', parts: [['Elements', '64'], ['Spacing (m)', '0.005'], ['Axis', ['y', 'x', 'z']]] },
  ura: { label: 'Rectangular', parts: [['Elements', '8x8'], ['Spacing (m)', '0.005'], ['Plane', ['yz', 'xz', 'xy', 'zy', 'zx', 'yx']]] },
};

/** --array or --tx-array, as a choice of shape and then that shape's numbers. */
export function arrayField(spec: FieldSpec, context: FieldContext): Field {
  const presets = Object.entries(PRESETS).map(([name, { label, parts }]) => {
    const controls = parts.map(([, values]) =>
      typeof values === 'string' ? textBox(`e.g. ${values}`) : selectOf(values.map((value) => [value, value])),
    );
    const row = h('div', { class: 'parts' }, ...controls.map((control, i) => h('label', {}, parts[i][0], control)));
    return { name, label, parts, controls, row };
  });
  const free = textBox('a variable, a file or uca:720,0.5');
  free.setAttribute('aria-label', 'Positions');
  const freeRow = h('div', { class: 'parts' }, free, spec.file && fileButton(spec, context));
  const shape = selectOf([
    ['', spec.blank ?? 'from the file'],
    ...presets.map(({ name, label }) => [name, label] as const),
    ['free', spec.file ? 'A variable or a file of positions' : 'As text'],
  ]);
  const element = framed(spec, context, shape);
  element.append(...presets.map(({ row }) => row), freeRow);

  const showRow = (): void => {
    for (const { name, row } of presets) row.hidden = name !== shape.value;
    freeRow.hidden = shape.value !== 'free';
  };
  const get = (): string | undefined => {
    if (shape.value === 'free') return free.value.trim() || undefined;
    const preset = presets.find(({ name }) => name === shape.value);
    // A comma in a box can only be a decimal one, and would otherwise begin the next part.
    return preset && `${preset.name}:${preset.controls.map(({ value }) => value.trim().replace(',', '.'))}`;
  };
  element.addEventListener('change', showRow);
  showRow();

  return {
    spec,
    element,
    control: shape,
    get,
    lacking() {
      const preset = presets.find(({ name }) => name === shape.value);
      return preset?.parts.flatMap(([label], i) => (preset.controls[i].value.trim() ? [] : label)) ?? [];
    },
    set(value = '') {
      const [, name = '', numbers = ''] = /^(\w+):(.*)$/.exec(String(value)) ?? [];
      for (const preset of presets) {
        preset.controls.forEach((control, i) => {
          const first = control instanceof HTMLSelectElement ? control.options[0].value : '';
          control.value = (preset.name === name && numbers.split(',')[i]) || first;
        });
      }
      shape.value = name;
      const fitsBoxes = (get() ?? '') === value;
      if (!fitsBoxes) shape.value = 'free';
      free.value = fitsBoxes ? '' : String(value);
      showRow();
    },
  };
}
