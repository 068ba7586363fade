import { InputError } from '../errors.ts';
import { checkLimit } from '../io/limits.ts';
import { h } from './dom.ts';
import type { LocalFile } from './job.ts';

/** The element of the open dialogue, which would close without an answer if it were collected. */
let picker: HTMLInputElement;

/** Opens the browser's file dialogue. Gives no files if the user closes it. */
export function chooseFiles(kind: 'file' | 'files' | 'folder'): Promise<LocalFile[]> {
  picker = h('input', { type: 'file' }) as HTMLInputElement;
  picker.multiple = kind === 'files';
  picker.webkitdirectory = kind === 'folder';
  return new Promise((resolve) => {
    const take = (): void =>
      resolve([...(picker.files ?? [])].map((blob) => ({ name: blob.webkitRelativePath || blob.name, blob })));
    picker.addEventListener('change', take);
    picker.addEventListener('cancel', take);
    picker.click();
  });
}

/** Hands over what is dropped anywhere on the page, with the key of the field that it fell on, if that takes a file. */
export function acceptDrops(onDrop: (files: Promise<LocalFile[]>, key?: string) => void): void {
  const holdsFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false;
  const zoneOf = ({ target }: DragEvent): HTMLElement =>
    (target instanceof Element && target.closest<HTMLElement>('.takes-file')) || document.body;
  const light = (zone?: HTMLElement): void => {
    for (const lit of document.querySelectorAll('.dragging')) lit.classList.remove('dragging');
    zone?.classList.add('dragging');
  };
  addEventListener('dragover', (event) => {
    if (!holdsFiles(event)) return;
    event.preventDefault();
    light(zoneOf(event));
  });
  addEventListener('dragleave', () => light());
  addEventListener('drop', (event) => {
    if (!holdsFiles(event) || !event.dataTransfer) return;
    event.preventDefault();
    light();
    onDrop(droppedFiles(event.dataTransfer), zoneOf(event).dataset.key);
  });
}

async function droppedFiles({ items }: DataTransfer): Promise<LocalFile[]> {
  // The items are gone once the event's handler has returned.
  const dropped = [...items].map((item) => ({ entry: item.webkitGetAsEntry(), blob: item.getAsFile() }));
  const files: LocalFile[] = [];
  for (const { entry, blob } of dropped) {
    if (entry?.isDirectory) await collect(entry, files);
    else if (blob) files.push({ name: blob.name, blob });
  }
  if (files.length === 0) throw new InputError('The folder holds no files.');
  return files;
}

async function collect(entry: FileSystemEntry, files: LocalFile[]): Promise<void> {
  const name = entry.fullPath.slice(1);
  checkLimit('depth', name.split('/').length, 'The folder');
  checkLimit('files', files.length, 'The folder');
  const read = <T>(start: (done: (value: T) => void, fail: () => void) => void): Promise<T> =>
    new Promise((resolve, reject) => start(resolve, () => reject(new InputError(`${name} cannot be read.`))));
  if (entry.isFile) {
    files.push({ name, blob: await read<File>((done, fail) => (entry as FileSystemFileEntry).file(done, fail)) });
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  for (;;) {
    // Chrome lists 100 entries at a time.
    const entries = await read<FileSystemEntry[]>((done, fail) => reader.readEntries(done, fail));
    if (entries.length === 0) return;
    for (const child of entries) await collect(child, files);
  }
}
