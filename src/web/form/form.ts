import { h, part } from '../dom.ts';
import type { FlagValue, Job, Source } from '../job.ts';
import { afterClicks } from './clicks.ts';
import type { Field } from './field.ts';
import { sectionOf } from './section.ts';
import { FILE_GROUPS, SCENE_GROUPS, SETTING_GROUPS } from './specs.ts';

/** The flags of the side bar: those of the files or of the scene, and the estimate's settings. */
export interface Form {
  read(): Pick<Job, 'sourceFlags' | 'settingFlags'>;
  write(flags: Readonly<Record<string, FlagValue | undefined>>): void;
  /** The field of a flag that applies to the present source. */
  field(key: string): Field | undefined;
  /** Unfolds a field's group and moves the focus to it. */
  reveal(key: string): void;
  /** Marks the field that a failure is about, or none. */
  blame(key: string | undefined): void;
  /** Says what a half-filled field still needs. */
  unfinished(): string | undefined;
  /** Shows the fields for this source, with these values. A scene's fields keep their own. */
  show(source: Source | undefined, flags: ReturnType<Form['read']>): void;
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
  part('form').append(files.element, scene.element, h('h2', {}, 'Estimator'), settings.element, names);
  part('form').addEventListener('change', afterClicks(onChange));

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
    unfinished() {
      const gaps = [...source.fields.values()].flatMap(({ spec, lacking }) => {
        const labels = lacking?.() ?? [];
        return labels.length > 0 ? `${spec.label}: fill in ${labels.join(' and ')}.` : [];
      });
      return gaps[0];
    },
    show(next, { sourceFlags, settingFlags }) {
      source = next && 'scene' in next ? scene : files;
      for (const section of [files, scene]) section.element.hidden = !next || section !== source;
      if (source === files) files.replace(sourceFlags);
      settings.replace(settingFlags);
      suggest('data', []);
    },
  };
}
