import { button, h, part } from '../dom.ts';
import type { Flags, FlagValue, Source } from '../job.ts';
import type { Field } from './field.ts';
import { sectionOf } from './section.ts';
import { FILE_GROUPS, SCENE_GROUPS, SETTING_GROUPS } from './specs.ts';

/** The flags of the side bar: those of the files or of the scene, and the estimate's settings. */
export interface Form {
  read(): { readonly sourceFlags: Flags; readonly settingFlags: Flags };
  write(flags: Readonly<Record<string, FlagValue | undefined>>): void;
  /** The field of a flag that applies to the present source. */
  field(key: string): Field | undefined;
  /** Unfolds a field's group and moves the focus to it. */
  reveal(key: string): void;
  /** Marks the field that a failure is about, or none. */
  blame(key: string | undefined): void;
  /** Shows the fields for this source. One file's flags could misread the next, so they are only offered again. */
  startOver(source: Source): void;
  /** Offers the file's variables or traces. */
  suggest(pickWith: 'data' | 'param', names: readonly string[]): void;
}

export interface FormEvents {
  onChange(): void;
  chooseFile(key: string): void;
}

export function createForm({ onChange, chooseFile }: FormEvents): Form {
  const [files, scene, settings] = [FILE_GROUPS, SCENE_GROUPS, SETTING_GROUPS].map((groups) =>
    sectionOf(groups, chooseFile),
  );
  let source = files;
  let opened = false;
  let earlier: Flags = {};
  const reuse = button(
    'Read it as the last file was read',
    () => {
      files.write(earlier);
      reuse.hidden = true;
      part('estimate').focus();
      onChange();
    },
    { class: 'link reuse', hidden: '' },
  );
  const names = h('datalist', { id: 'names' });
  const field = (key: string): Field | undefined => source.fields.get(key) ?? settings.fields.get(key);

  const suggest: Form['suggest'] = (pickWith, choices) => {
    names.replaceChildren(...choices.map((name) => new Option(name)));
    for (const key of ['data', 'param']) {
      const picker = files.fields.get(key) as Field;
      picker.element.hidden = key !== pickWith && picker.get() === undefined;
      picker.control.setAttribute('list', key === pickWith ? names.id : '');
    }
  };

  suggest('data', []);
  for (const section of [files, scene]) section.element.hidden = true;
  part('form').append(reuse, files.element, scene.element, h('h2', {}, 'Estimator'), settings.element, names);
  part('form').addEventListener('change', onChange);

  return {
    field,
    suggest,
    read: () => ({ sourceFlags: source.read(), settingFlags: settings.read() }),
    write(flags) {
      source.write(flags);
      settings.write(flags);
    },
    reveal(key) {
      const { element, control } = field(key) as Field;
      element.hidden = false;
      element.closest('details')?.setAttribute('open', '');
      control.focus({ preventScroll: true });
      element.scrollIntoView({ block: 'center' });
    },
    blame(key) {
      for (const control of part('form').querySelectorAll('[aria-invalid]')) control.ariaInvalid = null;
      const blamed = key === undefined ? undefined : field(key);
      if (blamed) blamed.control.ariaInvalid = 'true';
    },
    startOver(next) {
      source = 'scene' in next ? scene : files;
      for (const section of [files, scene]) section.element.hidden = section !== source;
      if (opened && Object.keys(files.read()).length > 0) earlier = files.read();
      opened = source === files;
      files.clear();
      suggest('data', []);
      reuse.hidden = source !== files || Object.keys(earlier).length === 0;
    },
  };
}
