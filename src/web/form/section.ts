import { h } from '../dom.ts';
import type { Flags } from '../job.ts';
import { arrayField } from './array-field.ts';
import { type Field, plainField } from './field.ts';
import type { Group } from './specs.ts';

/** The fields of one command's worth of flags. */
export interface Section {
  readonly element: HTMLElement;
  readonly fields: ReadonlyMap<string, Field>;
  read(): Flags;
  /** Sets those of the flags that it has a field for. */
  write(flags: Partial<Flags>): void;
  /** The same, and empties its other fields. */
  replace(flags: Flags): void;
}

export function sectionOf(groups: readonly Group[], chooseFile: (key: string) => void): Section {
  const built = groups.map(({ title, fields: specs }) => {
    const fields = specs.map((spec) => {
      const context = { explained: title !== undefined, chooseFile: () => chooseFile(spec.key) };
      return (['array', 'txArray'].includes(spec.key) ? arrayField : plainField)(spec, context);
    });
    const count = h('span', { class: 'count' });
    const body = fields.map(({ element }) => element);
    const paired = specs.every(({ choices }) => choices);
    const element = title
      ? h('details', {}, h('summary', {}, title, count), ...body)
      : h('div', { class: paired ? 'pair' : undefined }, ...body);
    return { fields, count, element };
  });
  const fields = new Map(built.flatMap((group) => group.fields).map((field) => [field.spec.key, field]));
  const element = h('div', {}, ...built.map((group) => group.element));

  /** A folded group says how many of its flags are set, so that none acts unseen. */
  const recount = (): void => {
    for (const group of built) {
      const set = group.fields.filter((field) => field.get() !== undefined).length;
      group.count.textContent = set ? `${set} set` : '';
    }
  };
  element.addEventListener('change', recount);

  const write = (flags: Partial<Flags>): void => {
    for (const [key, value] of Object.entries(flags)) fields.get(key)?.set(value);
    recount();
  };
  return {
    element,
    fields,
    read: () => Object.fromEntries([...fields].map(([key, field]) => [key, field.get()]).filter(([, value]) => value)),
    write,
    replace(flags) {
      const changed = [...fields].filter(([key, field]) => field.get() !== flags[key]);
      write(Object.fromEntries(changed.map(([key]) => [key, flags[key]])));
    },
  };
}
