import { html } from '../figures/dom.ts';

/** An element of this page. Children that are strings stay text. */
export const h = html.bind(null, document);

/** An element that index.html provides. */
export function part<E extends HTMLElement = HTMLElement>(id: string): E {
  return document.getElementById(id) as E;
}

export function button(label: string, onClick: () => void, attributes: Record<string, string> = {}): HTMLButtonElement {
  const element = h('button', { type: 'button', ...attributes }, label) as HTMLButtonElement;
  element.addEventListener('click', onClick);
  return element;
}

export function checkbox(label: string, checked = false): { label: HTMLElement; box: HTMLInputElement } {
  const box = h('input', { type: 'checkbox' }) as HTMLInputElement;
  box.checked = checked;
  return { label: h('label', { class: 'check' }, box, label), box };
}

export function save(name: string, content: Uint8Array | string): void {
  const address = URL.createObjectURL(new Blob([content as BlobPart], { type: 'application/octet-stream' }));
  h('a', { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}
